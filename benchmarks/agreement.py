"""Before anything is timed: every tool's file must give the same optimum."""

import math
import sys
from pathlib import Path

from benchmarks.contenders import contenders, make_data
from benchmarks.measure import run

_SOLVE = """
import sys, highspy
highs = highspy.Highs()
highs.silent()
highs.readModel(sys.argv[1])
highs.run()
assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
print(highs.getObjectiveValue())
"""


def optimum(file: Path) -> float:
    return float(run([sys.executable, "-c", _SOLVE, file])[1])


def optima(
    workload: str, folder: Path, scale: float, pyoframe: str | None = None
) -> dict[str, float]:
    """Each tool's optimum, as HiGHS finds it with its own reader."""
    output, found = folder / "small.mps", {}
    for name, command in contenders(workload, make_data(folder, scale), output, pyoframe).items():
        output.unlink(missing_ok=True)
        run(command)
        found[name] = optimum(output)
    return found


def agree(found: dict[str, float]) -> bool:
    return math.isclose(min(found.values()), max(found.values()), rel_tol=1e-8)
