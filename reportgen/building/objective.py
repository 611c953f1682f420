"""What the objective is made of: each family's part, and the penalties of soft rows."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.model import Cells, Family, Model, Subscript, totals
from mpsgen.model.algebra import quadratic_terms
from reportgen.tables.cells import NOISE
from reportgen.tables.table import Table


def objective_parts(model: Model, values: Floats, families: Sequence[Family]) -> dict[str, float]:
    """By family, largest first. A product of two columns counts half for each."""
    terms, is_costed = model.cost * values, model.cost != 0
    if (quadratic := model.quadratic_objective) is not None:
        halves = quadratic_terms(quadratic, values) / 2
        for columns in (quadratic.first, quadratic.second):
            terms += totals(columns, halves, len(terms))
            is_costed[columns] = True
    groups = [(_as_written(family), family.indices) for family in families]
    if model.soft_rows is not None:
        groups.insert(0, ("soft rows", model.soft_rows.columns))
    groups.append(("other columns" if families else "columns", np.arange(len(terms))))
    parts = {"the constant": model.constant} if model.constant else {}
    for name, columns in groups:
        if len(own := columns[is_costed[columns]]):
            parts[name] = parts.get(name, 0.0) + float(terms[own].sum())
            is_costed[own] = False
    return dict(sorted(parts.items(), key=lambda part: -abs(part[1])))


def _as_written(family: Family) -> str:
    """A helper such as `paid.piecewise` counts for the statement that it serves."""
    return family.name.partition(".")[0] if family.helper else family.name


def soft_rows_tables(model: Model, values: Floats) -> list[Table]:
    """One table of the soft rows that are violated, dearest first, if any is."""
    if model.soft_rows is None:
        return []
    rows, columns, prices = model.soft_rows
    amounts = totals(rows, values[columns], len(model.rows))
    penalties = totals(rows, prices * values[columns], len(model.rows))
    violated = np.flatnonzero(amounts > NOISE)
    if not len(violated):
        return []
    violated = violated[np.argsort(-penalties[violated], kind="stable")]
    names = Subscript("row", model.rows.labels(violated), np.arange(len(violated)))
    measures = {"violation": Cells(amounts[violated]), "penalty": Cells(penalties[violated])}
    return [Table("Soft rows violated", len(violated), (names,), measures, automatic=True)]
