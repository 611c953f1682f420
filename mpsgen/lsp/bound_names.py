"""The names that a statement seems to bind, told from its tokens where it cannot be checked."""

from collections.abc import Sequence
from typing import NamedTuple

from lark import Token

OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")
_BEFORE_BINDING = ("[", "{", ",", "for")


class BoundName(NamedTuple):
    token: Token
    over: str
    """The first token of the set that it runs over."""
    binding: tuple[int, int]
    """Where `i in SET` starts and ends."""
    start: int
    end: int
    """The offsets between which it can be used."""


def start_of(token: Token) -> int:
    return token.start_pos or 0


def bound_names(tokens: Sequence[Token], end: int, *, braces_lead: bool) -> list[BoundName]:
    """With `braces_lead`, as in MathProg, a domain in braces serves what follows it."""
    closes: dict[int | None, int] = {}
    found: list[tuple[Token, str, tuple[int, int], int, int | None]] = []
    stack: list[int] = []
    for at, token in enumerate(tokens):
        if token in OPENING:
            stack.append(at)
        elif token in CLOSING and stack:
            closes[stack.pop()] = start_of(token)
        elif token == "in" and stack:
            leads = tokens[stack[-1]] == ("{" if braces_lead else "[")
            around = stack[:-1] if leads else stack
            over = "".join(tokens[at + 1 : at + 2])
            if (first := _binding_start(tokens, at)) is not None:
                binding = start_of(tokens[first]), _binding_end(tokens, at)
                for name in filter(str.isidentifier, tokens[first:at]):
                    found.append((name, over, binding, stack[-1], around[-1] if around else None))
    return [
        BoundName(name, over, binding, start_of(tokens[first]), closes.get(last, end))
        for name, over, binding, first, last in found
    ]


def _binding_start(tokens: Sequence[Token], at: int) -> int | None:
    """None if this `in` is a test."""
    first = at - 1
    if tokens[first] == ")":
        while first > 0 and tokens[first] != "(":
            first -= 1
    return first if tokens[first - 1] in _BEFORE_BINDING else None


def _binding_end(tokens: Sequence[Token], at: int) -> int:
    depth = 0
    while at + 1 < len(tokens):
        following = tokens[at + 1]
        if not depth and following in (*CLOSING, ",", ":", "if"):
            break
        depth += (following in OPENING) - (following in CLOSING)
        at += 1
    return start_of(tokens[at]) + len(tokens[at])
