"""The time to an answer: from a model's files to a saved report, and through a sweep."""

import importlib.util
import json
import math
import re
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import osemosys
from benchmarks.contenders import HERE, MPSGEN
from benchmarks.measure import Command, print_table, run
from solver_bridge.solvers.highs_race import interior_method

_PEER_PATIENCE = 1.5
"""A peer is stopped at this many times our own time."""
_HIGHS = [sys.executable, HERE / "peers/solve_highs.py"]
_NATIONS = {"Sweden": ("fast 2021", "sweden"), "Laos": ("MUIO", "laos_baseline")}


class Job(NamedTuple):
    name: str
    model: Command
    """The words that name the model and its data to our commands."""
    peer: Command | None
    """What a user would run instead."""


def _deck(name: str, folder: Path) -> Command:
    if not (folder / "hours.csv").exists():
        run([sys.executable, "-m", "benchmarks.make_series", folder])
    return [HERE / f"decks/{name}.deck", "--data", folder]


def _jobs(folder: Path) -> Iterator[Job]:
    for name in ("year", "grid"):
        peer = [sys.executable, HERE / "peers/solve_linopy.py", name, folder, folder / name]
        yield Job(name, _deck(name, folder), peer if importlib.util.find_spec("linopy") else None)
    for name, files in _NATIONS.items():
        try:
            model, data = osemosys.case(*files, folder)
        except FileNotFoundError as absent:
            print(f"skipping {name}: {absent}")
            continue
        peer = [*_HIGHS, folder / "glpsol.mps", "choose", model, data]
        yield Job(name, [model, "--data", data], peer if shutil.which("glpsol") else None)


def _document(printed: str) -> Any:
    return json.loads(next(line for line in printed.splitlines() if line.startswith("{")))


def _seconds(command: Command, limit: float, optimum: float) -> float:
    """Infinite if it was stopped at the limit."""
    cost, printed = run(command, limit=limit)
    if cost.wall >= limit:
        return math.inf
    found = float(re.findall(r"^optimum (\S+)", printed, re.MULTILINE)[-1])
    if not math.isclose(found, optimum, rel_tol=1e-6):
        raise SystemExit(f"{found} is not our optimum, {optimum}: {command}")
    return cost.wall


def _best_method(file: Path, first: str, limit: float, optimum: float) -> tuple[str, float]:
    """Each method is stopped once it can no longer be the best."""
    best = "none", limit
    for method in dict.fromkeys([first, "simplex", "ipx", interior_method()]):
        seconds = _seconds([*_HIGHS, file, method], best[1], optimum)
        best = (method, seconds) if seconds < best[1] else best
    return best


def answer(args: Namespace, folder: Path) -> None:
    lines = []
    for job in _jobs(folder):
        if args.models and job.name not in args.models:
            continue
        results = folder / f"{job.name}-results"
        ours, printed = run([*MPSGEN, "run", *job.model, "-o", results, "--json"])
        optimum = _document(printed)["objective"]
        winner = next(iter(re.findall(r"solver=(\w+)", printed)), "simplex")
        limit = _PEER_PATIENCE * ours.wall
        method, alone = _best_method(next(results.glob("*.mps")), winner, limit, optimum)
        peer = "not installed"
        if job.peer is not None:
            # glpsol's file leaves out the objective's constant, and the decks have none.
            info = run([*MPSGEN, "info", *job.model, "--json"])[1]
            seconds = _seconds(job.peer, limit, optimum - _document(info)["constant"])
            peer = f"{seconds:.1f}" if seconds < limit else f"over {limit:.0f}"
        times = [f"{ours.wall:.1f}", peer, f"{alone:.1f} ({method})", f"{ours.wall / alone:.2f}"]
        lines.append([job.name, *times, "yes" if ours.wall <= 1.3 * alone + 5 else "no"])
        print(job.name, *re.findall(r"^took .*", printed, re.MULTILINE), *times, flush=True)
    headers = ["mpsgen run", "instead", "best method alone", "ratio", "within 1.3 times + 5 s"]
    print_table("Wall seconds from files to a saved answer", ["model", *headers], lines)


def sweep(args: Namespace, folder: Path) -> None:
    command = [*MPSGEN, "run", *_deck("year", folder), "-o", folder / "sweep"]
    one = run(command)[0].wall
    six = run([*command, "--sweep", "carbon=50,60,70,80,90,100", "--jobs", "1"])[0].wall
    line = ["year", f"{one:.1f}", f"{six:.1f}", f"{six / one:.1f}x"]
    print_table("Wall seconds of a sweep", ["model", "one run", "six prices", "ratio"], [line])
