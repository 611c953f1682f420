"""The benchmark's parts. Each prints tables of costs and of ratios taken in the same run."""

import json
import math
import re
import shutil
import statistics
import sys
import time
from argparse import Namespace
from pathlib import Path

from benchmarks import agreement, chart, osemosys
from benchmarks.answers import answer, sweep
from benchmarks.contenders import (
    ARRAYS,
    FIXED,
    FREE,
    HERE,
    LINOPY,
    MPSGEN,
    WORKLOADS,
    compiling,
    contenders,
    deck_of,
    make_data,
)
from benchmarks.frames import frames
from benchmarks.measure import COST_HEADERS, Command, Cost, apart, failure, print_table, race, run
from benchmarks.small_statements import small_statements
from benchmarks.table_files import table_files
from benchmarks.timestamps import timestamps

_SHAPES = [deck.stem for deck in sorted(HERE.glob("decks/shapes/*.deck"))]
_SHAPES += ["small_rows", "written_terms"]
_MATHPROG = [
    ("MUIO", "laos_baseline"),
    ("fast 2021", "sweden"),
    ("long", "simplicity"),
    ("short 2021", "simplicity"),
    ("cloud", "thailand_starter_kit"),
]
_MATHPROG_PEERS = ("glpsol", "mosox")
_IDLE = 3
"""Seconds. A virtual machine may hand idle memory back, and is then slow to touch it again."""
_TOO_LARGE_FOR_PEERS = "thailand_starter_kit"
_HIGHS_READS = "import sys, highspy; h = highspy.Highs(); h.silent(); h.readModel(sys.argv[1])"


def _times(slower: float, faster: float) -> str:
    return f"{slower / faster:.1f}x"


def _print_race(title: str, costs: dict[str, Cost], base: str) -> None:
    lines = [
        [name, *cost.cells(), _times(cost.cpu, costs[base].cpu)] for name, cost in costs.items()
    ]
    print_table(title, ["", *COST_HEADERS, "CPU ratio"], lines)


def check(args: Namespace, folder: Path) -> None:
    lines = []
    for workload in WORKLOADS:
        found = agreement.optima(workload, folder, 0.01, args.pyoframe)
        if not agreement.agree(found):
            raise SystemExit(f"the optima of {workload} differ: {found}")
        lines.append([workload, f"{found[FIXED]:.2f}", str(len(found))])
    print_table("One optimum at scale 0.01", ["workload", "optimum", "files that give it"], lines)


def compile_(args: Namespace, folder: Path) -> None:
    data, output = make_data(folder, args.scale), folder / "out.mps"
    costs, ratios = {}, []

    def warm_up(command: Command) -> None:
        run(command)
        output.unlink()

    for workload in WORKLOADS:
        commands = contenders(workload, data, output, args.pyoframe)
        if args.quick:
            commands = {n: c for n, c in commands.items() if n in (FIXED, FREE, ARRAYS, LINOPY)}
        idle = costs[workload] = race(commands, args.rounds, output, lambda _: time.sleep(_IDLE))
        _print_race(f"Compiling {workload} after a pause", idle, FIXED)
        fastest = min(idle.keys() - {FIXED, FREE}, key=lambda name: idle[name].cpu)
        again = race({n: commands[n] for n in (FIXED, FREE, fastest)}, args.rounds, output, warm_up)
        _print_race(f"Compiling {workload} straight after the same job", again, FIXED)
        pairs = [(by_tool[fastest], by_tool[n]) for by_tool in (idle, again) for n in (FIXED, FREE)]
        ratios.append([workload, *(_times(theirs.cpu, ours.cpu) for theirs, ours in pairs)])
    headers = ["fixed, after a pause", "free, after a pause", "fixed, again", "free, again"]
    print_table("The fastest peer's CPU time over ours", ["workload", *headers], ratios)
    if args.chart:
        apart(chart.draw, costs, args.chart)


def phases(args: Namespace, folder: Path) -> None:
    data, seconds = make_data(folder, args.scale), {}
    for workload in WORKLOADS:
        for layout in ("fixed", "free"):
            words = compiling(workload, data, folder / "out.mps", layout)[len(MPSGEN) + 1 :]
            printed = run([sys.executable, "-m", "benchmarks.phases", *words])[1]
            seconds[f"{workload}, {layout}"] = json.loads(printed.splitlines()[-1])
    names = list(dict.fromkeys(name for each in seconds.values() for name in each))
    lines = [[job, *(f"{each.get(n, 0):.2f}" for n in names)] for job, each in seconds.items()]
    print_table("CPU seconds by phase", ["", *names], lines)


def read(args: Namespace, folder: Path) -> None:
    data, theirs, ours = make_data(folder, args.scale), folder / "highs.mps", folder / "out.mps"
    our_lp = folder / "out.lp"
    for workload in WORKLOADS:
        run(contenders(workload, data, theirs)[ARRAYS])
        run(compiling(workload, data, ours))
        rivals: list[tuple[str, Path, str, Command]] = [
            ("as HiGHS wrote it", theirs, "highspy", [sys.executable, "-c", _HIGHS_READS, theirs])
        ]
        run(compiling(workload, data, our_lp, "lp"))
        rivals.append(
            ("in our LP format", our_lp, "highspy", [sys.executable, "-c", _HIGHS_READS, our_lp])
        )
        if shutil.which("cbc"):
            rivals.append(("in our fixed format", ours, "CBC", ["cbc", ours, "quit"]))
        for title, file, rival, command in rivals:
            costs = race({"mpsgen info": [*MPSGEN, "info", file], rival: command}, args.rounds)
            _print_race(f"Reading {workload} {title}", costs, "mpsgen info")


def scale(args: Namespace, folder: Path) -> None:
    lines = []
    for workload in WORKLOADS:
        commands: dict[str, Command] = {}
        for size in (args.scale, 10 * args.scale):
            output = folder / f"out-{size:g}.mps"
            commands[f"compile {size}"] = compiling(workload, make_data(folder, size), output)
            commands[f"info {size}"] = [*MPSGEN, "info", output]
        costs = list(race(commands, args.rounds).values())
        for job, small, large in [("compile", *costs[0::2]), ("info", *costs[1::2])]:
            growth = [_times(large.cpu, small.cpu), _times(large.megabytes, small.megabytes)]
            lines.append([f"{job} {workload}", *large.cells(), *growth])
    print_table("At ten times the size", ["", *COST_HEADERS, "CPU growth", "memory growth"], lines)


def report(args: Namespace, folder: Path) -> None:
    data, plan, model = make_data(folder, args.scale), folder / "plan.sol", folder / "out.mps"
    run([sys.executable, "-m", "benchmarks.made_up_plan", data, plan])
    to_csv = [plan, "-o", folder / "report.csv"]
    commands = {
        "compile": compiling("transport", data, model),
        "report from the deck": [*MPSGEN, "report", deck_of("transport"), *to_csv, "--data", data],
        "report from the MPS file": [*MPSGEN, "report", model, *to_csv],
    }
    _print_race("Verifying and reporting transport as CSV", race(commands, args.rounds), "compile")


def start(args: Namespace, folder: Path) -> None:
    deck = HERE.parent / "fixtures" / "ocpeps" / "ocpeps.deck"
    commands: dict[str, Command] = {
        "import numpy, lark": [sys.executable, "-c", "import numpy, lark"],
        "compile OCPEPS": [*MPSGEN, "compile", deck, "-o", folder / "ocpeps.mps"],
    }
    _print_race("A small job", race(commands, 5 * args.rounds), "import numpy, lark")


def shapes(args: Namespace, folder: Path) -> None:
    lines = []
    for shape in _SHAPES:
        commands: dict[str, Command] = {}
        nonzeros = []
        for size in (args.scale, 4 * args.scale):
            place = folder / f"{shape}-{size:g}"
            prepare = [sys.executable, "-m", "benchmarks.shapes", shape, place, str(size)]
            nonzeros.append(int(run(prepare)[1]))
            words = [*MPSGEN, "compile", place / "model.deck", "-o", folder / "out.mps"]
            words += ["--max-domain", str(10**9), "--format"]
            commands |= {f"{layout} {size}": [*words, layout] for layout in ("fixed", "free")}
        fixed, free, large_fixed, large_free = race(
            commands, args.rounds, folder / "out.mps"
        ).values()
        times = [f"{cost.cpu:.2f} ({cost.megabytes:.0f})" for cost in (fixed, free)]
        growth = [_times(large_fixed.cpu, fixed.cpu), _times(large_free.cpu, free.cpu)]
        lines.append([shape, f"{nonzeros[0]:,}", *times, *growth])
    headers = ["nonzeros", "fixed", "free", "fixed at 4x size", "free at 4x size"]
    print_table("Awkward shapes: CPU s (peak MB)", ["shape", *headers], lines)


def mathprog(args: Namespace, folder: Path) -> None:
    lines, output = [], folder / "out.mps"
    for form, country in _MATHPROG:
        try:
            model, data = osemosys.case(form, country, folder)
        except FileNotFoundError as absent:
            print(f"\nskipping {country}: {absent}")
            continue
        words = [*MPSGEN, "compile", model, "-d", data, "--format", "free", "-o", output]
        commands: dict[str, Command] = {"mpsgen": words}
        if shutil.which("glpsol") and country != _TOO_LARGE_FOR_PEERS:
            commands["glpsol"] = [
                "glpsol",
                "--check",
                "-m",
                model,
                "-d",
                data,
                "--wfreemps",
                output,
            ]
        sizes = re.findall(r"([\d,]+) (?:rows|columns|nonzeros)", run(words)[1])[-3:]
        mosox = [args.mosox, HERE / "peers" / "peer_mosox.py", model, data, output]
        if country == _TOO_LARGE_FOR_PEERS:
            print(f"\nskipping glpsol and mosox on {country}: too large")
        elif reason := failure(mosox):
            print(f"\nskipping mosox on {form}, {country}: {reason}")
        else:
            commands["mosox"] = mosox
        costs = race(commands, args.rounds, output)
        ours, versus = costs["mpsgen"], []
        for peer in _MATHPROG_PEERS:
            if theirs := costs.get(peer):
                versus += [*theirs.cells()[1:], _times(theirs.cpu, ours.cpu)]
                versus.append(f"{ours.megabytes / theirs.megabytes:.0%}")
            else:
                versus += ["-"] * 4
        lines.append([f"{form}, {country}", *sizes, *ours.cells(), *versus])
    headers = ["rows", "columns", "nonzeros", *COST_HEADERS]
    for peer in _MATHPROG_PEERS:
        headers += [f"{peer} CPU s", f"{peer} MB", "CPU ratio", "memory"]
    print_table("OSeMOSYS to free MPS", ["", *headers], lines)


def explain(args: Namespace, folder: Path) -> None:
    lines, items = [], str(max(1, round(2000 * args.scale)))
    for conflict, extra in [("one row", "0"), ("a total", "3")]:
        command = [sys.executable, "-m", "benchmarks.infeasible", items, extra]
        runs = [list(map(float, run(command)[1].split())) for _ in range(args.rounds)]
        *counts, solving, explaining = map(statistics.median, zip(*runs, strict=True))
        times = [f"{solving:.2f}", f"{explaining:.2f}", _times(explaining, solving)]
        lines.append([conflict, *(f"{count:,.0f}" for count in counts), *times])
    headers = ["columns", "members", "changes", "solve, CPU s", "explain, CPU s", "ratio"]
    print_table("Explaining an infeasible model", ["conflict", *headers], lines)


def rolling(args: Namespace, folder: Path) -> None:
    runs: dict[str, list[list[float]]] = {"mpsgen": [], "highspy": []}
    for _ in range(args.rounds):
        for tool, done in runs.items():
            printed = run([sys.executable, "-m", "benchmarks.rolling", tool])[1]
            done.append(list(map(float, printed.split())))
    (our_cost, ours), (their_cost, theirs) = (
        map(statistics.median, zip(*done, strict=True)) for done in runs.values()
    )
    if not math.isclose(our_cost, their_cost, rel_tol=1e-9):
        raise SystemExit(f"the costs of the windows differ: {our_cost}, {their_cost}")
    line = [f"{ours:.2f}", f"{theirs:.2f}", _times(ours, theirs)]
    print_table("365 windows: CPU s", ["mpsgen", "highspy by hand", "ratio"], [line])


PARTS = {
    part.__name__.rstrip("_"): part
    for part in (
        answer,
        sweep,
        check,
        compile_,
        phases,
        mathprog,
        small_statements,
        read,
        report,
        explain,
        start,
        frames,
        rolling,
        shapes,
        table_files,
        timestamps,
        scale,
    )
}
