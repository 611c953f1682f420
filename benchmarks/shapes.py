"""Data for the decks in shapes/, which tempt a tool to form the product of their sets.

python -m benchmarks.shapes SHAPE DIR SCALE writes the tables and the deck, and prints the number of
nonzeros that the model must have, counted here without mpsgen.
"""

import shutil
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.random import Generator

from benchmarks.make_data import labels, write_csv

_DECKS = Path(__file__).resolve().parent / "decks" / "shapes"


def _pairs(nodes: int, fan_out: int, rng: Generator) -> tuple[np.ndarray, np.ndarray]:
    """Distinct pairs in random order, `fan_out` from every node."""
    tails = np.repeat(np.arange(nodes), fan_out)
    band = (nodes - 1) // fan_out
    steps = 1 + band * np.arange(fan_out) + rng.integers(0, band, (nodes, fan_out))
    order = rng.permutation(len(tails))
    return tails[order], ((tails + steps.ravel()) % nodes)[order]


def chain(out: Path, scale: float, rng: Generator) -> int:
    nodes = round(50_000 * scale)
    for name in ("ab", "bc", "cd"):
        tails, heads = _pairs(nodes, 2, rng)
        write_csv(out / f"{name}.csv", **{name[0]: tails, name[1]: heads})
    return 2 * 8 * nodes


def filter_join(out: Path, scale: float, rng: Generator) -> int:
    buses, hours = round(2000 * scale), 168
    gens = labels("G", 3 * buses)
    write_csv(out / "gens.csv", gen=gens, bus=rng.permutation(np.tile(labels("B", buses), 3)))
    write_csv(out / "buses.csv", node=labels("B", buses), load=rng.integers(1, 99, buses))
    return len(gens) * hours


def pair_filter(out: Path, scale: float, rng: Generator) -> int:
    names = labels("N", round(100_000 * scale))
    tails, heads = _pairs(len(names), 5, rng)
    write_csv(out / "nodes.csv", node=names)
    write_csv(out / "arcs.csv", tail=names[tails], head=names[heads])
    return 2 * len(tails)


def windows(out: Path, scale: float, rng: Generator) -> int:
    hours = round(8760 * scale)
    write_csv(out / "hours.csv", hour=np.arange(1, hours + 1), limit=rng.integers(1, 99, hours))
    return 10 * int(np.minimum(np.arange(1, hours + 1), 24).sum())


def uneven(out: Path, scale: float, rng: Generator) -> int:
    items = round(1_000_000 * scale)
    groups = np.where(rng.random(items) < 0.5, 0, rng.integers(1, items // 4, items))
    write_csv(out / "items.csv", group=groups, item=np.arange(items))
    return items


def digits(out: Path, scale: float, rng: Generator) -> int:
    items = round(1_000_000 * scale)
    write_csv(out / "items.csv", item=np.arange(items), weight=rng.lognormal(0, 3, items))
    return items


def long_labels(out: Path, scale: float, rng: Generator) -> int:
    count = round(500 * scale**0.5)
    for kind in ("plant", "market"):
        names = labels(
            f"The {kind} by the old harbour road in the northern trading district no. ", count
        )
        write_csv(out / f"{kind}s.csv", **{kind: names})
    return 2 * count * count


def small_rows(out: Path, scale: float, rng: Generator) -> int:
    count = round(5000 * scale)
    lines = [f"var x[k in 0..{count + 1}]", "minimize cost: x[*]"]
    for n, (a, b, c) in enumerate(rng.integers(2, 99, (count, 3))):
        lines.append(f"row R{n}: {a} * x[{n}] + {b} * x[{n + 1}] - x[{n + 2}] >= {c}")
    (out / "model.deck").write_text("\n".join(lines) + "\n")
    return 3 * count


def written_terms(out: Path, scale: float, rng: Generator) -> int:
    count = round(20_000 * scale)
    terms = (f"{size} * x[{n}]" for n, size in enumerate(rng.integers(2, 99, count), 1))
    (out / "model.deck").write_text(f"var x[k in 1..{count}]\nrow R: {' + '.join(terms)} <= 1\n")
    return count


def running(out: Path, scale: float, rng: Generator) -> int:
    hours = round(100_000 * scale)
    write_csv(out / "hours.csv", hour=np.arange(1, hours + 1), need=rng.integers(1, 99, hours))
    return 2 * hours


def no_join(out: Path, scale: float, rng: Generator) -> int:
    sites = round(8760 * scale**0.5)
    east, north = rng.integers(0, 1000, (2, sites))
    write_csv(out / "sites.csv", site=np.arange(sites), east=east, north=north)
    near = ((east - a) ** 2 + (north - b) ** 2 <= 400 for a, b in zip(east, north, strict=True))
    return int(sum(map(np.count_nonzero, near)))


def band(out: Path, scale: float, rng: Generator) -> int:
    hours = round(100_000 * scale)
    write_csv(out / "hours.csv", hour=np.arange(1, hours + 1))
    return 5 * hours - 6


SHAPES: dict[str, Callable[[Path, float, Generator], int]] = {
    make.__name__: make
    for make in (
        *(chain, filter_join, pair_filter, windows, uneven, digits, long_labels),
        *(running, no_join, band, small_rows, written_terms),
    )
}


def prepare(shape: str, out: Path, scale: float) -> int:
    """Write `out/model.deck` and its tables."""
    out.mkdir(parents=True, exist_ok=True)
    if (deck := _DECKS / f"{shape}.deck").exists():  # otherwise the deck is the data
        shutil.copyfile(deck, out / "model.deck")
    return SHAPES[shape](out, scale, np.random.default_rng(1973))


if __name__ == "__main__":
    print(prepare(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3])))
