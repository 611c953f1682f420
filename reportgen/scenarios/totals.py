"""A compared table in brief: one figure for each unit and case."""

from dataclasses import replace

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.model import Cells, ColumnStyle
from reportgen.scenarios.measures import dual_columns
from reportgen.tables import cells, keys
from reportgen.tables.table import Table

_MOST_CASES_ACROSS = 6


def totals_by_unit(whole: Table, units: list[int], titles: list[str]) -> Table | None:
    """Every line of a stacked table counts, whether or not it differs.

    None if there is nothing to add up, or if no total differs.
    """
    *subscripts, case = whole.subscripts
    headings = keys.headings(subscripts)
    over = [s for s, key in enumerate(subscripts) if s not in units and len(key.members) > 1]
    # A deck that asks for some totals has said which of its columns add up.
    titles = [title for title in titles if whole.style(title).totals] or titles
    if not over or not titles:
        return None
    kept = [subscripts[s]._replace(label=headings[s]) for s in units]
    groups, firsts = keys.grouped(kept, whole.size)
    count = len(case.members)
    slots, size = groups * count + case.codes, len(firsts) * count
    averaged = {*dual_columns(whole), *whole.mean_columns}
    columns, styles = {}, {}
    for title in titles:
        style = whole.style(title)
        is_mean = not style.totals and (title in averaged or _is_rate(style))
        name = f"{'mean' if is_mean else 'total'} {title}"
        columns[name] = _combined(whole.columns[title], slots, size, is_mean=is_mean)
        styles[name] = style._replace(totals=())
    line_at = np.arange(size).reshape(-1, count)
    columns = {name: c for name, c in columns.items() if cells.varies(c, line_at).any()}
    if not columns:
        return None
    kind = "means" if all(name.startswith("mean") for name in columns) else "totals"
    by = f" by {', '.join(headings[s] for s in units)}" if units else ""
    spans = " and ".join(f"{len(subscripts[s].members):,} values of {headings[s]}" for s in over)
    is_zero = [~(np.abs(column.numbers) >= cells.NOISE) for column in columns.values()]
    # Many cases have long names, which fit better down the page than across it.
    is_turned = len(kept) == 1 and len(firsts) < count > _MOST_CASES_ACROSS
    return replace(
        whole,
        across=kept[0].name if is_turned else whole.across,
        title=f"{whole.title}: {kind}{by}",
        size=size,
        subscripts=(
            *(keys.taken(key, np.repeat(firsts, count)) for key in kept),
            case._replace(codes=np.tile(np.arange(count), len(firsts))),
        ),
        columns=columns,
        styles=styles,
        zeros=np.logical_and.reduce(is_zero),
        differences_only=False,
        dual_columns=(),
        note=f"Taken over {spans}, each counting equally. {whole.note}".strip(),
    )


def _is_rate(style: ColumnStyle) -> bool:
    """A percentage, or a figure per unit, makes no sense added up."""
    unit = f" {style.unit}{style.format.after if style.format else ''}"
    return any(sign in unit for sign in ("%", "/", " per "))


def _combined(column: Cells, slots: Ints, size: int, *, is_mean: bool) -> Cells:
    """A case that has no lines for a unit has a total of zero, and no mean."""
    known = ~np.isnan(column.numbers)
    sums = np.bincount(slots[known], column.numbers[known], size).astype(float)
    if not is_mean:
        return Cells(sums)
    counts = np.bincount(slots[known], minlength=size)
    return Cells(np.where(counts > 0, sums / np.maximum(counts, 1), np.nan))
