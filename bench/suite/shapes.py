"""Inputs that break naive designs. The number of cliques of each follows from how it is built."""
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from .lab import MEETINGS, Lab, Workload, header, require_same, row

MILLION = 1_000_000


@dataclass(frozen=True)
class Shape:
    title: str
    delta: int
    cliques: int
    lines: Callable[[], Iterator[str]]


def _colliding_numbers() -> Iterator[str]:
    # Equal in their low 9, 16 or 32 bits, and pairs whose XOR is constant: what defeats the usual fixed hashes.
    for i in range(MILLION):
        step = 1 << (9, 16, 32)[i % 3]
        yield f"{i} {i * step} {(i * step) ^ 1}\n"


SHAPES = {
    "hub": Shape("one hub, a million neighbours at once", MILLION, MILLION, lambda: (f"{i} 0 {i + 1}\n" for i in range(MILLION))),
    "two-hubs": Shape(
        "two linked hubs that share a million neighbours", 0, MILLION,
        lambda: (f"0 {hub} {other}\n" for hub in (0, 1) for other in range(hub + 1, MILLION + 2))),
    "lasting-pair": Shape(
        "a pair alive throughout, among 5 M others", 5, 5 * MILLION + 1,
        lambda: (f"{i} 0 1\n{i} {2 + i % 999} {2000 + i % 1000}\n" for i in range(5 * MILLION))),
    "large-clique": Shape("a 1,000-node clique at one instant", 60, 1, lambda: (f"0 {u} {v}\n" for u in range(1000) for v in range(u))),
    "many-names": Shape(
        "ten million distinct text names", 60, 5 * MILLION,
        lambda: (f"{i // 100} user{2 * i} user{2 * i + 1}\n" for i in range(5 * MILLION))),
    "colliding": Shape("numbers chosen to collide, all alive at once", MILLION, MILLION, _colliding_numbers),
}


def hard_shapes(lab: Lab) -> None:
    header("Shape", "Input (MB)", "Cliques", "Time (s)", "Memory (MB)")
    for name, shape in SHAPES.items():
        trace = lab.file(name, lambda out: out.writelines(map(str.encode, shape.lines())))
        [result] = lab.medians(lab.submit(Workload(name, shape.delta), "--columns", "t,u,v", trace=trace))
        require_same(str(shape.cliques), str(result.cliques))
        row(shape.title, trace.stat().st_size >> 20, result.cliques, f"{result.seconds:.2f}", round(result.megabytes))

    endless = replace(MEETINGS, size=2 * MILLION, delta=10**9)
    [result] = lab.medians(lab.submit(endless))
    require_same(lab.measure([lab.work / "baseline", endless.delta, lab.trace(endless)]).answer, result.answer)
    row("2 M meetings, Δ longer than the trace", lab.trace(endless).stat().st_size >> 20, result.cliques,
        f"{result.seconds:.2f}", round(result.megabytes))
