"""Turn every logged call and every switched row into plain rows and columns."""

from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.arrays.groups import joined
from mpsgen.compiler.assembly.matrix import Assembly
from mpsgen.compiler.reformulation import monotonicity, products
from mpsgen.compiler.reformulation.bounds import Bounds
from mpsgen.compiler.reformulation.extremes import Extremes
from mpsgen.compiler.reformulation.helpers import Helpers, family
from mpsgen.compiler.reformulation.monotonicity import Arrows, Directions, calls_in
from mpsgen.compiler.reformulation.piecewise import Piecewise
from mpsgen.compiler.reformulation.switches import switched
from mpsgen.compiler.relational.linear import FIRST_CALL, Linear, PackedLinear, Terms
from mpsgen.compiler.run.calls import Calls
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import ALWAYS, RowValues, VariableValues
from mpsgen.errors import MpsgenError
from mpsgen.model import Quadratic


def rewrite(context: Context, assembly: Assembly) -> Ints:
    """Finish the assembly's waiting rows and objectives. Returns each call's column, or -1."""
    count, aliases = context.calls.count, _Aliases(context)
    goals = [goal for goal in assembly.goals if goal.waiting is not None]
    objectives = [aliases.packed(goal.waiting) for goal in goals if goal.waiting is not None]
    stated = [
        (rows, aliases.packed(Linear(np.zeros(rows.keys.size), blocks)).terms())
        for rows, blocks in assembly.waiting
    ]
    is_used, is_held, switched_uses = _uses(aliases.sites, objectives, stated, count)
    bounds = Bounds(context, assembly.variables, is_held[aliases.same])
    used = [calls.among(is_used) for calls in aliases.sites]
    used = [calls for calls in used if calls.keys.size]

    multiplied = [calls for calls in used if calls.site.function == "product"]
    expanded = [products.multiplied_out(context, each, multiplied) for each in objectives]
    functions = [_function(context, c, bounds) for c in used if c.site.function != "product"]
    ranges = [r for f in functions if isinstance(f, Piecewise) for r in f.ranges(switched_uses)]
    finished = [(rows, *switched(context, rows, terms, bounds)) for rows, terms in stated + ranges]

    # Every objective presses its own way, whether it is being optimised or held at its optimum.
    of_objectives, in_products = [], np.zeros(count, np.bool_)
    for goal, (linear, quadratic) in zip(goals, expanded, strict=True):
        start, multiplied_calls = products.directions_of(
            linear.terms(), quadratic, goal.values.maximize, bounds, count
        )
        of_objectives.append(start)
        in_products |= multiplied_calls
    starts = [
        monotonicity.directions_in(
            blocks[0], Directions(np.isfinite(rows.upper), np.isfinite(rows.lower))
        )
        for rows, blocks, _ in finished
    ]
    directions = monotonicity.spread(
        [*of_objectives, *starts], [each.passes() for each in functions], count
    )

    helpers = Helpers(assembly, count)
    needed = [function.calls.among(directions.down | directions.up) for function in functions]
    functions = [_function(context, calls, bounds) for calls in needed if calls.keys.size]
    for function in functions:
        calls = function.calls
        # The objective's slope in a call is known only within the call's own range.
        limits = np.where(in_products[calls.numbers], bounds.of(calls), function.limits())
        variable = family(VariableValues, calls, "", np.arange(calls.keys.size), numbered=False)
        helpers.stand_ins[calls.numbers] = helpers.columns(variable, *limits)
    for rows, _ in ranges:
        assembly.add_rows(rows, [])
    assembly.waiting.clear()
    for rows, blocks, record in finished:
        assembly.add_terms(rows, helpers.terms(blocks))
        if record is not None:
            assembly.switched.append(record._replace(rows=rows.first + record.rows))
    for function in functions:
        function.write(helpers, directions.take(function.calls.numbers))
    for goal, (linear, (first, second, sizes)) in zip(goals, expanded, strict=True):
        constant, costs = linear.whole()
        if not (np.isfinite(sizes).all() and np.isfinite(constant[0])):
            raise MpsgenError("a product overflows", goal.values.place, "scale the objective down")
        assembly.set_costs(goal, Linear(constant, helpers.terms(costs)))
        resolved = Quadratic(helpers.resolved(first), helpers.resolved(second), sizes)
        goal.quadratic = products.merged([resolved]) if len(sizes) else None
    return helpers.stand_ins


def _function(context: Context, calls: Calls, bounds: Bounds) -> Extremes | Piecewise:
    return (Extremes if calls.applied.curves is None else Piecewise)(context, calls, bounds)


class _Aliases:
    """A `let` may be evaluated again at each use. The first call with a key serves for them all."""

    def __init__(self, context: Context) -> None:
        by_node: dict[object, list[Calls]] = {}
        for calls in context.calls.batches:
            by_node.setdefault(calls.site.node, []).append(calls)
        self.sites = [Calls.joined(batches) for batches in by_node.values()]
        self.same = np.arange(context.calls.count)
        self._any = False
        for calls in self.sites:
            if calls.site.function != "product":
                firsts, places = calls.keys.index().distinct()
                self.same[calls.numbers] = calls.numbers[firsts[places]]
                self._any |= len(firsts) < len(places)
        if self._any:
            self.sites = [
                c._replace(arguments=self.packed(c.arguments.whole())) for c in self.sites
            ]

    def packed(self, linear: Linear) -> PackedLinear:
        if self._any:
            linear = linear._replace(blocks=[self._renamed(terms) for terms in linear.blocks])
        return PackedLinear(linear)

    def _renamed(self, terms: Terms) -> Terms:
        variables, is_call = terms.variables.copy(), terms.variables >= FIRST_CALL
        variables[is_call] = FIRST_CALL + self.same[variables[is_call] - FIRST_CALL]
        return terms._replace(variables=variables)


def _uses(
    sites: Sequence[Calls],
    objectives: Sequence[PackedLinear],
    stated: Sequence[tuple[RowValues, Terms]],
    count: int,
) -> tuple[Bools, Bools, Arrows]:
    """The calls that are used; those used outside switched rows; the other curves' switches."""
    nested = Arrows.joined([monotonicity.nesting(calls) for calls in sites])
    numbers = joined([calls_in(each.terms())[1] for each in objectives], np.int64)
    parts = [Arrows(np.full(len(numbers), ALWAYS), numbers)]
    for rows, terms in stated:
        owners, numbers, _ = calls_in(terms)
        codes = np.full(rows.keys.size, ALWAYS) if rows.switches is None else rows.switches.codes
        parts.append(Arrows(codes[owners], numbers))
    uses = Arrows.joined(parts)
    is_held = nested.reached(uses.heads[uses.tails == ALWAYS], count)
    curved = joined([calls.numbers for calls in sites if calls.applied.curves], np.int64)
    holds_curves = Arrows(nested.heads, nested.tails).reached(curved[~is_held[curved]], count)
    switches = monotonicity.switched_uses(nested, uses, holds_curves)
    return nested.reached(uses.heads, count), is_held, switches
