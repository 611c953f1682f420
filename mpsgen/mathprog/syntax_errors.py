"""Turn the parser's refusals into messages that name the usual slip."""

from lark import Token

from mpsgen.errors import MpsgenError, closest
from mpsgen.program.grammars import open_bracket
from mpsgen.program.source import Source

_CONSTRAINT = "s.t. NAME{DOMAIN}: EXPR <= EXPR;"
STATEMENTS = {
    "set": "set NAME{DOMAIN} dimen N, within SET, := SET;",
    "param": "param NAME{DOMAIN} integer, >= EXPR, default EXPR;",
    "var": "var NAME{DOMAIN} integer, >= EXPR, <= EXPR;",
    "subject": _CONSTRAINT,
    "minimize": "minimize NAME: EXPR;",
    "maximize": "maximize NAME: EXPR;",
    "solve": "solve;",
    "check": "check{DOMAIN}: CONDITION;",
    "display": "display{DOMAIN}: ITEM, ...;",
    "printf": 'printf{DOMAIN}: "FORMAT", EXPR, ... > "FILE";',
    "for": "for{DOMAIN} { STATEMENT ... }",
    "table": 'table NAME IN "CSV" "FILE": SET <- [FIELD, ...], PARAM ~ FIELD, ...;\n'
    '         or: table NAME{DOMAIN} OUT "CSV" "FILE": EXPR ~ FIELD, ...;',
}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_CHARACTERS = {
    "%": "write `mod` for a remainder",
    "|": "write `or`; a domain's condition follows a colon",
    "≤": "write <=",
    "≥": "write >=",
    "≠": "write <>",
    **dict.fromkeys("×·", "write *"),
    **dict.fromkeys("−–—", "write a plain minus sign, -"),
    **dict.fromkeys("“”‘’„", 'write plain quotes, "'),
    **dict.fromkeys("\"'", "close the quotes on the same line"),
}
_AMPL_COMMANDS = {"option", "let", "model", "include", "reset", "fix", "drop", "repeat", "print"}
VALUE_ENDS = ("NAME", "NUMBER", "STRING", "RPAR", "RSQB", "RBRACE")


def stray_character(source: Source, offset: int) -> MpsgenError:
    character = source.text[offset]
    hint = _CHARACTERS.get(character, "remove it, or put it in quotes if it is part of a text")
    return source.error(offset, f"syntax error: unexpected character {character!r}", hint)


def unexpected(source: Source, tokens: list[Token], at: int, expected: set[str]) -> MpsgenError:
    """`tokens[at]` cannot stand there; `at` is past the end if the section stops short."""

    def error(token: Token, message: str, hint: str, after: bool = False) -> MpsgenError:
        offset = (token.start_pos or 0) + after * len(token)
        return source.error(offset, f"syntax error: {message}", hint)

    start = next((n + 1 for n in reversed(range(at)) if tokens[n] == ";"), 0)
    token, before = tokens[at] if at < len(tokens) else None, tokens[max(at - 1, 0)]
    for slash in [before, *filter(None, [token])]:
        if source.text.startswith("/*", slash.start_pos):
            return error(slash, "this comment is never closed", "end it with */")
    opened = open_bracket(tokens[start if token else 0 : at])
    if opened and (token is None or token in (";", *_CLOSERS.values())):
        if token != _CLOSERS[opened]:
            hint = f"add the missing `{_CLOSERS[opened]}`"
            return error(opened, f"this `{opened}` is never closed", hint)
    elif "SEMICOLON" in expected and (token is None or _starts_statement(token, before)):
        return error(before, "a `;` is missing", "end each statement with a semicolon", after=True)
    if token is None:
        return error(before, "the statement ends too soon", _form(tokens[start:]), after=True)
    hint = _slip(tokens[start : at + 1], expected) or _form(tokens[start:])
    return error(token, f"unexpected `{token[:30]}`", hint)


def _starts_statement(token: Token, before: Token) -> bool:
    return token.line != before.line and token in (*STATEMENTS, "s.t.", "subj", "data", "end")


def _form(statement: list[Token]) -> str:
    keywords = [token for token in statement if token in STATEMENTS and token.type != "NAME"]
    return f"the form is: {STATEMENTS[keywords[-1]] if keywords else _CONSTRAINT}"


def _slip(statement: list[Token], expected: set[str]) -> str | None:
    """The likely cause, where the last of these tokens is the unexpected one."""
    first, token = statement[0], statement[-1]
    if first in _AMPL_COMMANDS and len(statement) <= 2:
        return f"`{first}` is a command of AMPL, which MathProg lacks; remove the statement"
    if token == ";" and statement[:-1] in ([], ["}"]):
        return "remove it; no semicolon follows another, or the `}` of a `for`"
    if token in STATEMENTS and "PRINTF" in expected:
        return "only check, display, printf and for can stand inside a `for`"
    if len(statement) == 1:
        return f"a statement starts with s.t., {', '.join(STATEMENTS)}"
    before = statement[-2]
    if len(statement) == 2 and first.type == "NAME" and (match := closest(first, STATEMENTS)):
        return f'did you mean "{match}" for "{first}"?'
    if token.isalpha() and token.type == token.upper() and expected == {"NAME"}:
        return f"`{token}` is a reserved word; choose another name"
    if sum((word == "if") - (word == "then") for word in statement) > 0:
        return "a conditional is written: if CONDITION then A else B"
    if before + token in ("=<", "=>"):
        return "the comparisons are <=, >=, = and <>"
    if first.type in ("SET", "PARAM") and before == statement[1] and token == "[":
        return "a domain stands in braces; values go in a data section, after `data;`"
    if ":=" in statement and before.type in VALUE_ENDS and token.type in ("NAME", "NUMBER"):
        return "an operator is missing, or this is data, which goes after `data;` or to --data"
    if first.type == "PARAM" and token == ":" and "{" not in statement:
        return "this is data, which goes after `data;` or to --data"
    if first.type == "SET" and token == "=":
        return "write := to give a set its members"
    if token.type == "NAME" and (match := closest(token, ["integer", "binary", "default"])):
        return f'did you mean "{match}"?'
    if before.type in VALUE_ENDS and token.type in ("NAME", "NUMBER"):
        return f"an operator or a `;` is missing before {token}"
    return None
