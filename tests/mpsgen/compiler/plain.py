"""A `Model` as dicts, to compare with what a hand or the naive evaluator works out."""


def keys_of(axis):
    return [(family.name, family.key(n)) for family in axis.families for n in range(len(family))]


def rows_of(model, column_names=None, row_names=None):
    """`{row: (lower, {column: coefficient}, upper)}`, by label unless other names are given."""
    columns = column_names or [model.columns.label(n) for n in range(len(model.columns))]
    rows = row_names or [model.rows.label(n) for n in range(len(model.rows))]
    terms = [{} for _ in rows]
    for position, column in enumerate(columns):
        for at in range(model.starts[position], model.starts[position + 1]):
            terms[model.row_indices[at]][column] = model.coefficients[at]
    limits = zip(model.row_lower, terms, model.row_upper, strict=True)
    return dict(zip(rows, limits, strict=True))
