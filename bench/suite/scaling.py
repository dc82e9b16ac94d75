"""Simulates larger clusters from costs measured on this machine.

The model follows the coordinator's rules: one thread cuts slices, within a window of uncommitted ones; an item goes to
the worker that its hash names, which takes its lowest key first; one thread takes the results. Each message takes
LATENCY, the network has no limit, and the upload and the download are left out.
"""
import heapq
import itertools
import json
import subprocess
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .lab import BENCH, CROWD, MEETINGS, Lab, Workload, header, row
from .servers import Cluster, running_cluster

LATENCY = 0.0005
SLICES_PER_WORKER = 12
MAX_RUNS_UNDER_WAY = 6_000_000

Key = tuple[int, ...]


@dataclass(frozen=True)
class Item:
    key: Key
    """The slice's number, then the child taken at each split."""
    hash: int
    seconds: float
    load_seconds: float
    """What a worker pays more if its last item was of another slice."""
    runs: int
    cliques: int


@dataclass(frozen=True)
class SerialWork:
    slicer_seconds: float
    results_seconds: float


class Simulation:
    def __init__(self, items: list[Item], serial: SerialWork, workers: int) -> None:
        self.children: dict[Key, list[Item]] = defaultdict(list)
        for item in items:
            self.children[item.key[:-1]].append(item)
        self.slices, self.workers = self.children[()], workers
        self.per_run = serial.slicer_seconds / sum(whole.runs for whole in self.slices)
        self.per_clique = serial.results_seconds / sum(item.cliques for item in items)
        self.unfinished = Counter(item.key[0] for item in items)
        self.queues: list[list[tuple[Key, Item]]] = [[] for _ in range(workers)]
        self.working, self.loaded = [False] * workers, [-1] * workers
        self.events: list[tuple[float, int, Callable[[], None]]] = []
        self.order = itertools.count()
        self.now = self.results_free = self.work = 0.0
        self.cut = self.committed = 0
        self.slicing = False

    def run(self) -> float:
        self._slice()
        while self.events:
            self.now, _, action = heapq.heappop(self.events)
            action()
        return self.now

    def _after(self, seconds: float, action: Callable[..., None], *arguments: object) -> None:
        heapq.heappush(self.events, (self.now + seconds, next(self.order), lambda: action(*arguments)))

    def _slice(self) -> None:
        under_way = self.slices[self.committed:self.cut + 1]
        has_room = len(under_way) <= SLICES_PER_WORKER * self.workers and sum(whole.runs for whole in under_way) <= MAX_RUNS_UNDER_WAY
        if not self.slicing and self.cut < len(self.slices) and (has_room or len(under_way) <= 2):
            self.slicing = True
            self._after(self.slices[self.cut].runs * self.per_run, self._sliced)

    def _sliced(self) -> None:
        self._after(LATENCY, self._admit, self.slices[self.cut])
        self.cut, self.slicing = self.cut + 1, False
        self._slice()

    def _admit(self, item: Item) -> None:
        worker = item.hash % self.workers
        heapq.heappush(self.queues[worker], (item.key, item))
        self._expand(worker)

    def _expand(self, worker: int) -> None:
        if not self.working[worker] and self.queues[worker]:
            key, item = heapq.heappop(self.queues[worker])
            seconds = item.seconds + (item.load_seconds if self.loaded[worker] != key[0] else 0)
            self.working[worker], self.loaded[worker], self.work = True, key[0], self.work + seconds
            self._after(seconds, self._expanded, worker, item)

    def _expanded(self, worker: int, item: Item) -> None:
        self.results_free = max(self.results_free, self.now + LATENCY) + item.cliques * self.per_clique
        self._after(self.results_free - self.now, self._reported, item)
        self.working[worker] = False
        self._expand(worker)

    def _reported(self, item: Item) -> None:
        for child in self.children[item.key]:
            self._after(2 * LATENCY, self._admit, child)
        self.unfinished[item.key[0]] -= 1
        while self.committed < self.cut and self.unfinished[self.committed] == 0:
            self.committed += 1
        self._slice()


def _items(lab: Lab, workload: Workload) -> list[Item]:
    command = ["dotnet", "run", "--project", BENCH / "ItemCosts", "-c", "Release", "--", str(workload.delta), lab.trace(workload)]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [Item(tuple(key), *rest) for key, *rest in map(json.loads, lines)]


def _serial_work(lab: Lab, cluster: Cluster, workload: Workload) -> SerialWork:
    """The processor time of the coordinator's two serial threads, sampled for as long as they live."""
    threads: dict[tuple[str, str], float] = {}

    def sample(_: int) -> None:
        for task in Path(f"/proc/{cluster.coordinator}/task").iterdir():
            with suppress(OSError):
                threads[(task / "comm").read_text().strip(), task.name] = int((task / "schedstat").read_text().split()[0]) / 1e9

    command = lab.submit(workload, "--server", cluster.url)
    lab.medians(command, runs=2)
    lab.measure(command, watch=sample)
    return SerialWork(*(sum(seconds for (name, _), seconds in threads.items() if name.startswith(own)) for own in ("slicer", "job")))


def simulate(lab: Lab) -> None:
    costs = []
    header("Simulated", "Workers", "Time (s)", "Speed-up", "Workers busy", "Slicer busy", "Result thread busy")
    for workload in (Workload(CROWD.name, CROWD.delta, 10 * CROWD.size), Workload(MEETINGS.name, MEETINGS.delta, 5 * MEETINGS.size)):
        items = _items(lab, workload)
        with running_cluster(lab, workers=2) as cluster:
            serial = _serial_work(lab, cluster, workload)
        alone = Simulation(items, serial, 1).run()
        for workers in (1, 8, 64, 512):
            simulation = Simulation(items, serial, workers)
            seconds = simulation.run()
            shares = (simulation.work / workers, serial.slicer_seconds, serial.results_seconds)
            row(f"{workload.name}, {workload.size:,} links", workers, f"{seconds:.2f}", f"{alone / seconds:.1f}×",
                *(f"{share / seconds:.0%}" for share in shares))
        costs.append((workload.name, len(items), f"{1e3 * sum(item.seconds for item in items) / len(items):.1f}",
                      f"{1e9 * serial.slicer_seconds / workload.size:.1f}",
                      f"{1e9 * serial.results_seconds / sum(item.cliques for item in items):.1f}"))
    print()
    header("Measured", "Items", "Per item (ms)", "Slicer per link (ns)", "Result thread per clique (ns)")
    for cells in costs:
        row(*cells)
