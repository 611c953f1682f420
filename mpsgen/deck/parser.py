"""Drive the LALR parser over a deck, one statement at a time."""

import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from mpsgen.compiler.inputs import Inputs
from mpsgen.compiler.syntax.expressions import Node
from mpsgen.compiler.syntax.grammars import load_grammar
from mpsgen.compiler.syntax.source import Source
from mpsgen.compiler.syntax.statements import Statement
from mpsgen.deck import syntax_errors
from mpsgen.deck.expression_builder import too_deep
from mpsgen.deck.hints import DECK
from mpsgen.deck.statement_builder import StatementBuilder
from mpsgen.deck.words import CLOSERS, SOFT_KEYWORDS

_BUILDER = StatementBuilder(Source("", "", DECK), 0)
_BUILDER_IN_USE = threading.Lock()  # lark binds its callbacks once, so the builder is shared


def parse(inputs: Inputs) -> list[Statement]:
    source, depth_limit = inputs.source(inputs.file, DECK), inputs.limits.depth

    def parse_expression(start: int, end: int) -> Node:
        node: Node = _parse(source, list(_tokens(source, start, end)), "expression")
        return node

    with _BUILDER_IN_USE:
        _BUILDER.source, _BUILDER.depth_limit = source, depth_limit
        _BUILDER.parse_expression = parse_expression
        return [_parse(source, tokens, "statement") for tokens in _statements(source, depth_limit)]


@cache
def _lark() -> Lark:
    grammar, starts = Path(__file__).with_name("grammar.lark"), ["statement", "expression"]
    return load_grammar(grammar, parser="lalr", lexer="basic", start=starts, transformer=_BUILDER)


def _tokens(source: Source, start: int, end: int) -> Iterator[Token]:
    lexer: Any = _lark().parse_interactive(source.text[start:end], "statement").lexer_thread
    try:
        for token in lexer.lex(None):
            token.start_pos += start
            yield token
    except UnexpectedCharacters as error:
        raise syntax_errors.stray_character(source, start + (error.pos_in_stream or 0)) from None


def _statements(source: Source, depth_limit: int) -> Iterator[list[Token]]:
    """A statement starts at the left margin, unless a bracket is open."""
    tokens: list[Token] = []
    depth = 0
    for token in _tokens(source, 0, len(source.text)):
        if token.column == 1 and depth <= 0 and token.type != "CELLS" and tokens:
            yield tokens
            tokens, depth = [], 0
        tokens.append(token)
        if token.value in CLOSERS:
            depth += 1
            if depth > depth_limit:
                raise too_deep(source, token.start_pos or 0, depth_limit)
        elif token.value in CLOSERS.values():
            depth -= 1
    if tokens:
        yield tokens


def _parse(source: Source, tokens: list[Token], start: str) -> Any:
    parser: Any = _lark().parse_interactive("", start)  # lark leaves its methods untyped
    position = 0
    try:
        for position, token in enumerate(tokens):
            # No keyword is followed by `=`, which settles a report column called `chart`.
            if token.value in SOFT_KEYWORDS and (
                token.type not in parser.choices() or tokens[position + 1 : position + 2] == ["="]
            ):
                token.type = "NAME"
            parser.feed_token(token)
        position = len(tokens)
        return parser.feed_eof()
    except UnexpectedToken as error:
        raise syntax_errors.unexpected(source, tokens, position, set(error.expected)) from None
