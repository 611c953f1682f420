"""The entries that move furthest from the base case."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints, stable_order
from mpsgen.model import Cells, Subscript
from reportgen.layout import times
from reportgen.scenarios.differences import lines_by_case
from reportgen.tables import cells, keys
from reportgen.tables.table import Table, selected

_MOST_FOR_A_COLUMN = 5


class Difference(NamedTuple):
    measure: str
    entry: str
    case: str
    in_base: float
    in_case: float


def _by_case(table: Table, title: str, line_at: Ints) -> Floats:
    """A line that a case lacks counts as zero, as it does in a total."""
    return np.where(line_at < 0, 0.0, table.columns[title].numbers[line_at])


def _distances(numbers: Floats, base: int) -> Floats:
    with np.errstate(invalid="ignore"):
        distances = np.abs(numbers - numbers[:, [base]])
    # Single precision leaves differences that are equal but for noise in their own order.
    return np.nan_to_num(distances, nan=0.0, posinf=0.0).astype(np.float32).astype(float)


def largest_in(
    table: Table, titles: Iterable[str], units: list[int], base: int
) -> Iterator[Difference]:
    """For each column, the largest few, and only one for each unit so that none hides the rest."""
    *subscripts, case = table.subscripts
    _, line_at = lines_by_case(table)
    lines = line_at.max(axis=1)
    owners = keys.grouped([subscripts[s] for s in units] or subscripts, table.size)[0][lines]
    for title in titles:
        numbers = _by_case(table, title, line_at)
        distances = _distances(numbers, base)
        order = np.argsort(-distances.max(axis=1), kind="stable")
        differs = cells.varies(table.columns[title], line_at) & distances.any(axis=1)
        order = order[differs[order]]
        leaders = np.sort(np.unique(owners[order], return_index=True)[1])
        for entry in order[leaders[:_MOST_FOR_A_COLUMN]].tolist():
            codes = [(key, key.codes[lines[entry]]) for key in subscripts]
            members = [times.spelled([k.members[c]])[0] for k, c in codes if c != keys.ABSENT]
            furthest = int(distances[entry].argmax())
            yield Difference(
                f"{table.title}: {table.style(title).heading(title)}",
                ", ".join(members),
                str(case.members[furthest]),
                numbers[entry, base],
                numbers[entry, furthest],
            )


def largest_table(kind: str, found: list[Difference], base: str) -> Table:
    def key(name: str, texts: list[str]) -> Subscript:
        code_of = {text: code for code, text in enumerate(dict.fromkeys(texts))}
        return Subscript(name, list(code_of), np.array([code_of[text] for text in texts]))

    before, after = np.array([(each.in_base, each.in_case) for each in found]).T
    subscripts = (
        key("measure", [d.measure for d in found]),
        key("entry", [d.entry for d in found]),
    )
    columns = {
        "change": Cells(after - before),
        "from": Cells(before),
        "to": Cells(after),
        "in case": cells.from_texts([each.case for each in found]),
    }
    note = (
        f"Changes are from {base} to the case that differs most. Each measure has up to "
        f"{_MOST_FOR_A_COLUMN} entries, and a unit that has many gives only its largest."
    )
    title = f"Largest differences in {kind}"
    return Table(title, len(found), subscripts, columns, note=note, automatic=True)


def largest_first(table: Table, title: str, base: int) -> Table:
    groups, line_at = lines_by_case(table)
    sizes = _distances(_by_case(table, title, line_at), base).max(axis=1)
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return selected(table, stable_order(ranks[groups]))
