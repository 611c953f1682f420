"""A name and a value on each line: Gurobi's `.sol`, MIPLIB's, or one made by hand."""

import re

from solver_bridge.files.contents import Entries, Stated, without_plan
from solver_bridge.files.digits import precision_of
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision

_COMMENT = rb"^[ \t]*#(?:[ \t#].*)?$"
_GUROBI = rb"#\s*(Solution for model|Objective value)"
_PAIR = rb"\S.*[ \t][-+]?[\d.]+(e[-+]?\d+)?[ \t]*$"


def recognises(source: Source) -> bool:
    if source.has(rb"=obj=|=infeas=|" + _GUROBI):
        return True
    first = re.sub(_COMMENT, b"", source.head, flags=re.MULTILINE).lstrip()
    return re.match(_PAIR, first[:5000], re.MULTILINE | re.IGNORECASE) is not None


def read(source: Source) -> Stated:
    if source.has(rb"=infeas="):
        return without_plan("file", "infeasible")
    from_gurobi = source.has(_GUROBI)
    line = source.find(rb"(?:=obj=|#\s*Objective value\s*=)\s*(\S+)", 0, len(source.head))
    objective = source.number(line) if line else None
    start = line.end() if line else 0
    if source.data.find(b"#", start) >= 0:
        source.blank(_COMMENT)
    names, (values,) = source.table(start, len(source.data), "n#")
    return Stated(
        "gurobi" if from_gurobi else "file",
        "feasible",
        objective,
        Entries(names, values),
        sparse_from=None if from_gurobi else 0,
        open_ended=source.open_ended,
        precision=precision_of(values),
        objective_precision=Precision(digits=6) if _is_short(objective) else Precision(),
    )


def _is_short(objective: float | None) -> bool:
    """Whether it looks printed by `%g`, which keeps six digits."""
    return bool(objective and float(f"{objective:.6g}") == objective and not objective.is_integer())
