"""How far an input can move one way before a decision stops being the best, by solving again.

Steps grow until the decision is beaten. The end is then bisected against the solution that beat it,
which with both fixed takes no branching, and a full solve confirms the result.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError
from mpsgen.model import Axis, Model, algebra, objectives_of, value_of
from solver_bridge import Solution
from solver_bridge.derived_models import outer_bounds
from solver_bridge.matching_axes import earlier_positions

_STEPS = (0.01, 0.05, 0.2, 0.5, 1, 2, 5, *(10.0**power for power in range(1, 7)))
"""As multiples of the input's size. One of them takes it to zero, where much changes."""
_DIGITS = 1e-5
_ZERO = 1e-9


class Decision(NamedTuple):
    """A solution's values, with the names by which another model's columns find theirs."""

    columns: Axis
    values: Floats

    def on(self, model: Model) -> Floats:
        """A column that it lacks is zero."""
        return np.append(self.values, 0)[earlier_positions(self.columns, model.columns)]


class End(NamedTuple):
    value: float
    """The last at which the decision is best. Infinite if it always is, and NaN if unknown."""
    beyond: float = math.nan
    """A value just past it."""
    remark: str = ""


class _UndecidedError(Exception):
    """A solve stopped short of a proof."""


class EndSearch:
    """`bind` makes the model for a value, and `select` picks the decision's columns in it."""

    def __init__(
        self,
        decision: Decision,
        bind: Callable[[float], Model],
        select: Callable[[Model], Ints],
        solve: Callable[[Model], Solution],
    ) -> None:
        self._decision, self._bind, self._select, self._solve = decision, bind, select, solve
        self._rival: Decision | None = None
        self._inside = math.nan

    def run(self, start: float, direction: int) -> End:
        self._inside, size = start, abs(start) or 1
        try:
            for step in _STEPS:
                if not self._holds(outside := start + direction * step * size):
                    return self._narrowed(outside, size)
                self._inside = outside
        except _UndecidedError as stop:
            return End(math.nan, remark=f"no change as far as {self._inside:.5g}; then {stop}")
        return End(direction * math.inf, remark=f"no change as far as {self._inside:.3g}")

    def _narrowed(self, outside: float, size: float) -> End:
        def is_close(inside: float, outside: float) -> bool:
            return math.isclose(inside, outside, rel_tol=_DIGITS, abs_tol=_ZERO * size)

        while not is_close(self._inside, outside):
            guess = self._inside
            while not is_close(guess, outside):
                if self._holds(middle := (guess + outside) / 2, quickly=True):
                    guess = middle
                else:
                    outside = middle
            # If the guess fails, a plain halving follows, so that a run of rivals cannot stall it.
            for value in (guess, (self._inside + guess) / 2):
                if is_close(self._inside, outside):
                    break
                if self._holds(value):
                    self._inside = value
                else:
                    outside = value
        end = 0.0 if abs(self._inside) <= 2 * _ZERO * size else self._inside
        return End(float(f"{end:.6g}"), outside)

    def _holds(self, value: float, *, quickly: bool = False) -> bool:
        """Whether the decision is as good as any there, or `quickly`, as good as the last rival."""
        try:
            model = self._bind(value)
        except MpsgenError:
            return False
        chosen = self._select(model)
        kept = self._best(model, chosen, self._decision)
        if kept is None:
            return False
        is_ranked = any(each.is_ranked for each in model.other_objectives)
        if quickly and not is_ranked:
            rival = self._rival and self._best(model, chosen, self._rival)
            return not (rival and _differs(model, kept, rival, only_if_better=True))
        best = self._proven(model)
        if best.values is None:
            return False
        if np.allclose(best.values[chosen], self._decision.on(model)[chosen], 1e-9, 1e-7):
            return True
        if not _differs(model, kept, best, only_if_better=not is_ranked):
            return True
        self._rival = Decision(model.columns, best.values)
        return False

    def _best(self, model: Model, chosen: Ints, decision: Decision) -> Solution | None:
        """The optimum with the decision kept, if there is one."""
        values = decision.on(model)[chosen]
        least, most = (bounds[chosen] for bounds in outer_bounds(model))
        is_on = model.semicontinuous[chosen] & (np.abs(values) > algebra.TOLERANCE)
        least[is_on] = model.column_lower[chosen][is_on]
        most[is_on] = model.column_upper[chosen][is_on]
        if (algebra.slack_of(values, least, most) < -1e-7).any():
            return None
        whole = np.round(values)
        values = np.where(model.integer[chosen] & np.isclose(values, whole, 0, 1e-5), whole, values)
        lower, upper = model.column_lower.copy(), model.column_upper.copy()
        lower[chosen] = upper[chosen] = values
        semicontinuous = model.semicontinuous.copy()
        semicontinuous[chosen] = False
        solution = self._proven(
            replace(model, column_lower=lower, column_upper=upper, semicontinuous=semicontinuous)
        )
        return solution if solution.status == "optimal" else None

    def _proven(self, model: Model) -> Solution:
        try:
            solution = self._solve(model)
        except MpsgenError as refusal:
            raise _UndecidedError(refusal.message) from None
        if solution.reason == "gap":  # as the caller allowed
            return replace(solution, status="optimal")
        if solution.status in ("optimal", "infeasible", "unbounded"):
            return replace(
                solution, values=solution.values if solution.status == "optimal" else None
            )
        if solution.reason == "no_optimum":
            return solution
        note = solution.notes[0] if solution.notes else "The solver gave no answer."
        raise _UndecidedError(note[0].lower() + note[1:].rstrip("."))


def _differs(model: Model, kept: Solution, other: Solution, *, only_if_better: bool) -> bool:
    """Whether the other solution does better, or else differently, in a ranked objective."""
    assert kept.values is not None and other.values is not None
    true = model.true_values or (lambda values: values)
    ours, theirs = true(kept.values), true(other.values)
    for objective in objectives_of(model):
        gain = value_of(objective, theirs) - value_of(objective, ours)
        gain = (gain if objective.maximize else -gain) if only_if_better else abs(gain)
        # Terms on which the two agree cancel, however large they are.
        size = np.abs(objective.cost) @ np.abs(theirs - ours)
        noise = 1e-9 * size + 1e-12 * abs(value_of(objective, ours)) + 1e-9
        if objective.is_ranked and gain > noise:
            return True
    return False
