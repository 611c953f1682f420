"""Parse a model section, which ends at `data;`, `end;` or the file's end."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedToken

from mpsgen.errors import MpsgenError
from mpsgen.mathprog import recovery, syntax_errors
from mpsgen.mathprog.tokens import END, Tokens
from mpsgen.program.grammars import STRAY, load_grammar
from mpsgen.program.source import Extent, Source
from mpsgen.program.statements import Unreadable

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


class Parsed(NamedTuple):
    statements: list[Branch | Unreadable]
    """In order. A broken `solve` has the name "solve", and a broken action an empty one."""
    words: frozenset[str]
    """Every name in the section."""
    data_start: int | None
    """The offset of `data`, if the file goes on with a data section."""


class _BadStatementError(Exception):
    def __init__(self, error: MpsgenError, position: int) -> None:
        self.error = error
        self.position = position
        """That of the token at which the parser stopped."""


@cache
def _lark() -> Lark:
    return load_grammar(
        Path(__file__).with_name("grammar.lark"),
        start=["start", "stray"],
        keep_all_tokens=True,
        maybe_placeholders=False,
    )


def lex(source: Source, start: int, end: int) -> Iterator[Token]:
    for token in _lark().lex(source.text[start:end]):
        token.start_pos = start + (token.start_pos or 0)
        yield token


def parse(source: Source) -> Parsed:
    """A syntax error is not raised: its statement is `Unreadable`, and the next one is parsed."""
    tokens = Tokens(_lark().lex(source.text))
    statements: list[Branch | Unreadable] = []
    position = errors = 0
    after_error = 0  # no message looks back into a broken statement
    while tokens.at(position) is not END and not tokens.ends_section(position):
        first = tokens.at(position)
        try:
            branch, position = _statement(source, tokens, position, after_error)
            statements.append(branch)
            keyword, name = str(branch.data), extent(name_token(branch))
        except _BadStatementError as bad:
            unreadable, position = recovery.skip_statement(
                source, tokens, position, bad.position, bad.error
            )
            errors += 1
            if errors > source.most_errors:  # one over, so that the report can say there are more
                unreadable = unreadable._replace(hides_names=True)
                position = recovery.section_end(tokens, position)
            statements.append(unreadable)
            after_error = position
            keyword, name = str(first), (unreadable.name.start, unreadable.name.end)
        end = extent(tokens.at(position - 1))[1]
        source.extents.append(Extent(keyword, first.start_pos or 0, end, *name))
    words = frozenset(token.value for token in tokens.read[:position])
    last = tokens.at(position)
    return Parsed(statements, words, last.start_pos if last == "data" else None)


def _statement(source: Source, tokens: Tokens, first: int, after_error: int) -> tuple[Branch, int]:
    """The statement that starts at `first`, and the position after it."""
    parser: Any = _lark().parse_interactive("", "start")  # lark leaves its methods untyped
    position, braces = first, 0
    before, token = END, tokens.at(first)
    try:
        while token is not END:
            following = tokens.at(position + 1)
            if STRAY in (token.type, following.type):
                stray = position if token.type == STRAY else position + 1
                error = syntax_errors.stray_character(source, tokens.at(stray).start_pos or 0)
                raise _BadStatementError(error, stray)
            if tokens.ends_section(position) and _is_between_statements(parser):
                break  # in the body of a `for`
            keyword = _keyword(before, token, following)
            if keyword and keyword in parser.choices():
                token.type = keyword
            parser.feed_token(token)
            position += 1
            if token.type == "LBRACE" or token.type == "DOMAIN_BRACE":
                braces += 1
            elif token.type == "RBRACE":
                braces -= 1
            if braces == 0 and token.value in (";", "}") and _is_between_statements(parser):
                break
            before, token = token, following
        return parser.feed_eof().children[0], position
    except UnexpectedToken as refusal:
        stop = position if refusal.token.type == "$END" else position + 1
        seen = tokens.read[after_error:stop]
        at = position - after_error
        error = syntax_errors.unexpected(source, seen, at, set(refusal.expected))
        raise _BadStatementError(error, position) from None


def _is_between_statements(parser: Any) -> bool:
    return "SOLVE" in parser.choices()


def _keyword(before: Token, token: Token, following: Token) -> str | None:
    """The type that a token has if the parser can take it here. Otherwise it is a plain name."""
    word = token.value
    if word == "{" and before.type in ("CHECK", "DISPLAY", "PRINTF"):
        return "DOMAIN_BRACE"
    if word in _BEFORE_BRACE and following.value == "{":
        return _BEFORE_BRACE[word]
    return _KEYWORDS.get(word)


def name_token(branch: Branch) -> Part:
    """The name that a statement declares, or else its keyword."""
    first, second = branch.children[:2]
    is_keyword = isinstance(first, Tree) or first.type != "NAME"
    return second if is_keyword and getattr(second, "type", "") == "NAME" else first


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
