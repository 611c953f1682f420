"""Comparisons that tie a value of a set's members to limits that the frame gives."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.compiler.evaluation.dates import HOUR
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import has_text
from mpsgen.compiler.relational.rounding import SHARE, snapped
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator

_MIRRORED = {"==": "==", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class NoBandError(Exception):
    """A condition cannot be searched as a band, so the planner must test it member by member."""


class Link(NamedTuple):
    """A condition `inner operator outer`: one side depends on the set, the other on the frame."""

    condition: Node
    inner: Node
    operator: str
    outer: Node
    shift: tuple[int, Node] | None = None
    """A sign and a value to add to `outer`, where the condition is on the two's difference."""
    in_hours: bool = False


class Limits(NamedTuple):
    values: Floats
    low: Floats
    high: Floats
    is_exact: bool
    """Otherwise the band is a little too wide, and the conditions must still be tested."""


def links(condition: Node, own: set[str], known: set[str]) -> list[Link]:
    """`s <= t` and `t - s <= 23` are a link each; `abs(s - t) <= 2` and `t - s == 2` are two."""
    if not isinstance(condition, ex.Comparison) or condition.operators[0] not in _MIRRORED:
        return []
    (left, right), (operator,) = condition.operands, condition.operators
    readings = [(left, operator, right), (right, _MIRRORED[operator], left)]
    for inner, operator, outer in readings:
        if inner.free <= own and outer.free <= known:
            return [Link(condition, inner, operator, outer)]
    for gap, operator, size in readings:
        is_distance = isinstance(gap, ex.Call) and gap.function == "abs" and "<" in operator
        difference = gap.arguments[0] if isinstance(gap, ex.Call) and is_distance else gap
        match difference:
            case ex.Arithmetic([one, other], ["-"]) | ex.Call("hours", [other, one]):
                in_hours = isinstance(difference, ex.Call)
            case _:
                continue
        for sign in (1, -1):
            inner, outer = (one, other)[::sign]
            if inner.free <= own and outer.free | size.free <= known:
                return [
                    Link(
                        condition, inner, op if s > 0 else _MIRRORED[op], outer, (s, size), in_hours
                    )
                    for op in (("<=", ">=") if operator == "==" else (operator,))
                    for s in ((1, -1) if is_distance else (sign,))
                ]
    return []


def on_one_value(candidates: Sequence[Link]) -> list[Link]:
    """The inequalities that limit the same value as the first of them does."""
    found = [
        link for link in candidates if link.operator != "==" and link.outer.free and link.inner.free
    ]
    return [link for link in found if ex.structure(link.inner) == ex.structure(found[0].inner)]


def limits(ev: "Evaluator", used: Sequence[Link], source: Frame, frame: Frame) -> Limits:
    """The set's side of some inequalities, and each row's limits. Timestamps go by their times."""
    inner = ev.value(used[0].inner, source)
    kind = ev.members.timestamps(inner).kind if inner.dtype == np.int64 else 0
    is_names = inner.dtype == np.int64 and has_text(inner)

    def numbers(node: Node, rows: Frame) -> Floats:
        timestamps = ev.members.timestamps(ev.atoms(node, rows)) if kind else None
        if timestamps.kind != kind if timestamps is not None else is_names:
            raise NoBandError  # the condition itself will say what is wrong
        return ev.number(node, rows) if timestamps is None else timestamps.times.astype(np.float64)

    values, is_exact = numbers(used[0].inner, source), True
    low, high = np.full(frame.size, -np.inf), np.full(frame.size, np.inf)
    for _, _, operator, outer, shift, in_hours in used:
        limit, outwards = numbers(outer, frame), np.inf if "<" in operator else -np.inf
        if shift is not None:
            size = shift[0] * ev.number(shift[1], frame)
            if bool(kind) != in_hours or np.isinf(limit).any() or np.isinf(values).any():
                raise NoBandError
            is_whole, size = _is_whole(size), size * (HOUR if in_hours else 1)
            # a - b and b + k round differently
            if not (is_whole and all(map(_is_whole, (values, limit, size)))):
                tolerance = 2 * SHARE * (np.abs(limit) + np.nan_to_num(np.abs(size), posinf=0))
                size, is_exact = size + np.copysign(tolerance, outwards), False
            limit = limit + size
        elif outer.source.language.forgives_rounding and not (
            _is_whole(values) and _is_whole(limit)
        ):
            limit = snapped(limit, np.sort(values))
        if "=" not in operator:
            limit = np.nextafter(limit, -outwards)
            if (limit == -outwards).any():
                raise NoBandError
        limit = np.where(np.isnan(limit), -outwards, limit)  # no comparison holds of an empty cell
        low, high = (low, np.fmin(high, limit)) if "<" in operator else (np.fmax(low, limit), high)
    return Limits(values, low, high, is_exact)


def _is_whole(numbers: Floats) -> bool:
    return bool(((numbers == np.rint(numbers)) & (np.abs(numbers) < 2**52)).all())
