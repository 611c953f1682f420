"""The command that takes each tool from a workload's CSV files to an MPS file."""

import importlib.util
import shutil
import sys
from pathlib import Path

from benchmarks.measure import Command, run

HERE = Path(__file__).resolve().parent
WORKLOADS = ("transport", "dispatch", "network")
MPSGEN = (sys.executable, "-m", "mpsgen_cli")
FIXED, FREE = "mpsgen, fixed", "mpsgen, free"
ARRAYS, LINOPY = "numpy + HiGHS", "linopy"
_PEERS = {
    ARRAYS: ("numpy_highs", "highspy"),
    LINOPY: ("linopy", "linopy"),
    "PyOptInterface": ("poi", "pyoptinterface"),
    "PuLP": ("pulp", "pulp"),
    "Pyomo": ("pyomo", "pyomo"),
}


def make_data(folder: Path, scale: float) -> Path:
    data = folder / f"data-{scale:g}"
    if not data.exists():
        run([sys.executable, HERE / "make_data.py", data, "--scale", str(scale)])
    return data


def deck_of(workload: str) -> Path:
    return HERE / "decks" / f"{workload}.deck"


def compiling(workload: str, data: Path, output: Path, layout: str = "fixed") -> Command:
    return [*MPSGEN, "compile", deck_of(workload), "--data", data, "-o", output, "--format", layout]


def contenders(
    workload: str, data: Path, output: Path, pyoframe: str | None = None
) -> dict[str, Command]:
    """Ours and each peer that is installed. `pyoframe` is the Python of that one's environment."""

    def peer(script: str, python: str = sys.executable) -> Command:
        return [python, HERE / "peers" / f"peer_{script}.py", workload, data, output]

    commands = {
        FIXED: compiling(workload, data, output),
        FREE: compiling(workload, data, output, "free"),
    }
    for name, (script, package) in _PEERS.items():
        if importlib.util.find_spec(package):
            commands[name] = peer(script)
    if pyoframe:
        commands["pyoframe"] = peer("pyoframe", pyoframe)
    if shutil.which("glpsol"):
        commands["GLPK MathProg"] = peer("glpk")
    return commands
