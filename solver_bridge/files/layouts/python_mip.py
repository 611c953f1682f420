"""python-mip's `.sol` and `.mst`: position, name, value and perhaps cost of each nonzero."""

from solver_bridge.files.contents import Entries, Stated
from solver_bridge.files.digits import precision_of
from solver_bridge.files.solution_text import Source

_SUMMARY = rb"Feasible solution - objective(?: value)?[ \t]+(\S+)"


def recognises(source: Source) -> bool:
    return source.has(_SUMMARY)


def read(source: Source) -> Stated:
    summary = source.need(_SUMMARY, "objective")
    first = source.data[summary.end() :].lstrip().partition(b"\n")[0]
    form = "-n#-" if len(first.split()) > 3 else "-n#"
    names, (values,) = source.table(summary.end(), len(source.data), form)
    return Stated(
        "python-mip",
        "feasible",
        source.number(summary) or None,  # it writes 0 whatever the solution is worth
        Entries(names, values),
        sparse_from=0,
        open_ended=source.open_ended,
        precision=precision_of(values),
    )
