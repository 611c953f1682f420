"""Plain-Python CSV loading for the peers that build one term at a time."""

import csv
import sys
from pathlib import Path

data = sys.argv[2]


def read(name):
    with Path(data, f"{name}.csv").open(newline="") as f:
        rows = csv.reader(f)
        next(rows)
        yield from rows


def transport_data():
    return [
        {key: tuple(map(float, rest)) for key, *rest in read(name)} for name in ("supply", "demand")
    ]


def dispatch_data():
    return (
        {g: tuple(map(float, rest)) for g, *rest in read("generators")},
        {int(t): float(v) for t, v in read("load")},
        {(g, int(t)): float(v) for g, t, v in read("availability")},
    )


def network_data():
    arcs = [(i, j, float(c), float(u)) for i, j, c, u in read("arcs")]
    need = {(k, n): float(v) for k, n, v in read("need")}
    touching = {}
    for a, (tail, head, _, _) in enumerate(arcs):
        touching.setdefault(tail, []).append((a, -1))
        touching.setdefault(head, []).append((a, 1))
    return arcs, need, sorted({k for k, _ in need}), touching
