"""`abs`, `min`, `max`, `piecewise` and products: each call becomes one term of a `Linear`."""

from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.arrays.groups import stable_order
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.relational.curves import Curves
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import Linear, PackedLinear, Terms, uniform
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.calls import SOLVED_TOLERANCE, TOLERANCE, Applied
from mpsgen.errors import warn
from mpsgen.program import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


def call(ev: "Evaluator", node: ex.Call | ex.Aggregate | ex.Piecewise, outer: Frame) -> Linear:
    frame, places = outer.distinct(node.free)
    if isinstance(node, ex.Piecewise):
        applied = Applied("piecewise", np.arange(frame.size), _curves(ev, node, frame))
        arguments = ev.linear(node.argument, frame)
    else:
        owners, arguments = _candidates(ev, node, frame)
        applied = Applied(node.function, owners)
        arguments = arguments if applied.sign > 0 else arguments.negated()
    names = tuple(name for name in frame.names if name in node.free)
    result = _recorded(ev, node, frame, names, applied, arguments)
    return result if places is None else PackedLinear(result).take(places)


def product(ev: "Evaluator", node: ex.Node, factors: list[ex.Node], frame: Frame) -> Linear:
    """Two factors, or one that is squared."""
    sides = [ev.linear(factor, frame) for factor in factors]
    owners, arguments = _side_by_side([sides[0], sides[-1]])
    return _recorded(ev, node, frame, (), Applied("product", owners), arguments)


def piecewise_of_numbers(ev: "Evaluator", node: ex.Piecewise, frame: Frame) -> Floats:
    x, curves = ev.number(node.argument, frame), _curves(ev, node, frame)
    applied = Applied("piecewise", np.arange(frame.size), curves)
    values = applied.to(x, TOLERANCE if ev.solved is None else SOLVED_TOLERANCE)
    if (beyond := np.isnan(values) & ~np.isnan(x)).any():
        message = beyond_the_ends(node, x, curves, int(beyond.argmax()))
        error = ev.context.fault(node, message, "add a point further out", frame, beyond)
        if ev.solved is None:
            raise error
        warn(error.message, error.place, node.hint("guard in a report"))
    return values


def beyond_the_ends(node: ex.Node, x: Floats, curves: Curves, at: int) -> str:
    assert isinstance(node, ex.Piecewise)
    first, last = (f"{end[at]:.15g}" for end in curves.ends)
    return f"{node.argument.quoted} is {x[at]:.15g}, but the points run from {first} to {last}"


def _side_by_side(parts: list[Linear]) -> tuple[Ints, Linear]:
    """Each row's arguments one after another, and the row of each."""
    return np.repeat(np.arange(len(parts[0].constant)), len(parts)), Linear.interleaved(parts)


def _candidates(ev: "Evaluator", node: ex.Call | ex.Aggregate, frame: Frame) -> tuple[Ints, Linear]:
    if isinstance(node, ex.Call):
        parts = [ev.linear(argument, frame) for argument in node.arguments]
        return _side_by_side([parts[0], parts[0].negated()] if node.function == "abs" else parts)
    assert node.body is not None
    inner = domains.expand(ev, node.domain, frame)
    owners = inner.rows_in(frame)
    if (empty := np.bincount(owners, minlength=frame.size) == 0).any():
        message = f"{node.function}() has no value, because its domain is empty"
        raise ev.context.fault(node, message, node.hint("extreme of nothing"), frame, empty)
    return owners, ev.linear(node.body, inner)


def _recorded(
    ev: "Evaluator",
    node: ex.Node,
    frame: Frame,
    names: tuple[str, ...],
    applied: Applied,
    arguments: Linear,
) -> Linear:
    """A call is worked out at once if its value is known, and else it is logged."""
    if ev.solved is not None:
        return Linear(applied.to(arguments.at(ev.solved.values)))
    packed, owners = PackedLinear(arguments), applied.owners
    values = applied.to(arguments.constant, TOLERANCE)
    is_finite = np.isfinite(arguments.constant)
    is_extreme = applied.function in ("abs", "min", "max")
    if not is_extreme and not is_finite.all():
        bad = np.bincount(owners[~is_finite], minlength=frame.size) > 0
        message = f"a part of {node.quoted} is infinite"
        raise ev.context.fault(node, message, node.hint("infinite term"), frame, bad)
    varies = np.bincount(owners[is_finite & (packed.counts > 0)], minlength=frame.size) > 0
    # A value beyond a curve's ends is a fault only if the call is used, so that is logged too.
    is_open = (varies & ~np.isinf(values)) | np.isnan(values)
    if not is_open.any():
        return Linear(values)
    log, rows = ev.context.calls, np.flatnonzero(is_open)
    if not (kept := is_open[owners] & is_finite).all():  # min(x, inf) is x
        packed = PackedLinear(packed.take(np.flatnonzero(kept)))
        curves = applied.curves and applied.curves.take(rows)
        applied = Applied(applied.function, np.searchsorted(rows, owners[kept]), curves)
    assert ev.context.subject is not None
    site = log.site(node, applied.function, ev.context.subject, names)
    keys = Relation([frame[name][rows] for name in site.subscripts], len(rows))
    entries = log.record(site, keys, applied, packed)
    constant = uniform(0, frame.size) if is_open.all() else np.where(is_open, 0, values)
    return Linear(constant, [Terms(rows, entries, uniform(1, len(rows)))])


def _curves(ev: "Evaluator", node: ex.Piecewise, frame: Frame) -> Curves:
    def refuse(points: Ints, message: str, hint: str) -> None:
        if len(points):
            at, bad = points[0], np.bincount(owners[points], minlength=frame.size) > 0
            spelt = [f"({x[n]:.15g}, {y[n]:.15g})" for n in (at - 1, at)]
            raise ev.context.fault(node, message.format(*spelt), hint, frame, bad)

    def following(holds: np.ufunc, values: Floats) -> Ints:
        return 1 + np.flatnonzero((owners[1:] == owners[:-1]) & holds(values[1:], values[:-1]))

    frames = [frame] * len(node.points)
    if node.domain is not None:
        frames[-1] = domains.expand(ev, node.domain, frame)
    owners = np.concatenate([inner.rows_in(frame) for inner in frames])
    if (empty := np.bincount(owners, minlength=frame.size) == 0).any():
        hint = node.hint("extreme of nothing")
        raise ev.context.fault(node, "piecewise() has no points", hint, frame, empty)
    pairs = [
        [ev.number(item, inner) for item in point.items]
        for point, inner in zip(node.points, frames, strict=True)
    ]
    x, y = map(np.concatenate, zip(*pairs, strict=True))
    # A table may list its points in any order. Among written ones, a step back is a slip.
    order = stable_order(owners) if node.domain is None else np.lexsort((x, owners))
    owners, x, y = owners[order], x[order], y[order]
    hint = "put the last point as far out as the variable can go"
    refuse(np.flatnonzero(~np.isfinite(x + y)), "the point {1} is not finite", hint)
    refuse(following(np.less, x), "the point {1} comes after {0}", "list the points by rising x")
    repeats = following(np.equal, x)
    hint = "a curve has one value at each x; give a fixed charge a binary variable of its own"
    refuse(repeats[y[repeats] != y[repeats - 1]], "the curve jumps from {0} to {1}", hint)
    return Curves.through(*(np.delete(column, repeats) for column in (owners, x, y)))
