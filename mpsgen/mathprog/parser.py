"""Drive the LALR parser over a model section, which ends at `data;`, `end;` or the file's end."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from mpsgen.mathprog import syntax_errors
from mpsgen.program.driver import Driver, Table
from mpsgen.program.grammars import load_grammar
from mpsgen.program.source import Source

Branch = Tree[Token]
Part = Any
"""A branch or a token, as the grammar has it."""

_KEYWORDS = {
    word: word.upper()
    for word in [
        *syntax_errors.STATEMENTS,
        *["to", "dimen", "default", "integer", "binary", "symbolic", "OUT"],
    ]
} | {"subj": "SUBJECT", "logical": "BINARY", "IN": "IN_TABLE"}
_BEFORE_BRACE = {
    **dict.fromkeys(["sum", "prod", "min", "max"], "ITERATED"),
    **dict.fromkeys(["forall", "exists"], "QUANTIFIER"),
    "setof": "SETOF",
}
_END = Token("$END", "")


class Parsed(NamedTuple):
    statements: list[Branch]
    words: frozenset[str]
    """Every name in the section."""
    data_start: int | None
    """The offset of `data`, if the file goes on with a data section."""


@cache
def _lark() -> Lark:
    return load_grammar(
        Path(__file__).with_name("grammar.lark"),
        parser="lalr",
        lexer="basic",
        keep_all_tokens=True,
        maybe_placeholders=False,
    )


@cache
def _table() -> Table:
    return Table(_lark())


def parse(source: Source) -> Parsed:
    parser = Driver(_table())
    tokens: list[Token] = []
    data_start = None
    try:
        for token, following in pairwise(chain(_tokens(source), [_END])):
            word = token.value
            if word in ("data", "end") and following in (";", "") and "SOLVE" in parser.choices():
                data_start = token.start_pos if word == "data" else None
                break
            keyword = _KEYWORDS.get(word) or (_BEFORE_BRACE.get(word) if following == "{" else None)
            if word == "{" and tokens and tokens[-1].type in ("CHECK", "DISPLAY", "PRINTF"):
                keyword = "DOMAIN_BRACE"
            if keyword and keyword in parser.choices():
                token.type = keyword
            tokens.append(token)
            parser.feed_token(token)
        tree = parser.feed_eof()
    except UnexpectedToken as error:
        at = len(tokens) - (error.token.type != "$END")
        raise syntax_errors.unexpected(source, tokens, at, set(error.expected)) from None
    return Parsed(tree.children, frozenset(token.value for token in tokens), data_start)


def _tokens(source: Source) -> Iterator[Token]:
    lexer: Any = _lark().parse_interactive(source.text).lexer_thread
    try:
        yield from lexer.lex(None)
    except UnexpectedCharacters as error:
        raise syntax_errors.stray_character(source, error.pos_in_stream or 0) from None


def is_rule(part: Part, rule: str) -> bool:
    return isinstance(part, Tree) and part.data == rule


def bare_name(part: Part) -> str:
    """The name, if a part is no more than that."""
    return str(part.children[0]) if is_rule(part, "reference") and len(part.children) == 1 else ""


def extent(part: Part) -> tuple[int, int]:
    """The offsets at which a part starts and ends."""
    first = last = part
    while isinstance(first, Tree):
        first = first.children[0]
    while isinstance(last, Tree):
        last = last.children[-1]
    return first.start_pos, last.start_pos + len(last)


def depth_of(branch: Branch) -> tuple[int, Branch]:
    """How many levels lie under a branch, and a branch on the lowest."""
    depth, level = 0, [branch]
    while lower := [part for each in level for part in each.children if isinstance(part, Tree)]:
        depth, level = depth + 1, lower
    return depth, next((each for each in level if each.children), branch)
