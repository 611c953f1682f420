"""A model as a notebook shows it: its size, objectives, changes and families."""

from mpsgen.model.changes import change_lines
from mpsgen.model.families import Axis, entry_label
from mpsgen.model.model import Model
from mpsgen.model.objectives import objectives_of
from mpsgen.notebook import html_block, html_lines, html_table


def model_html(model: Model) -> str:
    size = (
        f"Rows: {len(model.rows):,}. Columns: {len(model.columns):,} "
        f"({model.integer.sum():,} integer). Nonzeros: {len(model.coefficients):,}."
    )
    ranked = ", then ".join(
        f"{'maximize' if each.maximize else 'minimize'} {each.name}"
        for each in objectives_of(model)
        if each.is_ranked
    )
    return html_block(
        f"Model {model.name}",
        html_lines([size, f"Objective: {ranked}", *change_lines(model.changes)]),
        _families("variable", "columns", model.columns),
        _families("constraint", "rows", model.rows),
    )


def _families(kind: str, unit: str, axis: Axis) -> str:
    rows = [
        (entry_label(family.name, [each.name for each in family.subscripts]), f"{len(family):,}")
        for family in axis.families
        if not family.helper
    ]
    if helpers := sum(len(family) for family in axis.families if family.helper):
        rows.append(("(added for functions)", f"{helpers:,}"))
    return html_table([(kind, unit), *rows], len(rows))
