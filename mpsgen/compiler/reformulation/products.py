"""The objective's products, multiplied out into a constant, costs and quadratic terms."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.arrays.groups import starts_of
from mpsgen.compiler.reformulation.bounds import Bounds
from mpsgen.compiler.reformulation.monotonicity import Directions, calls_in
from mpsgen.compiler.relational.index import Matches
from mpsgen.compiler.relational.linear import (
    FIRST_CALL,
    Linear,
    PackedLinear,
    Terms,
    keyed_terms,
    merged_terms,
    sums_by,
)
from mpsgen.compiler.run.calls import Calls
from mpsgen.compiler.run.context import Context
from mpsgen.model import Quadratic


def merged(parts: Sequence[Quadratic]) -> Quadratic:
    keyed = [keyed_terms(np.minimum(a, b), np.maximum(a, b), sizes) for a, b, sizes in parts]
    first, second, sizes = merged_terms(keyed)
    return Quadratic(first, second.astype(np.int64), sizes)


def multiplied_out(
    context: Context, objective: PackedLinear, products: Sequence[Calls]
) -> tuple[PackedLinear, Quadratic]:
    if not products:
        return objective, merged([])
    constant, (terms,) = objective.whole()
    _, numbers, sizes = calls_in(terms)
    all_weights = sums_by(numbers, sizes, context.calls.count)
    is_product = np.isin(terms.variables, np.concatenate([calls.entries for calls in products]))
    blocks, parts = [terms.take(~is_product)], []
    for calls in products:
        weights, firsts = all_weights[calls.numbers], 2 * np.arange(calls.keys.size)
        (a, (left,)), (b, (right,)) = (calls.arguments.take(firsts + side) for side in (0, 1))
        constant = constant + weights @ (a * b)
        for (rows, variables, sizes), other in [(left, b), (right, a)]:
            blocks.append(Terms(0 * rows, variables, sizes * (weights * other)[rows]))
        counts = calls.arguments.counts[firsts + 1]
        matches = Matches(starts_of(counts)[left.rows], counts[left.rows], None)
        context.require_room(calls.site.node, matches.total, "product")
        one, two = matches.pairs()
        sizes = (left.coefficients * weights[left.rows])[one] * right.coefficients[two]
        parts.append(Quadratic(left.variables[one], right.variables[two], sizes))
    return PackedLinear(Linear(constant, blocks)), merged(parts)


def directions_of(
    costs: Terms, quadratic: Quadratic, maximize: bool, bounds: Bounds, count: int
) -> tuple[Ints, Bools]:
    """Which way the objective would move each call; and which calls are in products."""
    _, numbers, sizes = calls_in(costs)
    first, second, coefficients = quadratic
    blocks = [
        Terms(own - FIRST_CALL, other, coefficients).take(own >= FIRST_CALL)
        for own, other in [(first, second), (second, first)]
    ]
    in_products = np.bincount(np.append(blocks[0].rows, blocks[1].rows), minlength=count) > 0
    slopes = Linear(sums_by(numbers, sizes, count), blocks)
    low, high = bounds.span(slopes.negated() if maximize else slopes)
    directions = Directions((high > 0) | (in_products & (low >= 0)), low < 0)
    return np.flatnonzero(np.column_stack(directions)), in_products
