"""The functions a deck may call, and what to say of a call that fits none."""

import sys

from mpsgen.compiler.scope import Scope
from mpsgen.errors import did_you_mean

AGGREGATES = ("sum", "min", "max", "prod", "count")
ROW_FUNCTIONS = ("dual", "activity", "slack")
ARGUMENT_COUNTS = {
    **dict.fromkeys(["abs", "sqrt", "exp", "log", "floor", "ceil", "count", "reduced"], (1, 1)),
    **dict.fromkeys(ROW_FUNCTIONS, (1, 1)),
    **dict.fromkeys(["min", "max"], (1, sys.maxsize)),
    "round": (1, 2),
}
_USAGE = {
    "sum": "sum(EXPR for DOMAIN); x[*] and x[1..K] are sums already",
    "prod": "prod(EXPR for DOMAIN)",
    "count": "count(SET), or count(for DOMAIN)",
    "min": "min(A, B, ...), or min(EXPR for DOMAIN)",
    "max": "max(A, B, ...), or max(EXPR for DOMAIN)",
    "round": "round(X), or round(X, DIGITS)",
    "columns": "(i, j) in columns(VARIABLE)",
}


def unknown_call(scope: Scope, function: str) -> tuple[str, str | None]:
    """A message and a hint."""
    if function in _USAGE or function in ARGUMENT_COUNTS:
        usage = _USAGE.get(function, f"{function}(X)")
        return f"{function}() cannot be used like this", f"write {usage}"
    if function in scope.declared or any(
        offer.find(function) is not None for offer in scope.offers
    ):
        return f"{function} is not a function", f"subscripts take square brackets: {function}[...]"
    known = sorted({*ARGUMENT_COUNTS, *AGGREGATES})
    return f"unknown function {function}", did_you_mean(function, known, f"use {', '.join(known)}")
