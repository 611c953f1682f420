"""What to say of a call that fits no function."""

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.program.functions import AGGREGATES, FUNCTIONS, STEPS
from mpsgen.program.scope import Scope
from mpsgen.program.source import Span


def unknown_call(scope: Scope, node: Span, function: str) -> MpsgenError:
    usage = node.hint(f"usage of {'a step' if function in STEPS else function}", name=function)
    if usage or function in FUNCTIONS:
        return node.error(f"{function}() cannot be used like this", usage or f"write {function}(X)")
    if function in {*scope.declared, *scope.faulty} or any(
        offer.find(function) is not None for offer in scope.offers
    ):
        return node.error(f"{function} is not a function", node.hint("subscripts", name=function))
    known = sorted({*FUNCTIONS, *AGGREGATES, "piecewise"})
    hint = did_you_mean(function, known, f"use {', '.join(known)}")
    return node.error(f"unknown function {function}", hint)
