"""A `let` that refers to its own entries, kept as its own terms and its links to those entries.

Written out, the entries of a running total have n squared terms, so only those that are used are.
"""

import heapq
from array import array
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.evaluation.recursion import NotYetError, settle
from mpsgen.compiler.relational.index import Matches
from mpsgen.compiler.relational.linear import (
    FIRST_CALL,
    Linear,
    PackedLinear,
    Terms,
    sums_by,
    uniform,
)
from mpsgen.compiler.run.calls import Calls
from mpsgen.compiler.run.values import LetValues
from mpsgen.errors import MpsgenError
from mpsgen.program.source import Span

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator
    from mpsgen.compiler.run.context import Context

_Pairs = list[tuple[int, float]]
_TOP = FIRST_CALL - 1
"""While a let's body is evaluated, its entry `e` stands there as the variable `_TOP - e`."""


class Recurrence:
    def __init__(self, let: LetValues) -> None:
        self._let = let
        self._order: list[int] | None = None

    def define(self, context: "Context", body: Linear, first_batch: int) -> None:
        """Evaluating `body` has logged the calls from `first_batch` on."""
        let, batches = self._let, context.calls.batches[first_batch:]
        self._body = Linear(body.constant, [b.take(~self._is_own(b)) for b in body.blocks])
        stand_ins = _by_entry([b.take(self._is_own(b)) for b in body.blocks], let.keys.size)
        self._links = [[(_TOP - own, weight) for own, weight in links] for links in stand_ins]
        self._terms = _by_entry(self._body.blocks, let.keys.size)
        inside, depths = self._inside(batches), [0] * let.keys.size

        def attempt(entry: int) -> None:
            others = [other for other, _ in self._links[entry]]
            if inside:
                others += [
                    other for call, _ in self._terms[entry] for other in inside.get(call, ())
                ]
            if needed := [other for other in others if not depths[other]]:
                raise NotYetError(needed)
            depths[entry] = 1 + max([depths[other] for other in others], default=0)

        self._order = settle(context, let, attempt)
        self._constant = self._substituted(body.constant)
        if np.isfinite(body.constant).all() and not np.isfinite(self._constant).all():
            label = context.label(let.name, let.keys, int(np.isfinite(self._constant).argmin()))
            raise MpsgenError(f"{label} overflows", let.place, "scale it down")
        if inside:
            levels = {call: max(depths[e] for e in entries) for call, entries in inside.items()}
            context.calls.batches[first_batch:] = self._in_order(context, batches, levels)

    def _is_own(self, terms: Terms) -> Bools:
        return (terms.variables > _TOP - self._let.keys.size) & (terms.variables <= _TOP)

    def _inside(self, batches: list[Calls]) -> dict[int, set[int]]:
        """The let's entries within each call, as in `max(0, stock[t - 1] - x[t])`."""
        inside: dict[int, set[int]] = {}
        for calls in batches:
            terms = calls.arguments.terms()
            outer = calls.entries[calls.applied.owners[terms.rows]]
            columns = outer.tolist(), terms.variables.tolist(), self._is_own(terms).tolist()
            for call, variable, is_own in zip(*columns, strict=True):
                if entries := {_TOP - variable} if is_own else inside.get(variable):
                    inside.setdefault(call, set()).update(entries)
        return inside

    def _in_order(
        self, context: "Context", batches: list[Calls], levels: dict[int, int]
    ) -> list[Calls]:
        """The calls with those entries written out, and each after the calls that it now holds."""
        pieces = []
        for calls in batches:
            constant, (terms,) = calls.arguments.whole()
            rows, own, weights = terms.take(self._is_own(terms))
            inner = self._written_out(context, calls.site.node, _TOP - own)
            constant = constant + sums_by(rows, weights * inner.constant, len(constant))
            blocks = [Terms(rows[r], v, c * weights[r]) for r, v, c in inner.blocks]
            blocks.append(terms.take(~self._is_own(terms)))
            written = calls._replace(arguments=PackedLinear(Linear(constant, blocks)))
            by_level: dict[int, list[int]] = {}
            for at, call in enumerate(calls.entries.tolist()):
                by_level.setdefault(levels.get(call, 0), []).append(at)
            pieces += [(level, written.take(np.array(at))) for level, at in by_level.items()]
        return [calls for _, calls in sorted(pieces, key=lambda piece: piece[0])]

    def _substituted(self, own: Floats) -> Floats:
        totals = own.tolist()
        for entry in self._order or ():
            for other, weight in self._links[entry]:
                totals[entry] += weight * totals[other]
        return np.array(totals)

    def take(self, ev: "Evaluator", use: Span, chosen: Ints) -> Linear:
        if self._order is None:
            terms = Terms(np.arange(len(chosen)), _TOP - chosen, uniform(1, len(chosen)))
            return Linear(uniform(0, len(chosen)), [terms])
        if ev.solved is not None:
            return Linear(self._substituted(self._body.at(ev.solved.values))[chosen])
        return self._written_out(ev.context, use, chosen)

    @cached_property
    def _least_terms(self) -> Ints:
        """For each entry, a count that its terms will reach, found without writing them out."""
        uses = Counter(variable for terms in self._terms for variable, _ in terms)
        counts = [sum(uses[variable] == 1 for variable, _ in terms) for terms in self._terms]
        for entry in self._order or ():
            counts[entry] += max([counts[other] for other, _ in self._links[entry]], default=0)
        return np.array(counts, np.int64)

    def _written_out(self, context: "Context", use: Span, chosen: Ints) -> Linear:
        context.require_room(use, self._least_terms[chosen].sum(), "expression")
        ranks = np.argsort(self._order or []).tolist()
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
        matches = Matches(np.array(starts, int)[chosen], np.array(counts, int)[chosen], None)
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
