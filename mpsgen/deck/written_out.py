"""A short cut past the grammar for the statements that programs write by the thousand.

These are rows and objectives with no domain, whose sides read like `3 * x[1] - c["a"] * y + 5`.
Anything else, and any fault found in these later, goes through the grammar.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial

from mpsgen.compiler.syntax import expressions as ex
from mpsgen.compiler.syntax import statements as st
from mpsgen.compiler.syntax.source import Source
from mpsgen.deck.words import RESERVED

_GAP = r"(?:[ \t]|(?:#.*+)?+\n(?=[ \t\n#]))*+"
_NAME = rf"(?!(?:{'|'.join(RESERVED)})\b)[A-Za-z_][A-Za-z0-9_]*+"
_NUMBER = r"[0-9]{1,30}+(?:\.[0-9]++)?+(?:[eE][+-]?[0-9]{1,2}+)?+"
_MEMBER = r"""-?[0-9]{1,15}+|"[^"\\\n]*+\""""
_KEY = rf"(?:{_MEMBER})(?:, ?(?:{_MEMBER}))*+"
_ENTRY = rf"{_NAME}(?:\[{_KEY}\])?+"
_TIMES = rf"{_GAP}\*{_GAP}"
_TERM = rf"(?:(?:{_NUMBER}{_TIMES})?{_ENTRY}(?:{_TIMES}{_ENTRY})?|{_NUMBER})"
_SIDE = rf"(?:[+-]{_GAP})?{_TERM}(?:{_GAP}[+-]{_GAP}{_TERM})*+"
_END = r"(?=(?:\s|#.*+)*+(?:\Z|^[A-Za-z]))"
LEAST_TEXT = 5000
"""A shorter deck is read before these patterns would be compiled."""


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    head = rf"^(?:row|(minimize|maximize)) +({_NAME}) *:{_GAP}"
    limits = rf"{_GAP}(<=|>=|==?){_GAP}({_SIDE})(?:{_GAP}(?!=)\4{_GAP}({_SIDE}))?"
    statement = rf"{head}({_SIDE})(?(1)|{limits}){_END}"
    entry = rf"(\w*)(?:\[({_KEY})\])?"
    term = rf"{_GAP}([+-]?){_GAP}({_NUMBER})?(?:{_TIMES})?{entry}(?:{_TIMES}{entry})?"
    return re.compile(statement, re.MULTILINE), re.compile(term), re.compile(_MEMBER)


def find(
    source: Source, parse: Callable[[int, int], ex.Node]
) -> Iterator[tuple[int, int, st.Statement]]:
    """Each such statement, with where it starts and ends."""
    if len(source.text) < LEAST_TEXT:
        return
    for match in _patterns()[0].finditer(source.text):
        sense, name, relation = match.group(1, 2, 4)
        word = st.Word(name).within(source, *match.span(2))
        sides = [_side(source, match, group, parse) for group in (3, 5, 6) if match[group]]
        if sense:
            yield *match.span(), st.ObjectiveStatement(word, sense == "maximize", sides[0])
        else:
            relation = relation.replace("==", "=")
            yield *match.span(), st.RowStatement(word, ex.Domain([]), None, sides, relation)


def _side(
    source: Source, match: re.Match[str], group: int, parse: Callable[[int, int], ex.Node]
) -> ex.Node:
    start, end = match.span(group)
    terms = [
        (float(sign + (number or "1")), _entries(source, *names))
        for sign, number, *names in _patterns()[1].findall(match[group])
        if number or names[0]
    ]
    if len(terms) == 1 and not terms[0][1]:
        return ex.Literal(terms[0][0]).within(source, start, end)
    return ex.WrittenSum(terms, partial(parse, start, end)).within(source, start, end)


def _entries(source: Source, name: str, key: str, other: str, its_key: str) -> tuple[ex.Entry, ...]:
    if other:
        return (name, _key(source, key)), (other, _key(source, its_key))
    return ((name, _key(source, key)),) if name else ()


def _key(source: Source, text: str) -> tuple[int | str, ...]:
    if text.isdigit():
        return (int(text),)
    members = _patterns()[2].findall(text)
    key = tuple(member[1:-1] if member[0] == '"' else int(member) for member in members)
    source.texts.update(member for member in key if isinstance(member, str))
    return key
