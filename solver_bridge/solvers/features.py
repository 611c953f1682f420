"""Refusing, by name, what a solver would ignore or misread."""

from collections.abc import Iterator

from mpsgen.errors import MpsgenError
from mpsgen.model import Model, place_of
from solver_bridge import solvers
from solver_bridge.derived_models import is_discrete


def features(model: Model) -> Iterator[tuple[str, str]]:
    """What the model has beyond a mixed-integer linear one, each with the name of an instance."""
    if model.special_ordered_sets:
        yield solvers.SOS, model.special_ordered_sets[0].name
    if model.indicators:
        yield solvers.INDICATORS, model.rows.label(model.indicators[0].row)
    if model.quadratic_rows:
        yield solvers.QUADRATIC_ROWS, model.rows.label(min(model.quadratic_rows))
    if model.quadratic_objective is not None:
        kind = solvers.INTEGER_QUADRATIC if is_discrete(model) else solvers.QUADRATIC
        yield kind, model.objective_name


def require_features(model: Model, solver: str) -> None:
    needed = dict(features(model))
    if (whole := model.integer | model.semicontinuous).any():
        needed[solvers.INTEGERS] = model.columns.label(int(whole.argmax()))
    for feature, name in needed.items():
        if feature not in solvers.SOLVERS[solver]:
            able = [other for other, takes in solvers.SOLVERS.items() if needed.keys() <= {*takes}]
            raise MpsgenError(
                f"{solver} cannot take {feature} ({name})",
                place_of(model),
                f"use --solver with one of: {', '.join(able)}",
            )
