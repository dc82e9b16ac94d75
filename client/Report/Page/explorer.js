// The table of cliques: choosing a Δ, searching, sorting and selecting.
const rowsShown = 200;
const compare = (left, right) => left < right ? -1 : left > right ? 1 : 0;

for (const [index, run] of data.runs.entries()) {
  run.listed = data.listed[index].map(([begin, duration, isDrawn, ...nodes]) => ({
    run, nodes, isDrawn,
    begin: BigInt(begin),
    duration: BigInt(duration),
    size: nodes.length,
    groups: new Set(nodes.map(node => data.groups?.[node] ?? null).filter(group => group !== null)).size,
  }));
}

const view = { run: null, sortBy: "size", descending: true, matches: new Set() };
const descendingBy = key => (left, right) =>
  compare(right[key], left[key]) || compare(right.duration, left.duration)
  || right.size - left.size || compare(left.begin, right.begin);

function nodeChip(node) {
  const group = data.groups?.[node] ? element("small", {}, data.groups[node]) : "";
  return element("bdi", { class: view.matches.has(node) ? "node match" : "node" }, [data.names[node], group]);
}

// A long list is cut short, but never before a node that was searched for.
function nodeChips(clique) {
  const shown = clique.nodes.filter((node, i) => i < 14 || view.matches.has(node));
  return [...shown.map(nodeChip), shown.length < clique.size ? `and ${clique.size - shown.length} more` : ""];
}

const cliqueColumns = [
  { title: "Nodes", words: true, cell: nodeChips },
  { title: "Size", key: "size", cell: clique => formatCount(clique.size) },
  ...data.groups ? [{ title: "Groups", key: "groups", cell: clique => formatCount(clique.groups) }] : [],
  { title: "Duration", key: "duration", cell: clique => formatLength(clique.duration) },
  { title: "Begin", key: "begin", cell: clique => formatInstant(clique.begin) },
  { title: "End", cell: clique => formatInstant(clique.begin + clique.duration) },
];

// Fills a table, and returns its rows. Each column is { title, cell } and may be of `words` rather than numbers.
function fillTable(table, columns, items) {
  const cell = (tag, column, content) => element(tag, column.words ? { class: "words" } : {}, content);
  const rows = items.map(item => element("tr", {}, columns.map(column => cell("td", column, column.cell(item)))));
  table.replaceChildren(
    element("thead", {}, element("tr", {}, columns.map(column => cell("th", column, column.title)))),
    element("tbody", {}, rows));
  return rows;
}

function fillCliques(table, columns, cliques, onChosen) {
  fillTable(table, columns, cliques).forEach((row, i) => {
    row.clique = cliques[i];
    row.tabIndex = 0;
    row.addEventListener("click", () => onChosen(cliques[i]));
    row.addEventListener("keydown", event => event.key === "Enter" && onChosen(cliques[i]));
  });
}

// The nodes that each search term stands for: those of exactly that name if there are any, else those that contain it.
function searchTerms() {
  const text = byId("search").value.trim().toLowerCase();
  const names = data.names.map(name => name.toLowerCase());
  const terms = names.includes(text) ? [text] : text.split(/[\s,]+/).filter(Boolean);
  return terms.map(term => {
    const exact = names.includes(term);
    return new Set(names.flatMap((name, node) => (exact ? name === term : name.includes(term)) ? [node] : []));
  });
}

function describeCoverage(found, searched) {
  const { listed, cliques } = view.run;
  const ranks = data.groups ? "the largest, the longest and those with the most groups" : "the largest and the longest";
  return [
    listed.length === cliques
      ? `The page holds all ${counted(cliques, "clique")} for this Δ.`
      : `The page holds only the top ${formatCount(listed.length)} of ${counted(cliques, "clique")} for this Δ: ${ranks}.`,
    searched ? `${formatCount(found)} of them ${found === 1 ? "matches" : "match"}.` : "",
    found > rowsShown ? `The table shows the first ${rowsShown}; sort or search to reach the others.` : "",
  ].join(" ");
}

function sortBy(key) {
  view.descending = view.sortBy === key ? !view.descending : key !== "begin";
  view.sortBy = key;
  showCliques();
  byId("cliques").querySelector("th[aria-sort] button").focus();
}

function showCliques() {
  const terms = searchTerms();
  view.matches = new Set(terms.flatMap(nodes => [...nodes]));
  const found = view.run.listed.filter(clique => terms.every(nodes => clique.nodes.some(node => nodes.has(node))));
  found.sort(descendingBy(view.sortBy));
  const shown = (view.descending ? found : found.reverse()).slice(0, rowsShown);

  fillCliques(byId("cliques"), cliqueColumns, shown, select);
  byId("cliques").querySelectorAll("th").forEach((heading, i) => {
    const { key, title } = cliqueColumns[i];
    if (key) {
      heading.replaceChildren(element("button", { type: "button", "data-key": key }, title));
      heading.addEventListener("click", () => sortBy(key));
    }

    if (key === view.sortBy) {
      heading.setAttribute("aria-sort", view.descending ? "descending" : "ascending");
    }
  });
  byId("cliques").parentElement.scrollTop = 0;
  byId("coverage").textContent = describeCoverage(found.length, terms.length > 0);
  select(shown[0]);
}

function select(clique) {
  document.querySelectorAll(".cliques tbody tr").forEach(row => row.setAttribute("aria-current", row.clique === clique));
  byId("chosen").hidden = !clique;
  if (!clique) {
    return;
  }

  byId("caption").textContent = [
    `${clique.size} nodes`, `duration ${formatLength(clique.duration)}`, `from ${formatInstant(clique.begin)}`, labelOf(clique.run),
  ].join(" · ");
  byId("drawing").replaceChildren(drawClique(clique));
  byId("drawing-note").textContent = clique.isDrawn ? "Each arc is a link between two of these nodes. The clique is shaded."
    : data.links ? "Its links were left out to keep the page small; “cliques-client draw” draws any window of the trace."
    : "The job's links are not drawn. To see them, name the trace as well as the job.";
}
