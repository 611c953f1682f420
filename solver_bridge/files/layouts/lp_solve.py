"""What lp_solve prints, from `-S2` up. It names no status when the solution is optimal."""

from solver_bridge.files.contents import Entries, Stated, without_plan
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision, Status

_OBJECTIVE = b"Value of objective function:"
_HEADINGS = (
    b"Actual values of the constraints",
    b"Objective function limits",
    b"Dual value",
    b"CPU Time for",
    b"Simplex tableau",
)
_ENDINGS: dict[bytes, Status] = {
    rb"Th(is|e) (problem|model) is infeasible": "infeasible",
    rb"Th(is|e) (problem|model) is unbounded": "unbounded",
    rb"Timeout|User aborted": "limit",
}
_INFINITY = 1e30


def recognises(source: Source) -> bool:
    return _OBJECTIVE in source.data or any(map(source.has, _ENDINGS))


def read(source: Source) -> Stated:
    data = source.data
    last = data.rfind(_OBJECTIVE)  # `-i` prints every improved solution before the final one
    if last < 0:
        return without_plan("lp_solve", next(s for p, s in _ENDINGS.items() if source.has(p)))
    line = data.rfind(b"\n", 0, last) + 1
    objective = source.number(source.need(_OBJECTIVE + rb"\s*(\S+)", "objective", line))
    if abs(objective) >= _INFINITY:
        return without_plan("lp_solve", "unbounded")
    columns = source.need(rb"Actual values of the variables", "values, as -S3 prints them", line)
    end = _block_end(source, columns.end())
    names, (values,) = source.table(columns.end(), end, "n#")
    stopped = b"Suboptimal solution" in data or b"sub-optimal" in data
    stated = Stated(
        "lp_solve",
        "feasible" if stopped else "optimal",
        objective,
        Entries(names, values),
        lp_duals_only=True,
        precision=Precision(digits=6),
        objective_precision=Precision(digits=12, decimals=8),
    )
    rows = source.find(_HEADINGS[0], end)
    if rows is None:
        return stated
    end = _block_end(source, rows.end())
    row_names, (activities,) = source.table(rows.end(), end, "n#")
    stated = stated._replace(activities=Entries(row_names, activities))
    titles = source.find(rb"Dual value\s+From\s+Till", end)
    if titles is None:
        return stated
    names, (prices,) = source.table(titles.end(), _block_end(source, titles.end()), "n#--")
    count = len(row_names)
    if len(names) != count + len(values):
        raise source.cut_short(f"it has {len(names)} dual values, not {count + len(values)}")
    return stated._replace(
        duals=Entries(names[:count], prices[:count]),
        reduced_costs=Entries(names[count:], prices[count:]),
    )


def _block_end(source: Source, start: int) -> int:
    end = len(source.data)
    for heading in _HEADINGS:
        if (found := source.data.find(heading, start, end)) >= 0:
            end = found
    return end
