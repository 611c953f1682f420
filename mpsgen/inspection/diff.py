"""What differs in meaning between two models, whatever their order, layout or format."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mpsgen.errors import MpsgenError
from mpsgen.inspection.comparison import Batch, Comparison, Value
from mpsgen.inspection.families import shown_families
from mpsgen.inspection.labels import Labels, family_numbers
from mpsgen.model import Model
from mpsgen.progress import stage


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


class Diff(NamedTuple):
    total: int
    """How many differences there are; 0 if the models mean the same."""
    summary: tuple[FamilyCount, ...]
    differences: tuple[Difference, ...]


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
        return Diff(total, _summary(batches, (a, b)), tuple(_listed(batches, (a, b), limit)))


def _summary(batches: list[Batch], models: tuple[Model, Model]) -> tuple[FamilyCount, ...]:
    families = {side: shown_families(models[side]) for side in {batch.side for batch in batches}}
    groups: dict[tuple[str, str | None], list[FamilyCount]] = {}
    for batch in batches:
        model = models[batch.side]
        kind = f"only_in_{'ab'[batch.side]}" if batch.kind in ("row", "column") else batch.kind
        counted: list[tuple[str, str | None, int]] = [("model", None, batch.size)]
        for axis, size, positions, known in (
            ("columns", len(model.columns), batch.columns, families[batch.side][1]),
            ("rows", len(model.rows), batch.rows, families[batch.side][0]),
        ):
            if positions is not None:
                counts = np.bincount(family_numbers(known, size)[positions] + 1)
                names = [None, *(family.name for family in known)]
                counted = [(axis, names[f], int(counts[f])) for f in np.flatnonzero(counts)]
        for axis, name, count in counted:
            groups.setdefault((axis, name), []).append(FamilyCount(axis, name, kind, count))
    lines = [line for group in groups.values() for line in group]
    return tuple(sorted(lines, key=lambda line: ["model", "rows", "columns"].index(line.axis)))


def _listed(
    batches: list[Batch], models: tuple[Model, Model], limit: int | None
) -> Iterator[Difference]:
    labels = [(Labels(model.rows), Labels(model.columns)) for model in models]
    for batch in batches:
        rows, columns = labels[batch.side]
        for k in range(batch.size)[:limit]:
            row = None if batch.rows is None else rows[batch.rows[k]]
            column = None if batch.columns is None else columns[batch.columns[k]]
            if batch.partners is not None:
                column = f"{column}*{columns[batch.partners[k]]}"
            yield Difference(batch.kind, row, column, *batch.values(k))
