"""Turn the parser's refusals into messages that name the usual slip."""

from lark import Token

from mpsgen.compiler.syntax.source import Source
from mpsgen.deck.words import CLOSERS, OPTIONS, RESERVED, STATEMENTS
from mpsgen.errors import MpsgenError, closest

_FORMS = {
    "model": "model NAME",
    "set": "set NAME = MEMBERS",
    "param": "param NAME[DOMAIN] = EXPR",
    "table": 'table NAME[key, ...] from "file"',
    "var": "var NAME[DOMAIN] integer >= EXPR <= EXPR",
    "preset": "preset NAME[DOMAIN] = EXPR",
    "let": "let NAME[DOMAIN] = EXPR",
    "minimize": "minimize NAME: EXPR",
    "maximize": "maximize NAME: EXPR",
    "row": "row NAME[DOMAIN]: EXPR <= EXPR",
    "check": "check [DOMAIN]: CONDITION",
    "scenario": "scenario NAME: PARAM = VALUE, ...",
    "report": 'report "Title" [DOMAIN], then NAME = EXPR on indented lines',
}
_CHARACTERS = {
    ";": "statements end at the line's end, with no semicolon",
    "&": "write `and`",
    "!": "write `not`, or `!=`",
    "≤": "write <=",
    "≥": "write >=",
    "≠": "write !=",
    **dict.fromkeys("×·", "write *"),
    **dict.fromkeys("−–—", "write a plain minus sign, -"),
    **dict.fromkeys("“”‘’„", 'write plain quotes, "'),
    **dict.fromkeys("\"'", "close the quotes on the same line"),
    ".": "a range has two dots, as in 1..K",
}
_EXPECTED = {
    "COLON": "`:`",
    "EQUAL": "`=`",
    "NUMBER": "a value",
    "NAME": "a name",
    "TEXT": "text in quotes",
    "LSQB": "`[`",
    "ELSE": "`else`",
}
_VALUE_ENDS = ("NAME", "NUMBER", "RPAR", "RSQB")


def stray_character(source: Source, offset: int) -> MpsgenError:
    character = source.text[offset]
    hint = _CHARACTERS.get(character, "remove it, or put it in quotes if it is part of a text")
    return source.error(offset, f"syntax error: unexpected character {character!r}", hint)


def unexpected(source: Source, tokens: list[Token], at: int, expected: set[str]) -> MpsgenError:
    """`tokens[at]` cannot stand there; `at` is past the end if the statement stops short."""
    first, opened = tokens[0], _open_bracket(tokens[:at])
    token = tokens[at] if at < len(tokens) else None
    if opened and (token is None or _next_statement_begun(tokens, opened, at)):
        return source.error(
            opened.start_pos or 0,
            f"syntax error: this `{opened}` is never closed",
            f"add the missing `{CLOSERS[opened]}`",
        )
    if at == 0 and "MODEL" in expected:
        match = closest(first, STATEMENTS)
        return source.error(
            first.start_pos or 0,
            f"syntax error: a statement cannot start with `{first}`",
            f'did you mean "{match}"?'
            if match
            else f"indent a line that continues a statement, or start with {', '.join(STATEMENTS)}",
        )
    form = f"the form is: {_FORMS[first]}" if first in _FORMS else "write an expression"
    wanted = _wanted(expected)
    if token is None:
        return source.error(
            (tokens[-1].start_pos or 0) + len(tokens[-1]),
            f"syntax error: the statement ends too soon{wanted}",
            f"{form}\nindent a line that continues a statement",
        )
    return source.error(
        token.start_pos or 0,
        f"syntax error: unexpected `{token[:30]}`{wanted}",
        _slip(tokens, at, opened, expected) or form,
    )


def _open_bracket(tokens: list[Token]) -> Token | None:
    stack = []
    for token in tokens:
        if token in CLOSERS:
            stack.append(token)
        elif token in CLOSERS.values() and stack:
            stack.pop()
    return stack[-1] if stack else None


def _position(tokens: list[Token], token: Token) -> int:
    return next(n for n, other in enumerate(tokens) if other is token)  # tokens compare as text


def _next_statement_begun(tokens: list[Token], opened: Token, at: int) -> bool:
    return any(
        token.column == 1 and token in STATEMENTS and token.line != opened.line
        for token in tokens[max(at - 1, 1) : at + 1]
    )


def _wanted(expected: set[str]) -> str:
    # After a complete value the parser's list is every operator, which helps nobody.
    if "NUMBER" not in expected and expected & {"PLUS", "COMMA"}:
        return ""
    if "LESSTHAN" in expected:
        return "" if "$END" in expected else "; expected <=, >= or ="
    return next((f"; expected {text}" for kind, text in _EXPECTED.items() if kind in expected), "")


def _slip(tokens: list[Token], at: int, opened: Token | None, expected: set[str]) -> str | None:
    first, before, token = tokens[0], tokens[at - 1], tokens[at]
    if token in CLOSERS.values():
        if opened is None:
            return "no bracket is open here"
        if token != CLOSERS[opened]:
            return f"close the `{opened}` on line {opened.line} with `{CLOSERS[opened]}` first"
    if token == "if" and opened is None:
        return "here a condition needs brackets: (A if CONDITION else B), or [k in S if CONDITION]"
    if first == "preset" and token == "*" and before in ("[", ","):
        return "a `*` is a sum; to preset every member, bind a name: k in SET"
    if token == "for" and opened and "for" in tokens[_position(tokens, opened) : at]:
        return "one `for` takes all the bindings, with commas between: for i in I, j in J"
    if token == "for":
        return "`for` belongs inside an aggregate: sum(EXPR for k in S)"
    if token in RESERVED and "NAME" in expected and "PLUS" not in expected:
        return f"`{token}` is a reserved word; choose another name"
    if token == before == "*":
        return "write ^ for a power"
    if (before, token) in [("=", "<"), ("=", ">"), ("<", ">")]:
        return "the comparisons are <=, >=, == and !="
    if token == "=" and (opened or first == "check"):
        return "compare with ==, and bind with `in`"
    if before == ":" and token == "=":
        return "write = alone"
    if token in STATEMENTS and token.line != before.line:
        return "a statement starts at the left margin; remove the indentation"
    if token == "{" and at == 2:
        return "a domain stands in square brackets: NAME[k in S]"
    if token.type == "NAME" and (match := closest(token, OPTIONS.get(first, ()))):
        return f'did you mean "{match}"?'
    has_body = ":" in tokens[:at] or "=" in tokens[:at]
    if has_body and before.type in _VALUE_ENDS and token.type in ("NAME", "NUMBER", "LPAR"):
        return f"an operator is missing; a product is written {before} * {token}"
    if "ELSE" in expected:
        return "a conditional value needs both sides: A if CONDITION else B"
    return None
