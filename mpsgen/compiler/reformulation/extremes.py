"""Rows for `abs`, `min` and `max`, each of which is a sign times the greatest of its arguments.

The greatest is at least `each` argument, which takes no binary. It is also at most the one that is
`picked`, which takes a binary for every argument but the last.
"""

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.reformulation.bounds import Bounds
from mpsgen.compiler.reformulation.helpers import Helpers, family, fault, one_each
from mpsgen.compiler.reformulation.monotonicity import Arrows, Directions, calls_in, passed_on
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.linear import Linear, PackedLinear, Terms
from mpsgen.compiler.run.calls import Calls
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import RowValues
from mpsgen.errors import MpsgenError

_MOST_COMPARED = 2_000_000
"""Terms. Up to here arguments are compared in pairs, so that a variable they share cancels."""


def _best(values: Floats, owners: Ints) -> Ints:
    """For each argument, the first of its call's with the greatest value."""
    return np.lexsort((-values, owners))[np.searchsorted(owners, owners)]


class Extremes:
    def __init__(self, context: Context, calls: Calls, bounds: Bounds) -> None:
        self._context, self.calls, self._bounds = context, calls, bounds
        self._owners, self._sign = calls.applied.owners, calls.applied.sign
        low, self._high = bounds.span(calls.arguments.whole())
        best = _best(low, self._owners)
        self._can_win = self._high > low[best]
        self._can_win[best] = True

    def passes(self) -> Arrows:
        return passed_on(self.calls, *(self._can_win & (self._sign == way) for way in (1, -1)))

    def limits(self) -> tuple[Floats, Floats]:
        """Only what the constant arguments give: any other bound could take a variable's dual."""
        arguments = self.calls.arguments
        constants = np.where(arguments.counts == 0, arguments.whole().constant, -np.inf)
        if self.calls.site.function == "abs":
            constants = np.maximum(constants, 0)
        limit = self.calls.applied.to(constants)
        endless = np.full(len(limit), self._sign * np.inf)
        return (limit, endless) if self._sign > 0 else (endless, limit)

    def write(self, helpers: Helpers, directions: Directions) -> None:
        convex, concave = (side[self._owners] for side in directions[:: self._sign])
        convex &= self.calls.arguments.counts > 0
        nested = calls_in(self.calls.arguments.terms())[0]
        convex[nested] &= self._can_win[nested]  # no pressure has passed to the calls in a loser
        chosen = np.flatnonzero(convex)
        self._rows(helpers, "each", chosen, Linear(np.zeros(len(chosen))), ">=")
        if concave.any():
            self._pick(helpers, *self._leads(np.flatnonzero(concave & self._can_win)))

    def _rows(self, helpers: Helpers, role: str, chosen: Ints, more: Linear, relation: str) -> None:
        """The greatest, less each chosen argument, plus `more`, against zero."""
        owners = self._owners[chosen]
        greatest = Linear(more.constant, [one_each(self.calls.entries[owners], self._sign)])
        constant, blocks = greatest.minus(self.calls.arguments.take(chosen))
        gap = Linear(constant, [*blocks, *more.blocks])
        if self._sign < 0:
            gap, relation = gap.negated(), "<=" if relation == ">=" else ">="
        helpers.rows(family(RowValues, self.calls, role, owners), gap, relation)

    def _pick(self, helpers: Helpers, chosen: Ints, leads: Floats) -> None:
        owners = self._owners[chosen]
        is_last = np.diff(owners, append=-1) != 0
        others = np.flatnonzero(~is_last)
        picks = helpers.binaries(self.calls, "pick", owners[others])
        lasts = np.searchsorted(owners, owners[others], "right") - 1
        slack = [Terms(others, picks, leads[others]), Terms(lasts, picks, -leads[lasts])]
        self._rows(helpers, "picked", chosen, Linear(np.where(is_last, 0, -leads), slack), "<=")
        counts = np.bincount(owners[others])
        several, among = np.flatnonzero(counts > 1), counts[owners[others]] > 1
        rows = np.searchsorted(several, owners[others][among])
        total = Linear(-np.ones(len(several)), [one_each(picks[among])._replace(rows=rows)])
        helpers.rows(family(RowValues, self.calls, "one", several, numbered=False), total, "<=")

    def _leads(self, chosen: Ints) -> tuple[Ints, Floats]:
        """Those arguments that can be the greatest, and how far another can be ahead of each."""
        owners, arguments = self._owners[chosen], self.calls.arguments
        matches = KeyIndex([owners], len(owners)).match([owners], len(owners))
        sizes = arguments.counts[chosen] + 1
        in_pairs = (matches.counts - 1) @ sizes <= max(_MOST_COMPARED, 2 * sizes.sum())
        if in_pairs:
            own, rival = matches.pairs()
        else:
            own, high = np.arange(len(chosen)), self._high[chosen]
            best = _best(high, owners)
            rival = np.where(best == own, _best(np.where(best == own, -np.inf, high), owners), best)
        own, rival = own[own != rival], rival[own != rival]
        ahead = arguments.take(chosen[rival]).minus(arguments.take(chosen[own]))
        stays = np.ones(len(chosen), np.bool_)
        if in_pairs:
            merged = PackedLinear(ahead)
            least, most = self._bounds.span(merged.whole())
            stays[own[(least >= 0) & ((most > 0) | (rival < own))]] = False
            stays |= np.bincount(owners, stays)[owners] == 0  # equal but for rounding
            pairs = np.flatnonzero(stays[own] & stays[rival])
            own, ahead = own[pairs], merged.take(pairs)
        node, leads = self.calls.site.node, np.zeros(len(chosen))

        def unbounded(need: str, hint: str | None, bad: Bools) -> MpsgenError:
            message = f"this use of {node.quoted} is not convex, so it {need}"
            return fault(self._context, self.calls, message, hint, owners[own[bad]])

        np.maximum.at(leads, own, self._bounds.required(ahead, node, unbounded))
        return chosen[stays], leads[stays]
