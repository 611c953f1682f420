"""FICO Xpress, through its Python package."""

import threading
import time
from pathlib import Path

from mpsgen.model import Model
from solver_bridge.solution import Solution, Status
from solver_bridge.solvers import packages
from solver_bridge.solvers.child_process import STOP_FILE
from solver_bridge.solvers.process import ANSWER_FILE, MODEL_FILE
from solver_bridge.solvers.request import Request
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={"miptol": 1e-9, "feastol": 1e-9},
    gap_pattern="gap|mip(rel|abs)stop",
    pruning_pattern="mip(rel|add)cutoff",
    cutoff_pattern="mipabscutoff",
    survives_ctrl_c=False,  # it ends on the spot, with no solution
)
_SLX_FILE = "answer.slx"  # Xpress goes by the suffix
_NO_CUTOFF = {"miprelcutoff": 0, "mipaddcutoff": 0}
"""By default it prunes any solution that is less than 0.01% better than the last."""
_STATUSES: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "FEASIBLE": "feasible",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
}


def solve(model: Model, request: Request) -> Solution:
    return packages.solve("xpress", model, request, "xpress")


def drive(request: Request, folder: Path) -> packages.Verdict:
    import xpress

    problem = xpress.problem()
    limit = {} if request.time_limit is None else {"timelimit": max(request.time_limit, 1e-3)}
    for name, value in {
        "miprelstop": request.gap,
        **_NO_CUTOFF,
        **limit,
        **request.options,
    }.items():
        try:
            default = problem.getControl(name.lower())
        except Exception:
            raise packages.no_such_option(name) from None
        problem.setControl(name.lower(), packages.typed(name, value, default))
    problem.readProb(str(folder / MODEL_FILE))
    if request.start is not None:
        columns, values = request.known()
        problem.addMipSol(values, columns)
    ctrl_c = xpress.StopType.CTRLC  # type: ignore[attr-defined, unused-ignore]

    def stop_when_asked() -> None:
        while True:
            time.sleep(0.1)
            if (folder / STOP_FILE).exists():
                problem.interrupt(ctrl_c)
                return

    threading.Thread(target=stop_when_asked, daemon=True).start()
    ending, found = problem.optimize()
    status = _STATUSES.get(found.name, "limit" if ending.name == "STOPPED" else "unknown")
    attributes = problem.attributes
    words = xpress.StopType(attributes.stopstatus).name  # type: ignore[attr-defined, unused-ignore]
    if status not in ("optimal", "feasible"):
        return packages.Verdict(status, words=words)
    searched = bool(attributes.originalmipents or attributes.originalsets)
    try:
        problem.writeSlxSol(str(folder / _SLX_FILE), "" if searched else "dr")
        (folder / _SLX_FILE).rename(folder / ANSWER_FILE)
    except xpress.SolverError:  # it writes no file after the global search of a nonconvex model
        pairs = zip(problem.getVariable(), problem.getSolution(), strict=True)
        (folder / ANSWER_FILE).write_text("".join(f"{v.name} {value!r}\n" for v, value in pairs))
    return packages.Verdict(status, attributes.bestbound if searched else None, words=words)
