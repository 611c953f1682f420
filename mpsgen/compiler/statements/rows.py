"""`row` and the objective."""

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.linear_forms import linear
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import Linear, Terms, is_uniform, uniform
from mpsgen.compiler.run.values import ObjectiveValues, RowValues
from mpsgen.compiler.statements import sides
from mpsgen.compiler.statements.heading import expanded
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st

_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_TOLERANCE = 1e-9
_ROUNDING = 1e-13


def evaluate_objective(
    ev: Evaluator, statement: st.ObjectiveStatement, objective: ObjectiveValues
) -> Linear:
    with expanded(ev, "the objective", objective, ex.Domain([])) as frame:
        terms = linear(ev, statement.body, frame)
    if not np.isfinite(terms.constant[0]):
        hint = statement.body.hint("infinite term")
        raise statement.body.error("the objective's constant is infinite", hint)
    objective.maximize, objective.within = statement.maximize, statement.within
    return terms


def evaluate_rows(
    ev: Evaluator, statement: st.RowStatement, rows: RowValues
) -> tuple[RowValues, list[Terms]]:
    """The rows as the model has them, with their limits, and the terms of those that have one."""
    with expanded(ev, "row", rows, statement.domain) as frame:
        if len(statement.sides) == 3 and any(side.linear for side in statement.sides[::2]):
            rows, blocks = _chain(ev, statement, frame, rows)
        else:
            build = _ranged if len(statement.sides) == 3 else _one_sided
            blocks = build(ev, statement, frame, rows)
            if statement.switch is not None:
                is_two_sided = len(statement.sides) == 3 or statement.relation == "="
                rows, blocks = sides.of_plain_rows(ev, rows, blocks, is_two_sided)
        impossible = ~((rows.lower < np.inf) & (rows.upper > -np.inf))
        if impossible.any():
            impossible = impossible[::2] | impossible[1::2] if rows.is_split else impossible
            message = "the row's bound is an infinity that cannot be met, or is not a number (NaN)"
            hint = statement.name.hint("infinite limit")
            raise ev.context.fault(statement.sides[-1], message, hint, frame, impossible)
        if statement.switch is not None:
            sides.add_switches(ev, statement.switch, frame, rows)
    rows.pattern = statement.pattern
    rows.is_kept = np.isfinite(rows.lower) | np.isfinite(rows.upper)
    if rows.is_kept.all():
        return rows, blocks
    rows.unlimited = Linear(np.zeros(rows.keys.size), _only(blocks, ~rows.is_kept))
    return rows, _only(blocks, rows.is_kept)


def _only(blocks: list[Terms], chosen: Bools) -> list[Terms]:
    return [block.take(chosen[block.rows]) for block in blocks]


def _tolerance(*constants: Floats) -> Floats | float:
    sizes = [np.abs(constant) for constant in constants if not is_uniform(constant, 0)]
    if not sizes:
        return _TOLERANCE
    largest: Floats = np.maximum.reduce([np.where(np.isinf(size), 0, size) for size in sizes])
    return _TOLERANCE + _ROUNDING * largest


def _one_sided(
    ev: Evaluator, statement: st.RowStatement, frame: Frame, rows: RowValues
) -> list[Terms]:
    left, right = (linear(ev, side, frame) for side in statement.sides)
    relation = statement.relation
    if statement.sides[1].linear and not statement.sides[0].linear:
        left, right, relation = right, left, _MIRRORED[relation]
    limit = uniform(0, frame.size)
    if not (is_uniform(left.constant, 0) and is_uniform(right.constant, 0)):
        limit = right.constant - left.constant + 0.0  # adding 0 turns -0 into 0
    rows.lower = uniform(-np.inf, frame.size) if relation == "<=" else limit
    rows.upper = uniform(np.inf, frame.size) if relation == ">=" else limit
    rows.tolerance = _tolerance(left.constant, right.constant)
    return [*left.blocks, *right.negated().blocks]


def _chain(
    ev: Evaluator, statement: st.RowStatement, frame: Frame, rows: RowValues
) -> tuple[RowValues, list[Terms]]:
    rising = statement.sides[:: 1 if statement.relation == "<=" else -1]
    low, middle, high = (linear(ev, side, frame) for side in rising)
    rows.tolerance = _tolerance(low.constant, middle.constant, high.constant)
    return sides.split(ev, rows, middle, middle.minus(low), middle.minus(high))


def _ranged(
    ev: Evaluator, statement: st.RowStatement, frame: Frame, rows: RowValues
) -> list[Terms]:
    low_side, body, high_side = statement.sides[:: 1 if statement.relation == "<=" else -1]
    low, middle, high = (
        ev.number(low_side, frame),
        linear(ev, body, frame),
        ev.number(high_side, frame),
    )
    if (crossed := low > high).any():
        row = crossed.argmax()
        message = f"the lower bound {low[row]:.15g} is above the upper bound {high[row]:.15g}"
        raise ev.context.fault(low_side, message, "correct the limits", frame, crossed)
    rows.lower, rows.upper = low - middle.constant + 0.0, high - middle.constant + 0.0
    rows.tolerance = _tolerance(low, middle.constant, high)
    return list(middle.blocks)
