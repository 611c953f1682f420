"""A table for each family of rows or columns, keyed by its subscripts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.model import Axis, Cells, Family, Subscript
from reportgen.building.measures import ACTIVITY, DUAL, VALUE, Measures
from reportgen.tables.cells import NOISE
from reportgen.tables.table import Table, in_reading_order


class Side(NamedTuple):
    """A model's rows, or its columns, with the families that their names fall into."""

    noun: str
    """`rows` or `columns`."""
    axis: Axis
    families: Sequence[Family]


def family_table(family: Family, measures: Measures) -> Table:
    """One family in its own order. Preset entries have a value and nothing else."""
    if VALUE in measures and family.with_presets is not None:
        family = family.with_presets
    columns = {
        title: Cells(_picked(numbers, family, presets=title == VALUE))
        for title, numbers in measures.items()
    }
    return _automatic(Table(family.name, len(family), family.subscripts, columns))


def _picked(numbers: Floats, family: Family, *, presets: bool) -> Floats:
    positions = family.positions
    if isinstance(positions, range):
        return numbers[positions.start : positions.stop]
    picked = np.full(len(positions), np.nan)
    is_column = positions >= 0
    picked[is_column] = numbers[positions[is_column]]
    if presets and family.preset_values is not None:
        picked[~is_column] = family.preset_values[~is_column]
    return picked


def _automatic(table: Table) -> Table:
    return replace(
        table,
        automatic=True,
        zeros=zero_lines(table),
        ranked_by=DUAL if DUAL in table.columns else None,
    )


def zero_lines(table: Table) -> Bools | None:
    """A column is zero if its value is, and a row if both its activity and its dual are."""
    telling = [table.columns[title] for title in (VALUE, ACTIVITY, DUAL) if title in table.columns]
    if not telling:
        return None
    zeros: Bools = np.logical_and.reduce([np.abs(column.numbers) < NOISE for column in telling])
    return zeros


def side_tables(side: Side, measures: Measures, skip: Sequence[Family] = ()) -> list[Table]:
    """Each family but helpers and those to `skip`; the single entries; names that fit no family."""
    families = [family for family in side.families if family not in skip and not family.helper]
    tables = [in_reading_order(family_table(f, measures)) for f in families if f.subscripts]
    tables.append(_singles(side.noun, [f for f in families if not f.subscripts], measures))
    tables.append(_unmatched(side, measures))
    return [table for table in tables if table.size]


def _named(title: str, names: Sequence[str], columns: dict[str, Cells]) -> Table:
    return Table(title, len(names), (Subscript("name", names, np.arange(len(names))),), columns)


def _singles(noun: str, families: Sequence[Family], measures: Measures) -> Table:
    tables = [table for family in families if (table := family_table(family, measures)).size]
    columns = {
        title: Cells(np.array([table.columns[title].numbers[0] for table in tables]))
        for title in measures
    }
    return _automatic(_named(f"Single {noun}", [table.title for table in tables], columns))


def _unmatched(side: Side, measures: Measures) -> Table:
    positions = _outside_families(side)
    given = side.axis.names
    names = [] if given is None else [n.decode(errors="replace") for n in given[positions].tolist()]
    columns = {title: Cells(numbers[positions]) for title, numbers in measures.items()}
    if len(positions) == len(side.axis):
        return _automatic(_named(side.noun.capitalize(), names, columns))
    # Zeros are kept here: a name in this table may be the sign of a wrong pattern.
    table = _named(f"Other {side.noun}", names, columns)
    return replace(table, automatic=True, note="These names fit no pattern.")


def _outside_families(side: Side) -> Ints:
    if sum(map(len, side.families)) == len(side.axis):
        return np.empty(0, np.int64)
    outside = np.ones(len(side.axis), bool)
    for family in side.families:
        outside[family.indices] = False
    return np.flatnonzero(outside)
