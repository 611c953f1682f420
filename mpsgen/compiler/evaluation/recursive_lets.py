"""A `let` that refers to its own entries, kept as its own terms and its links to those entries.

Written out, the entries of a running total have n squared terms, so only those that are used are.
"""

import heapq
from array import array
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.compiler.declarations import Let
from mpsgen.compiler.evaluation.recursion import NotYetError, settle
from mpsgen.compiler.relational.index import Matches
from mpsgen.compiler.relational.linear import Linear, Terms, uniform
from mpsgen.compiler.syntax.source import Span
from mpsgen.errors import MpsgenError

if TYPE_CHECKING:
    from mpsgen.compiler.context import Context
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_Pairs = list[tuple[int, float]]


class Recurrence:
    def __init__(self, let: Let) -> None:
        self._let = let
        self._order: list[int] | None = None

    def define(self, context: "Context", body: Linear) -> None:
        """In `body`, evaluated before this call, the variable `~e` is the let's entry `e`."""
        let = self._let
        self._body = Linear(body.constant, [b.take(b.variables >= 0) for b in body.blocks])
        stand_ins = _by_entry([b.take(b.variables < 0) for b in body.blocks], let.keys.size)
        self._links = [[(~own, weight) for own, weight in links] for links in stand_ins]
        self._terms = _by_entry(self._body.blocks, let.keys.size)
        is_known = [False] * let.keys.size

        def attempt(entry: int) -> None:
            if needed := [other for other, _ in self._links[entry] if not is_known[other]]:
                raise NotYetError(needed)
            is_known[entry] = True

        self._order = settle(context, let, attempt)
        self._constant = self._substituted(body.constant)
        if np.isfinite(body.constant).all() and not np.isfinite(self._constant).all():
            label = context.label(let.name, let.keys, int(np.isfinite(self._constant).argmin()))
            raise MpsgenError(f"{label} overflows", let.place, "scale it down")

    def _substituted(self, own: Floats) -> Floats:
        totals = own.tolist()
        for entry in self._order or ():
            for other, weight in self._links[entry]:
                totals[entry] += weight * totals[other]
        return np.array(totals)

    def take(self, ev: "Evaluator", use: Span, chosen: Ints) -> Linear:
        if self._order is None:
            terms = Terms(np.arange(len(chosen)), ~chosen, uniform(1, len(chosen)))
            return Linear(uniform(0, len(chosen)), [terms])
        if ev.solved is not None:
            return Linear(self._substituted(self._body.at(ev.solved.values))[chosen])
        return self._written_out(ev.context, use, chosen, np.argsort(self._order).tolist())

    def _written_out(self, context: "Context", use: Span, chosen: Ints, ranks: list[int]) -> Linear:
        size = len(ranks)
        variables, coefficients = array("q"), array("d")
        starts, counts = [-1] * size, [0] * size
        for wanted in sorted(set(chosen.tolist()), key=ranks.__getitem__):
            # Hand each entry's weight down its links, latest first, as far as entries written out.
            terms: dict[int, float] = {}
            weights, latest = {wanted: 1.0}, [(0, wanted)]
            while latest:
                entry = heapq.heappop(latest)[1]
                weight, at = weights.pop(entry), starts[entry]
                if at >= 0:
                    part = slice(at, at + counts[entry])
                    _add(terms, weight, zip(variables[part], coefficients[part], strict=True))
                    continue
                _add(terms, weight, self._terms[entry])
                for other, _ in self._links[entry]:
                    if other not in weights:
                        weights[other] = 0.0
                        heapq.heappush(latest, (-ranks[other], other))
                _add(weights, weight, self._links[entry])
            starts[wanted], counts[wanted] = len(variables), len(terms)
            variables.extend(terms)
            coefficients.extend(terms.values())
            context.require_room(use, len(variables), "expression")
        matches = Matches(np.array(starts)[chosen], np.array(counts)[chosen], None)
        context.require_room(use, matches.total, "expression")
        rows, found = matches.pairs()
        block = Terms(rows, np.asarray(variables)[found], np.asarray(coefficients)[found])
        return Linear(self._constant[chosen], [block])


def _add(total: dict[int, float], weight: float, pairs: Iterable[tuple[int, float]]) -> None:
    for key, value in pairs:
        total[key] = total.get(key, 0.0) + weight * value


def _by_entry(blocks: Iterable[Terms], size: int) -> list[_Pairs]:
    pairs: list[_Pairs] = [[] for _ in range(size)]
    for block in blocks:
        for row, variable, coefficient in zip(*(part.tolist() for part in block), strict=True):
            pairs[row].append((variable, coefficient))
    return pairs
