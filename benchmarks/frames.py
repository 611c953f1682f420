"""The job that users wait for: tables to a solved plan in a frame, less the solver's own time."""

import importlib.util
import json
import math
import statistics
import sys
from argparse import Namespace
from pathlib import Path

from benchmarks.contenders import HERE, make_data
from benchmarks.measure import print_table, run

_TOOLS = {"mpsgen": "mpsgen", "linopy": "linopy", "pyoptinterface": "poi"}
_JOBS = {
    "one large model": ["large"],
    "daily windows of 100 units": ["windows", "100"],
    "daily windows of 10 units": ["windows", "10"],
}
_LONG_SECONDS = 15


def attempt(tool: str, job: str, data: Path, *more: str) -> tuple[float, float, dict[str, float]]:
    """CPU seconds outside the solver, peak MB, and what the job printed."""
    cost, printed = run(
        [sys.executable, HERE / "to_frame" / f"with_{_TOOLS[tool]}.py", job, data, *more]
    )
    said = json.loads(next(line for line in printed.splitlines() if line.startswith("{")))
    return cost.cpu - said["solver"], cost.megabytes, said


def frames(args: Namespace, folder: Path) -> None:
    data, lines = make_data(folder, args.scale), []
    tools = [tool for tool in _TOOLS if importlib.util.find_spec(tool)]
    for title, (job, *more) in _JOBS.items():
        runs = {tool: [attempt(tool, job, data, *more)] for tool in tools}
        for _ in range(args.rounds - 1):
            for tool, done in runs.items():
                if done[0][0] + done[0][2]["solver"] < _LONG_SECONDS:
                    done.append(attempt(tool, job, data, *more))
        ours, *others = (done[0][2] for done in runs.values())
        for theirs in others:
            is_same = math.isclose(ours["objective"], theirs["objective"], rel_tol=1e-6)
            if not is_same or ours["lines"] != theirs["lines"]:
                raise SystemExit(f"the plans of {title} differ: {ours}, {theirs}")
        seconds = [statistics.median(one[0] for one in done) for done in runs.values()]
        cells = [
            f"{cpu:.2f} ({done[0][1]:.0f})"
            for cpu, done in zip(seconds, runs.values(), strict=True)
        ]
        lines.append([title, *cells, *(f"{cpu / seconds[0]:.1f}x" for cpu in seconds[1:])])
    headers = ["", *tools, *(f"{tool} / mpsgen" for tool in tools[1:])]
    print_table("Tables to a frame: CPU s outside the solver (peak MB)", headers, lines)
