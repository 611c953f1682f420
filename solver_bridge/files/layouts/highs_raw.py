"""HiGHS's raw and sparse styles. The raw one is also what we write."""

import re

import numpy as np

from mpsgen.formats import NameKey
from solver_bridge.files.contents import Entries, Stated, reason_in, without_plan
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision, Status

_COUNT = re.compile(rb"#\s*(Columns|Rows)\s+(-?\d+).*\n?", re.IGNORECASE)
_PART = re.compile(rb"#\s*(Primal|Dual) solution values\s+(\S*)", re.IGNORECASE)
_HEADING = re.compile(rb"#\s*(Columns\s+-?\d|Rows\s+\d|Dual solution|Basis\s)", re.IGNORECASE)


def recognises(source: Source) -> bool:
    return source.has(rb"Model status[ \t]*$")


def status_of(words: bytes, has_values: bool) -> Status:
    """What a status means, in the words of HiGHS or of SCIP."""
    words = words.strip().lower()
    if words == b"infeasible":
        return "infeasible"
    if words == b"unbounded":
        return "unbounded"
    if b"infeasible" in words:
        return "unknown"
    if has_values:
        return "optimal" if words.startswith((b"optimal", b"empty")) else "feasible"
    return "limit" if re.search(rb"limit|reached|interrupt", words) else "unknown"


def read(source: Source) -> Stated:
    words = source.need(rb"Model status\s+(\S.*)", "status")[1]
    primal = source.need(_PART.pattern, "primal part")
    if primal[2].lower() not in (b"feasible", b"infeasible", b"none"):
        raise source.error("expected Feasible, Infeasible or None", primal.start(2))
    status = status_of(words, primal[2].lower() == b"feasible")
    if status not in ("optimal", "feasible"):
        return without_plan("highs", status, words)
    first = _next_heading(source, primal.end())
    objective = source.find(rb"Objective[ \t]+(\S+)", primal.end(), first)
    bound = source.find(rb"Objective_bound\s+(\S+)", primal.end(), first)
    values, at, sparse = _block(source, first, "Columns")
    stated = Stated(
        "highs",
        status,
        source.number(objective) if objective else None,
        values,
        bound=source.number(bound) if bound else None,
        reason=reason_in(words),
        sparse_from=0 if sparse else None,
        precision=Precision(decimals=13),
    )
    stated = _with_our_additions(stated, source)
    if sparse:
        return stated
    activities, at, _ = _block(source, at, "Rows", names_only=True)
    stated = stated._replace(activities=activities)
    dual = _PART.match(source.data, at)
    if dual is None:
        raise source.cut_short("it has no dual part")
    if dual[2].lower() != b"feasible":
        return stated
    reduced_costs, at, _ = _block(source, _next_heading(source, dual.end()), "Columns")
    return stated._replace(reduced_costs=reduced_costs, duals=_block(source, at, "Rows")[0])


def _with_our_additions(stated: Stated, source: Source) -> Stated:
    """What `write_solution` puts after the last line that HiGHS reads."""
    added = source.exact.partition(b"\n# Basis\n")[2]
    if rounded := re.search(rb"^# Rounded to (\d\d?|-) digits, (\d\d?|-) decimals$", added, re.M):
        counts = (None if word == b"-" else int(word) for word in rounded.groups())
        stated = stated._replace(precision=Precision(*counts))
    key = added.partition(b"\n# Names\n")[2]
    return stated._replace(key=NameKey.parse(key, source.file)) if key else stated


def _next_heading(source: Source, at: int) -> int:
    """Looking for the one byte is many times faster than matching lines."""
    while (at := source.data.find(b"#", at)) >= 0:
        if _HEADING.match(source.data, at):
            return at
        at += 1
    return len(source.data)


def _block(
    source: Source, at: int, title: str, names_only: bool = False
) -> tuple[Entries, int, bool]:
    """The entries under a `# Columns` or `# Rows`, where they end, and whether they are sparse."""
    heading = _COUNT.match(source.data, at)
    if heading is None or heading[1].decode().title() != title:
        raise source.cut_short(f'a "# {title}" part is missing')
    sparse = heading[2].startswith(b"-") or b"sparse" in heading[0]
    count, end = abs(int(heading[2])), _next_heading(source, heading.end())
    form = "n-" if names_only else "n#-" if sparse else "n#"
    names, columns = source.table(heading.end(), end, form)
    numbers = columns[0] if columns else np.zeros(len(names))
    if len(names) != count:
        fault = f"{len(names):,} lines follow this heading, not {count:,}"
        raise source.error(f"the file is cut short: {fault}" if len(names) < count else fault, at)
    return Entries(names, numbers), end, sparse
