"""Rows for `piecewise`: the argument and the value are each a sum over the `part`s of the segments.

Where the curve bends the convenient way, the model fills the parts in order by itself. At any other
bend a binary says whether the argument is `past` it: then the parts before are `full`, and
otherwise those after are `empty`.
"""

from collections.abc import Iterator

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.compiler.evaluation.nonlinear import beyond_the_ends
from mpsgen.compiler.reformulation.bounds import Bounds
from mpsgen.compiler.reformulation.helpers import Helpers, family, fault, one_each
from mpsgen.compiler.reformulation.monotonicity import Arrows, Directions, passed_on
from mpsgen.compiler.relational.curves import Curves
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.linear import Linear, Terms
from mpsgen.compiler.run.calls import TOLERANCE, Calls
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import ALWAYS, RowValues, Switches, VariableValues


def _awkward_bends(curves: Curves, directions: Directions) -> Bools:
    bends, (down, up) = curves.bends(), directions.take(curves.owners)
    return (down & (bends < 0)) | (up & (bends > 0))


class Piecewise:
    def __init__(self, context: Context, calls: Calls, bounds: Bounds) -> None:
        assert calls.applied.curves is not None
        self._context, self.calls, self._bounds = context, calls, bounds
        self._curves = calls.applied.curves
        self._stretch = bounds.argument_range(calls)

    def ranges(self, switched: Arrows) -> Iterator[tuple[RowValues, Terms]]:
        """Rows that hold each argument on its curve, while a row that uses the call is on."""
        calls, (first, last) = self.calls, self._curves.ends
        held = np.flatnonzero(self._bounds.is_held[calls.numbers])
        used = KeyIndex([calls.numbers], len(first)).find([switched.heads], len(switched.heads))
        owners = np.append(held, used[used >= 0])
        codes = np.append(np.full(len(held), ALWAYS), switched.tails[used >= 0])
        arguments = calls.arguments.whole()
        is_beyond = (calls.arguments.counts == 0) & ~self._curves.covers(
            arguments.constant, TOLERANCE
        )
        if len(bad := held[is_beyond[held]]):
            message = beyond_the_ends(calls.site.node, arguments.constant, self._curves, bad[0])
            raise fault(self._context, calls, message, "add a point further out", bad)
        low, high = self._bounds.span(arguments)
        for role, limit, strays in [("first", first, low < first), ("last", last, high > last)]:
            if len(chosen := np.flatnonzero(strays[owners])):
                chosen = chosen[np.argsort(owners[chosen], kind="stable")]
                at = owners[chosen]
                rows = family(RowValues, calls, role, at, numbered=bool((at[1:] == at[:-1]).any()))
                constant, (terms,) = calls.arguments.take(at)
                limit, endless = limit[at] - constant + 0.0, np.full(len(at), np.inf)
                rows.lower, rows.upper = (limit, endless) if role == "first" else (-endless, limit)
                rows.switches = Switches(calls.site.node, codes[chosen], calls.site.subject)
                yield rows, terms

    def passes(self) -> Arrows:
        curves = self._curves.between(*self._stretch)
        rises, falls = curves.any(curves.slope > 0), curves.any(curves.slope < 0)
        return passed_on(self.calls, rises | ~falls, falls)

    def limits(self) -> tuple[Floats, Floats]:
        endless = np.full(self.calls.keys.size, np.inf)
        return -endless, endless

    def write(self, helpers: Helpers, directions: Directions) -> None:
        calls, curves = self.calls, self._curves
        # A curve is cut to its argument's bounds to save binaries and shrink their constants.
        # Where it needs none, cutting would only let a part take the dual of such a bound.
        whole = self._bounds.is_held[calls.numbers] & ~curves.any(
            _awkward_bends(curves, directions)
        )
        curves = curves.between(*np.where(whole, curves.ends, self._stretch))
        owners, widths, starts = curves.owners, curves.right - curves.left, curves.starts
        parts = helpers.columns(family(VariableValues, calls, "part", owners), 0 * widths, widths)
        value = Linear(np.zeros(len(starts)), [one_each(calls.entries)])
        for role, total, start, rates in [
            ("x", calls.arguments.whole(), curves.left[starts], np.ones(len(parts))),
            ("y", value, curves.height[starts], curves.slope),
        ]:
            rows = family(RowValues, calls, role, np.arange(len(starts)), numbered=False)
            helpers.rows(rows, total.minus(Linear(start, [Terms(owners, parts, rates)])), "=")
        bends = np.flatnonzero(_awkward_bends(curves, directions))
        past = helpers.binaries(calls, "past", owners[bends])
        following = np.searchsorted(bends, np.arange(len(parts)))
        bend_owners = np.append(owners[bends], -1)
        for role, bend, relation in [("full", following, ">="), ("empty", following - 1, "<=")]:
            at = np.flatnonzero(bend_owners[bend] == owners)
            terms = [one_each(parts[at]), one_each(past[bend[at]], -widths[at])]
            rows = family(RowValues, calls, role, owners[at])
            helpers.rows(rows, Linear(np.zeros(len(at)), terms), relation)
