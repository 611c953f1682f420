"""Drive the LALR parser over a deck, one statement at a time."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedToken

from mpsgen.deck import syntax_errors
from mpsgen.deck.expression_builder import too_deep
from mpsgen.deck.scenario_lines import split_scenario
from mpsgen.deck.statement_builder import StatementBuilder
from mpsgen.deck.words import CLOSERS, SOFT_KEYWORDS, STATEMENTS
from mpsgen.errors import MpsgenError
from mpsgen.program.expressions import Node
from mpsgen.program.grammars import STRAY, load_grammar
from mpsgen.program.source import Extent, Source
from mpsgen.program.statements import EditStatement, ScenarioStatement, Statement, Unreadable, Word

_CLOSING = frozenset(CLOSERS.values())


def parse(
    sources: Sequence[Source], included: Callable[[Word], Source], depth_limit: int
) -> list[list[Statement]]:
    """Each text's statements, with those of each included file where it is first included."""
    parsed: list[list[Statement]] = []
    done: set[str] = set()

    def add(source: Source, including: dict[str, str]) -> None:
        including = including | {os.path.realpath(source.file): source.file}
        done.update(including)
        statements = parsed[-1]
        for item in _read(source, depth_limit):
            if not isinstance(item, Word):
                statements.append(item)
                continue
            try:
                part = included(item)
                if (real := os.path.realpath(part.file)) in including:
                    circle = [*including.values()][list(including).index(real) :]
                    message = f"the files include each other: {' includes '.join(circle)}"
                    raise item.error(f"{message} includes {circle[0]}", "remove this line")
                if real not in done:
                    add(part, including)
            except MpsgenError as error:
                statements.append(Unreadable(item, error, hides_names=True))

    for source in sources:
        parsed.append([])
        add(source, {})
    return parsed


def _read(source: Source, depth_limit: int) -> list[Statement | Word]:
    """One file's statements, with the name of the file for each `include`."""

    def parse_field(start: int, end: int) -> Node:
        node: Node = _parse(builder, list(lex(source, start, end)), "expression")
        return node

    def read(stream: Iterable[Token]) -> None:
        for tokens in _statements(source, stream, depth_limit):
            if len(errors) > source.most_errors:
                return
            if (
                errors
                and items[-1] is errors[-1]
                and tokens[0].type != "COLUMN"
                and not tokens[0].isidentifier()
            ):
                continue  # the rest of that statement, not indented
            try:
                items.append(_statement(builder, tokens))
            except MpsgenError as error:
                errors.append(syntax_errors.unreadable(source, tokens, error))
                items.append(errors[-1])
                swallowed = _swallowed(tokens)
                source.extents.append(_extent(tokens[: len(tokens) - len(swallowed)], errors[-1]))
                read(swallowed)
            else:
                source.extents.append(_extent(tokens, items[-1]))

    items: list[Statement | Word] = []
    errors: list[Unreadable] = []
    builder = StatementBuilder(source, depth_limit)
    builder.parse_expression = parse_field
    read(lex(source, 0, len(source.text)))
    return items


def _extent(tokens: list[Token], item: Statement | Word) -> Extent:
    name = item if isinstance(item, Word) else item.name
    end = (tokens[-1].start_pos or 0) + len(tokens[-1])
    return Extent(str(tokens[0]), tokens[0].start_pos or 0, end, name.start, name.end)


def _statement(builder: StatementBuilder, tokens: list[Token]) -> Statement | Word:
    if tokens[0] != "scenario":
        statement: Statement | Word = _parse(builder, tokens, "statement")
        return statement
    heading, lines = split_scenario(tokens)
    scenario: ScenarioStatement = _parse(builder, heading, "statement")
    for line in lines:
        if line[0] in ("scenario", "include", "model", "preset"):
            message = f"a scenario cannot hold `{line[0]}`"
            hint = "write `fix`" if line[0] == "preset" else "move it to the left margin"
            raise builder.source.error(line[0].start_pos or 0, message, hint)
    return scenario._replace(changes=[_parse(builder, line, "statement") for line in lines])


def parse_expression(source: Source, depth_limit: int) -> Node:
    """A text that is one expression."""
    tokens = list(lex(source, 0, len(source.text)))
    if not tokens:
        raise source.error(0, "the expression is empty", "write one such as x[*] / 2")
    node: Node = _parse(StatementBuilder(source, depth_limit), tokens, "expression")
    return node


def parse_selection(source: Source, depth_limit: int) -> EditStatement:
    """A text such as `build[y in YEARS if y < 2030]`, which chooses entries of a variable."""
    builder = StatementBuilder(source, depth_limit)
    tokens = list(lex(source, 0, len(source.text)))
    if not tokens:
        raise source.error(0, "no variable is named", syntax_errors.SELECTION_FORM)
    selection: EditStatement = _parse(builder, tokens, "selection")
    return selection


def _swallowed(tokens: list[Token]) -> list[Token]:
    """The statements that an unclosed bracket has drawn into this one."""
    for at, token in enumerate(tokens):
        if at and token.column == 1 and token in STATEMENTS:
            token.type = token.upper()
            return tokens[at:]
    return []


@cache
def _lark() -> Lark:
    starts = ["statement", "expression", "selection", "stray"]
    return load_grammar(Path(__file__).with_name("grammar.lark"), start=starts)


def lex(source: Source, start: int, end: int) -> Iterator[Token]:
    """A stray character is a token, and hides the rest of its line."""
    for token in _lark().lex(source.text[start:end]):
        token.start_pos = start + (token.start_pos or 0)
        yield token.update(value=token[0]) if token.type == STRAY else token


def _statements(source: Source, stream: Iterable[Token], depth_limit: int) -> Iterator[list[Token]]:
    """A statement starts at the left margin, unless a bracket is open."""
    tokens: list[Token] = []
    depth = 0
    for token in stream:
        if token.column == 1 and depth <= 0 and token.type != "CELLS" and tokens:
            yield tokens
            tokens, depth = [], 0
        tokens.append(token)
        if token.value in CLOSERS:
            depth += 1
            if depth > depth_limit:
                raise too_deep(source, token.start_pos or 0, depth_limit)
        elif token.value in _CLOSING:
            depth -= 1
    if tokens:
        yield tokens


def _parse(builder: StatementBuilder, tokens: list[Token], start: str) -> Any:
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
        tree = parser.feed_eof()
    except UnexpectedToken as error:
        raise syntax_errors.unexpected(
            builder.source, tokens, position, set(error.expected), start
        ) from None
    if start == "statement":
        last = next(token for token in reversed(tokens) if token.type != "CELLS")
        builder.source.statements[tokens[0].start_pos or 0] = (last.start_pos or 0) + len(last)
    return _built(builder, tree)


def _built(builder: StatementBuilder, tree: Tree[Token]) -> Any:
    """Call the builder's method for each rule, from the leaves up and on no deep stack."""
    built: list[Any] = []
    pending: list[tuple[Any, bool]] = [(tree, False)]
    while pending:
        part, has_children_built = pending.pop()
        if not isinstance(part, Tree):
            built.append(part)
        elif has_children_built:
            first = len(built) - len(part.children)
            built[first:] = [getattr(builder, part.data)(built[first:])]
        else:
            pending.append((part, True))
            pending += [(child, False) for child in reversed(part.children)]
    return built[0]
