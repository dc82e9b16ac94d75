"""Latency and memory of a live job: a client feeds 100,000 links a second to a coordinator with two workers."""
import os
import random
import subprocess
import threading
import time
from collections import Counter
from typing import IO

from .lab import Lab, Workload, header, require_same, row
from .servers import megabytes, running_cluster

LINKS_PER_TICK = 200
TICK_SECONDS = 0.002
LIVE = Workload("live", delta=25)


def _ticks(seed: int) -> list[bytes]:
    """A cycle of ticks in which groups of six meet for a while; `T` stands for the tick's time."""
    chance = random.Random(seed)
    groups = [chance.sample(range(50_000), 6) for _ in range(100)]
    ticks = []
    for _ in range(2000):
        groups[chance.randrange(100)] = chance.sample(range(50_000), 6)
        ticks.append(b"".join(b"T %d %d\n" % tuple(chance.sample(chance.choice(groups), 2)) for _ in range(LINKS_PER_TICK)))
    return ticks


def _produce(pipe: IO[bytes], ticks: list[bytes], count: int, start: float | None) -> None:
    with pipe:
        for tick in range(count):
            if start is not None:
                time.sleep(max(0.0, start + tick * TICK_SECONDS - time.monotonic()))
            pipe.write(ticks[tick % len(ticks)].replace(b"T", b"%d" % tick))
            pipe.flush()


def _percentile(delays: Counter[int], share: float) -> int:
    left = share * delays.total()
    return next(delay for delay in sorted(delays) if (left := left - delays[delay]) <= 0)


def latency(lab: Lab) -> None:
    ticks, count = _ticks(lab.seed), round(lab.live_seconds / TICK_SECONDS)
    delays: Counter[int] = Counter()
    memory: list[list[int]] = []
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with running_cluster(lab, workers=2) as cluster, subprocess.Popen([lab.work / "checksum"], **pipes) as checksum:
        command = lab.submit(LIVE, "--follow", "--columns", "t,u,v", "--server", cluster.url, trace="-")
        with subprocess.Popen(list(map(str, command)), **pipes) as client:
            assert client.stdout and checksum.stdin
            start, rest = time.monotonic() + 1, b""
            threading.Thread(target=_produce, args=(client.stdin, ticks, count, start), daemon=True).start()
            while chunk := os.read(client.stdout.fileno(), 1 << 20):
                now = time.monotonic() - start
                checksum.stdin.write(chunk)
                *lines, rest = (rest + chunk).split(b"\n")

                # The link that closes a clique is the first after its end. Delays count from when that link was due,
                # so a producer that is held back does not hide any.
                for end, cliques in Counter(line.rpartition(b",")[2] for line in lines if not line.startswith(b"#")).items():
                    if int(end) + 1 < count:
                        delays[round(1000 * (now - (int(end) + 1) * TICK_SECONDS))] += cliques
                if len(memory) < 10 and now > (len(memory) + 0.9) * lab.live_seconds / 10:
                    memory.append([megabytes(pid, "VmRSS") for pid in (client.pid, cluster.coordinator, *cluster.workers)])
        answer = checksum.communicate()[0].decode().strip()

    reader, writer = os.pipe()
    threading.Thread(target=_produce, args=(open(writer, "wb"), ticks, count, None), daemon=True).start()
    with open(reader, "rb") as links:
        require_same(lab.measure(lab.submit(LIVE, "--columns", "t,u,v", trace="-"), stdin=links).answer, answer)

    header("Seconds", "Links", "Cliques", "Median (ms)", "99% (ms)", "Worst (ms)")
    row(lab.live_seconds, count * LINKS_PER_TICK, int(answer.split()[0]), _percentile(delays, 0.5), _percentile(delays, 0.99), max(delays))
    print()
    header("Resident MB near the end of tenth", *map(str, range(1, len(memory) + 1)))
    for process, samples in zip(("client", "coordinator", "worker 1", "worker 2"), zip(*memory)):
        row(process, *samples)
