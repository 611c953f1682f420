"""A model's sizes, families and ranges of values."""

from typing import Any

from mpsgen.model import Model


def counts(model: Model) -> dict[str, Any]:
    """The JSON keys that `info` and `compile` share."""
    return {
        "rows": len(model.rows),
        "columns": len(model.columns),
        "nonzeros": len(model.coefficients),
        "integers": int(model.integer.sum()),
        "families": {
            "rows": {family.name: len(family) for family in model.rows.families},
            "columns": {family.name: len(family) for family in model.columns.families},
        },
    }
