"""What differs in meaning between two models, whatever their order, layout or format."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from mpsgen.arguments import checked
from mpsgen.errors import MpsgenError, counted
from mpsgen.inspection.comparison import Batch, Comparison, Value
from mpsgen.model import Model, family_numbers
from mpsgen.naming import prefix_families
from mpsgen.progress import stage

_WORDS = {
    "only_in_a": "only in A",
    "only_in_b": "only in B",
    "row_lower": "lower bound",
    "row_upper": "upper bound",
    "lower": "lower bound",
    "upper": "upper bound",
    "sos": "special ordered set",
    "row_role": "role",
}
_SHOWN_FAMILIES = 40


class Difference(NamedTuple):
    kind: str
    row: str | None
    column: str | None
    a: Value
    b: Value
    """What each model has there; None where it has nothing."""


class FamilyCount(NamedTuple):
    axis: str
    """`rows`, `columns`, or `model` for what belongs to neither."""
    family: str | None
    kind: str
    differences: int


class _Differences(NamedTuple):
    total: int
    """How many differences there are; 0 if the models mean the same."""
    summary: tuple[FamilyCount, ...]
    """For each family, how many differences of each kind it has."""
    differences: tuple[Difference, ...]
    """The differences themselves, up to `limit` of each kind."""


class Diff(_Differences):
    """The differences between two models, as `diff` returns them. It prints as the command does."""

    _between = "A and B"
    _families: int | None = _SHOWN_FAMILIES

    def __repr__(self) -> str:
        if not self.total:
            return "no differences"
        heading = f"{counted(self.total, 'difference')} between {self._between}"
        return "\n".join([heading, *_lines(self, self._families)])

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        listed = [d._replace(a=_json_value(d.a), b=_json_value(d.b)) for d in self.differences]
        return {
            "total": self.total,
            "summary": [line._asdict() for line in self.summary],
            "differences": [difference._asdict() for difference in listed],
        }


@checked
def diff(a: Model, b: Model, *, tolerance: float | None = None, limit: int | None = 20) -> Diff:
    """Compare two models. Rows and columns pair up by name.

    Numbers agree within `tolerance`, which is relative, or absolute below 1. By default they agree
    within 1e-9 relative or the rounding of fixed format. `limit` is how many differences of each
    kind are listed; the summary counts them all.
    """
    if tolerance is not None and not 0 <= tolerance < math.inf:
        raise MpsgenError(f"the tolerance is {tolerance}", hint="give 0 or more, such as 1e-6")
    with stage("comparing"):
        batches = [batch for batch in Comparison(a, b, tolerance).batches() if batch.size]
        if not batches:
            return Diff(0, (), ())
        total = sum(batch.size for batch in batches)
        found = Diff(total, _summary(batches, (a, b)), tuple(_listed(batches, (a, b), limit)))
    found._between = f"A ({a.source or a.name}) and B ({b.source or b.name})"
    found._families = None if limit is None else _SHOWN_FAMILIES
    return found


def _summary(batches: list[Batch], models: tuple[Model, Model]) -> tuple[FamilyCount, ...]:
    families = {side: prefix_families(models[side]) for side in {batch.side for batch in batches}}
    groups: dict[tuple[str, str | None], list[FamilyCount]] = {}
    for batch in batches:
        model = models[batch.side]
        kind = f"only_in_{'ab'[batch.side]}" if batch.kind in ("row", "column") else batch.kind
        tally: list[tuple[str, str | None, int]] = [("model", None, batch.size)]
        for axis, size, positions, known in (
            ("columns", len(model.columns), batch.columns, families[batch.side][1]),
            ("rows", len(model.rows), batch.rows, families[batch.side][0]),
        ):
            if positions is not None:
                counts = np.bincount(family_numbers(known, size)[positions] + 1)
                names = [None, *(family.name for family in known)]
                tally = [(axis, names[f], int(counts[f])) for f in np.flatnonzero(counts)]
        for axis, name, count in tally:
            groups.setdefault((axis, name), []).append(FamilyCount(axis, name, kind, count))
    lines = [line for group in groups.values() for line in group]
    return tuple(sorted(lines, key=lambda line: ["model", "rows", "columns"].index(line.axis)))


def _listed(
    batches: list[Batch], models: tuple[Model, Model], limit: int | None
) -> Iterator[Difference]:
    for batch in batches:
        rows, columns = models[batch.side].rows.label, models[batch.side].columns.label
        for k in range(batch.size)[:limit]:
            row = None if batch.rows is None else rows(batch.rows[k])
            column = None if batch.columns is None else columns(batch.columns[k])
            if batch.partners is not None:
                column = f"{column}*{columns(batch.partners[k])}"
            yield Difference(batch.kind, row, column, *batch.values(k))


def _json_value(value: Value) -> Value:
    """An infinite bound is no bound."""
    return None if isinstance(value, float) and math.isinf(value) else value


def _words(kind: str) -> str:
    return _WORDS.get(kind, kind.replace("_", " "))


def _lines(diff: Diff, limit: int | None) -> Iterator[str]:
    families = [
        (
            f"{axis} {family}" if family else axis if axis == "model" else f"other {axis}",
            ", ".join(f"{_words(line.kind)}: {line.differences:,}" for line in lines),
        )
        for (axis, family), lines in groupby(diff.summary, lambda line: line[:2])
    ]
    width = max(len(name) for name, _ in families[:limit])
    yield from (f"  {name:<{width}}  {counts}" for name, counts in families[:limit])
    if hidden := len(families) - len(families[:limit]):
        yield f"  ... and {hidden:,} more families"
    yield ""
    yield from map(_described, diff.differences)
    if hidden := diff.total - len(diff.differences):
        yield f"... and {hidden:,} more; --all lists them"


def _described(difference: Difference) -> str:
    kind, row, column, a, b = difference
    if kind in ("row", "column"):
        return f"{kind} {row or column}: only in {'A' if a else 'B'}"
    if kind in ("row_lower", "row_upper"):  # a file may give a row and a column the same name
        row = f"row {row}"
    subject = " in ".join(filter(None, [column, row]))
    texts = [_value_text(value, 12) for value in (a, b)]
    if texts[0] == texts[1]:
        texts = [_value_text(value, 17) for value in (a, b)]
    return f"{_words(kind)}{f' of {subject}' if subject else ''}: {texts[0]} -> {texts[1]}"


def _value_text(value: Value, digits: int) -> str:
    return f"{value + 0.0:.{digits}g}" if isinstance(value, float) else value or "none"
