"""Charts that run across the cases."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mpsgen.model import Member, Subscript
from reportgen.tables import keys
from reportgen.tables.table import Table

Swept = Mapping[str, Mapping[str, Member]]
"""For each case, the values of the swept parameters."""


def charted(table: Table, column: str, swept: Swept) -> Table:
    """Draw a column of a table whose last subscript is the case.

    A swept number is the axis, to scale. What else sets the cases apart makes series or panels.
    """
    *units, case = table.subscripts
    names = list(map(str, case.members))
    axis = _axis([swept.get(name, {}) for name in names])
    if axis is None:
        drawn = replace(table, across=None, chart="bar", charted=column)
        return replace(table, chart="bar", charted=column, drawn_as=drawn)
    values = [swept[name][axis] for name in names]
    rest = [
        f",{name},".replace(f",{axis}={value},", ",").strip(",")
        for name, value in zip(names, values, strict=True)
    ]
    others = [_key("case", list(rest), case)] if len(set(rest)) > 1 else []
    subscripts = (*others, *units, _key(axis, values, case))
    drawn = replace(table, subscripts=subscripts, across=None, chart="line", charted=column)
    return replace(table, chart="line", charted=column, drawn_as=drawn)


def _axis(settings: list[Mapping[str, Member]]) -> str | None:
    """The numeric parameter that has the most values."""
    values = {name: list({each[name] for each in settings}) for name in settings[0]}
    numeric = [
        name
        for name, own in values.items()
        if len(own) > 1 and keys.is_numeric(own) and np.isfinite(np.array(own, float)).all()
    ]
    return max(numeric, key=lambda name: len(values[name]), default=None)


def _key(name: str, by_case: list[Member], case: Subscript) -> Subscript:
    code_of = {member: code for code, member in enumerate(dict.fromkeys(by_case))}
    return Subscript(name, list(code_of), np.array([code_of[m] for m in by_case])[case.codes])
