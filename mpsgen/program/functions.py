"""The functions that a deck may call. None of their names is reserved."""

import math
import sys
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from mpsgen.arrays import Floats

AGGREGATES = ("sum", "min", "max", "prod", "count", "any", "all")
STEPS = {"prev": -1, "next": 1, "prevw": -1, "nextw": 1}
CONSTANTS = {"pi": math.pi}


class Function(NamedTuple):
    kind: Literal["number", "order", "date", "set", "result"]
    least: int = 1
    most: int = 1
    """Arguments."""
    on_arrays: Callable[..., Floats] | None = None
    on_numbers: Callable[..., Any] | None = None
    """The same for one entry of a recursion, where an array of one would be slow."""


def _round_half_away(values: Floats, digits: Floats | None = None) -> Floats:
    if digits is not None:
        scale = 10.0 ** np.abs(np.trunc(digits))
        return np.where(
            digits < 0,
            _round_half_away(values / scale) * scale,
            _round_half_away(values * scale) / scale,
        )
    whole = np.trunc(values)
    return np.where(np.abs(values - whole) >= 0.5, whole + np.sign(values), whole)


def _round_one(value: float, digits: float = 0) -> float:
    scale = 10.0 ** abs(math.trunc(digits))
    value = value / scale if digits < 0 else value * scale
    whole = math.trunc(value) + math.copysign(abs(value) % 1 >= 0.5, value)
    return whole * scale if digits < 0 else whole / scale


def _within_one(values: Floats) -> Floats:
    """The cosine of the angle between a place and itself may come out as 1.0000000000000002."""
    return np.where(np.abs(values) <= 1 + 1e-12, np.clip(values, -1, 1), values)


FUNCTIONS = {
    "abs": Function("number", 1, 1, np.abs, abs),
    "sqrt": Function("number", 1, 1, np.sqrt, math.sqrt),
    "exp": Function("number", 1, 1, np.exp, math.exp),
    "log": Function("number", 1, 1, np.log, math.log),
    "floor": Function("number", 1, 1, np.floor, math.floor),
    "ceil": Function("number", 1, 1, np.ceil, math.ceil),
    "round": Function("number", 1, 2, _round_half_away, _round_one),
    "min": Function("number", 1, sys.maxsize, lambda *each: np.minimum.reduce(each), min),
    "max": Function("number", 1, sys.maxsize, lambda *each: np.maximum.reduce(each), max),
    "sin": Function("number", 1, 1, np.sin, math.sin),
    "cos": Function("number", 1, 1, np.cos, math.cos),
    "tan": Function("number", 1, 1, np.tan, math.tan),
    "asin": Function("number", 1, 1, lambda x: np.arcsin(_within_one(x)), math.asin),
    "acos": Function("number", 1, 1, lambda x: np.arccos(_within_one(x)), math.acos),
    "atan": Function("number", 1, 1, np.arctan, math.atan),
    "atan2": Function("number", 2, 2, np.arctan2, math.atan2),
    "count": Function("set"),
    **dict.fromkeys(["first", "last"], Function("order")),
    "ord": Function("order", 1, 2),
    **dict.fromkeys(STEPS, Function("order", 1, 3)),
    "date": Function("date", 1, 3),
    **dict.fromkeys(["year", "month", "day", "hour", "minute", "weekday"], Function("date")),
    "hours": Function("date", 2, 2),
    **dict.fromkeys(["dual", "activity", "slack", "reduced", "violation"], Function("result")),
}
