"""Constraints and objectives as glpsol forms them: the left side less the right, however empty."""

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.compiler.assembly.matrix import Assembly
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.linear_forms import linear
from mpsgen.compiler.relational.linear import Linear, uniform
from mpsgen.compiler.run.values import ObjectiveValues, RowValues
from mpsgen.compiler.statements.heading import expanded
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.suffixes import LARGEST
from mpsgen.program import symbols as sym


def add_constraint(ev: Evaluator, statement: st.Constrain, assembly: Assembly) -> None:
    _, symbol, sides, relation = statement
    rows = ev.values_of(symbol, RowValues)
    with expanded(ev, "constraint", rows, symbol.domain) as frame:
        if len(sides) == 3:
            low, body, high = (
                linear(ev, s, frame) for s in sides[:: 1 if relation == "<=" else -1]
            )
            blocks = list(body.blocks)
            rows.lower, rows.upper = _less(low, body), _less(high, body)
        else:
            left, right = (linear(ev, side, frame) for side in sides)
            blocks, limit = [*left.blocks, *right.negated().blocks], _less(right, left)
            rows.lower = uniform(-np.inf, frame.size) if relation == "<=" else limit
            rows.upper = uniform(np.inf, frame.size) if relation == ">=" else limit
        if (impossible := ~((rows.lower < np.inf) & (rows.upper > -np.inf))).any():
            message = "the constraint's limit is an infinity that nothing can meet"
            hint = "Infinity may only stand for no limit, as in x <= Infinity"
            raise ev.context.fault(sides[-1], message, hint, frame, impossible)
    assembly.add_rows(rows, blocks)
    rows.positions = range(rows.first, rows.first + frame.size)


def _less(one: Linear, other: Linear) -> Floats:
    limit = one.constant - other.constant + 0.0  # adding 0 turns -0 into 0
    limit[np.abs(limit) >= LARGEST] *= np.inf
    return limit


def add_objective(ev: Evaluator, statement: st.Optimise, assembly: Assembly) -> None:
    """The model's first entry of an objective is optimised. Any other is a row with no limits."""
    _, symbol, maximize, body = statement
    goal = ev.values_of(symbol, RowValues)
    with expanded(ev, "objective", goal, symbol.domain) as frame:
        constant, blocks = linear(ev, body, frame)
    goal.lower, goal.upper = uniform(-np.inf, frame.size), uniform(np.inf, frame.size)
    rows = goal
    optimised = int(not assembly.goals and frame.size > 0)
    if optimised or frame.size == 1:  # `--objective` may choose a later one
        objective = ObjectiveValues(sym.Objective(goal.name, symbol.span))
        objective.maximize, objective.is_ranked = maximize, bool(optimised)
        first = blocks if frame.size == 1 else [block.take(block.rows == 0) for block in blocks]
        assembly.add_objective(objective, Linear(constant[:1], first))
    if optimised:
        goal.positions = [-1]
        if frame.size == 1:
            return
        rows = RowValues(symbol)
        rows.keys = goal.keys.take(np.arange(1, frame.size))
        rows.lower, rows.upper = goal.lower[1:], goal.upper[1:]
        blocks = [block._replace(rows=block.rows - 1).take(block.rows > 0) for block in blocks]
    assembly.add_rows(rows, blocks)
    goal.positions = [-1] * optimised + list(range(rows.first, rows.first + rows.keys.size))
