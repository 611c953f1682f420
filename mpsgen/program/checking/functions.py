"""The functions a model may call, and what to say of a call that fits none."""

import sys

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.program.scope import Scope
from mpsgen.program.source import Span

AGGREGATES = ("sum", "min", "max", "prod", "count")
ROW_FUNCTIONS = ("dual", "activity", "slack")
STEPS = {"prev": -1, "next": 1, "prevw": -1, "nextw": 1}
ORDER_FUNCTIONS = {"first": (1, 1), "last": (1, 1), "ord": (1, 2), **dict.fromkeys(STEPS, (1, 3))}
DATE_FUNCTIONS = {
    "date": (1, 3),
    **dict.fromkeys(["year", "month", "day", "hour", "minute", "weekday"], (1, 1)),
    "hours": (2, 2),
}
ARGUMENT_COUNTS = {
    **ORDER_FUNCTIONS,
    **DATE_FUNCTIONS,
    **dict.fromkeys(["abs", "sqrt", "exp", "log", "floor", "ceil", "count", "reduced"], (1, 1)),
    **dict.fromkeys(ROW_FUNCTIONS, (1, 1)),
    **dict.fromkeys(["min", "max"], (1, sys.maxsize)),
    "round": (1, 2),
}


def unknown_call(scope: Scope, node: Span, function: str) -> MpsgenError:
    usage = node.hint(f"usage of {'a step' if function in STEPS else function}", name=function)
    if usage or function in ARGUMENT_COUNTS:
        return node.error(f"{function}() cannot be used like this", usage or f"write {function}(X)")
    if function in {*scope.declared, *scope.faulty} or any(
        offer.find(function) is not None for offer in scope.offers
    ):
        return node.error(f"{function} is not a function", node.hint("subscripts", name=function))
    known = sorted({*ARGUMENT_COUNTS, *AGGREGATES, "piecewise"})
    hint = did_you_mean(function, known, f"use {', '.join(known)}")
    return node.error(f"unknown function {function}", hint)
