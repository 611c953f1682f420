"""What the variables' bounds say of an expression. Every big constant comes from here."""

from collections.abc import Callable, Sequence

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.arrays.groups import joined
from mpsgen.compiler.relational.linear import FIRST_CALL, Linear, Terms, slots, sums_by
from mpsgen.compiler.run.calls import Calls
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import VariableValues
from mpsgen.errors import MpsgenError
from mpsgen.program.source import Span

_INFINITE = 1e20
"""Solvers take a bound from here on for none."""


class Bounds:
    """The least and greatest value of each variable's entry and of each call."""

    def __init__(
        self, context: Context, variables: Sequence[VariableValues], is_held: Bools
    ) -> None:
        """`is_held` marks the calls whose argument always stays on its curve."""
        self._context, self._variables, self.is_held = context, list(variables), is_held
        blank = np.zeros(context.calls.count)
        lowers = [np.where(v.semicontinuous, np.minimum(v.lower, 0), v.lower) for v in variables]
        uppers = [np.where(v.semicontinuous, np.maximum(v.upper, 0), v.upper) for v in variables]
        self._lower, self._upper = (joined([*side, blank], np.float64) for side in (lowers, uppers))
        self._lower[self._lower <= -_INFINITE] = -np.inf
        self._upper[self._upper >= _INFINITE] = np.inf
        for calls in context.calls.batches:
            if calls.site.function != "product":
                at = slots(calls.entries)
                self._lower[at], self._upper[at] = self._worked_out(calls)

    def _worked_out(self, calls: Calls) -> tuple[Floats, Floats]:
        applied = calls.applied
        if applied.curves is not None:
            return applied.curves.between(*self.argument_range(calls)).heights()
        low, high = map(applied.to, self.span(calls.arguments.whole()))
        if applied.function == "abs":
            low = np.maximum(low, 0)
        return (low, high) if applied.sign > 0 else (high, low)

    def of(self, calls: Calls) -> tuple[Floats, Floats]:
        return self._lower[slots(calls.entries)], self._upper[slots(calls.entries)]

    def argument_range(self, calls: Calls) -> tuple[Floats, Floats]:
        """Where the argument of each `piecewise` can be."""
        assert calls.applied.curves is not None
        ends, is_held = calls.applied.curves.ends, self.is_held[calls.numbers]
        low, high = (
            np.where(is_held | np.isinf(side), np.clip(side, *ends), side)
            for side in self.span(calls.arguments.whole())
        )
        return low, np.maximum(low, high)

    def _greatest(self, terms: Terms) -> Floats:
        at, sizes = slots(terms.variables), terms.coefficients
        return np.where(sizes > 0, self._upper[at], np.where(sizes < 0, self._lower[at], 0)) * sizes

    def highest(self, linear: Linear) -> Floats:
        total = linear.constant
        for terms in linear.blocks:
            total = total + sums_by(terms.rows, self._greatest(terms), len(total))
        return total

    def span(self, linear: Linear) -> tuple[Floats, Floats]:
        return -self.highest(linear.negated()), self.highest(linear)

    def required(
        self, linear: Linear, node: Span, fault: Callable[[str, str | None, Bools], MpsgenError]
    ) -> Floats:
        """`highest`, or an error that names the variable that lacks a bound."""
        highest = self.highest(linear)
        if not (endless := np.isinf(highest)).any():
            return highest
        row = endless.argmax()
        entry, rises = self._culprit([terms.take(terms.rows == row) for terms in linear.blocks])
        variable = next(each for each in self._variables if entry < each.first + each.keys.size)
        label = self._context.label(variable.name, variable.keys, entry - variable.first)
        name = variable.name
        if variable.axis is not None:
            name = label = variable.axis.label(entry)
        side, sign = ("an upper", "<=") if rises else ("a lower", ">=")
        line = node.line_of(variable.place)
        hint = node.hint("missing bound", name=name, sign=sign, line=line)
        raise fault(f"needs {side} bound on {label}", hint, endless)

    def _culprit(self, blocks: Sequence[Terms]) -> tuple[int, bool]:
        """The entry that lets these terms grow without end, and whether it does so by rising."""
        while True:
            terms = Terms(*map(np.concatenate, zip(*blocks, strict=True)))
            at = self._greatest(terms).argmax()
            entry, rises = int(terms.variables[at]), bool(terms.coefficients[at] > 0)
            if entry < FIRST_CALL:
                return entry, rises
            calls = next(c for c in self._context.calls.batches if entry in c.entries)
            arguments = calls.take(np.flatnonzero(calls.entries == entry)).arguments.whole()
            is_direct = rises == (calls.applied.sign > 0)
            blocks = (arguments if is_direct else arguments.negated()).blocks
