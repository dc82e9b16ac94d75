// Submits a trace of "t u v" lines to a coordinator and prints the cliques as they are found.
//   node cliques.js URL DELTA FILE        for example: node cliques.js http://127.0.0.1:5000 3 ../figure1.txt
// CLIQUES_TOKEN holds the token, and CLIQUES_CA the path of a private authority's certificate, where needed.
import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const LINKS_PER_MESSAGE = 10_000;

function connect(url) {
  const proto = fileURLToPath(new URL("../../protos/distributedcliques/v1/cliques.proto", import.meta.url));
  // 64-bit times travel as strings, since a JavaScript number would round them.
  const definition = protoLoader.loadSync(proto, { longs: String, defaults: true });
  const { Coordinator } = grpc.loadPackageDefinition(definition).distributedcliques.v1;
  const authority = process.env.CLIQUES_CA ? readFileSync(process.env.CLIQUES_CA) : null;
  const credentials = url.protocol === "https:" ? grpc.credentials.createSsl(authority) : grpc.credentials.createInsecure();
  return new Coordinator(url.host, credentials);
}

async function* requests(delta, path) {
  yield { start: { spec: { deltas: [delta] } } };

  const numbers = new Map();
  const noLinks = () => ({ nodes: [], times: [], sources: [], targets: [] });
  let links = noLinks();
  const numberOf = (name) => {
    if (!numbers.has(name)) {
      numbers.set(name, numbers.size);
      links.nodes.push(name);
    }
    return numbers.get(name);
  };

  for await (const line of (await open(path)).readLines()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [time, source, target] = line.trim().split(/\s+/);
    if (!/^-?\d{1,18}$/.test(time) || target === undefined) throw new Error(`not a "t u v" line: ${line}`);
    links.times.push(time);
    links.sources.push(numberOf(source));
    links.targets.push(numberOf(target));
    if (links.times.length === LINKS_PER_MESSAGE) {
      yield { links };
      links = noLinks();
    }
  }

  yield { links };
  yield { end: {} };
}

async function main([url, delta, path]) {
  if (!path || !/^\d{1,18}$/.test(delta)) throw new Error("usage: node cliques.js URL DELTA FILE");
  const coordinator = connect(new URL(url));
  const metadata = new grpc.Metadata();
  if (process.env.CLIQUES_TOKEN) metadata.set("authorization", `Bearer ${process.env.CLIQUES_TOKEN}`);

  const job = await new Promise((resolve, reject) => {
    const call = coordinator.submit(metadata, (error, answer) => (error ? reject(error) : resolve(answer)));
    Readable.from(requests(delta, path)).on("error", reject).pipe(call);
  });

  console.log(`# delta = ${delta}`);
  const names = [];
  for await (const results of coordinator.readResults({ jobId: job.id }, metadata)) {
    for (const name of results.nodes) names.push(name);
    for (const { nodes, begin, end } of results.cliques) console.log(`${nodes.map((node) => names[node])} ${begin},${end}`);
    if (results.completed) return;
  }

  throw new Error("the result is not complete");
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
