"""Turn the parser's refusals into messages that name the usual slip."""

from itertools import pairwise

from lark import Token

from mpsgen.deck.words import CLOSERS, OPTIONS, RESERVED, STATEMENTS
from mpsgen.errors import MpsgenError, closest, did_you_mean
from mpsgen.program.functions import AGGREGATES
from mpsgen.program.grammars import STRAY, open_bracket
from mpsgen.program.source import Source
from mpsgen.program.statements import EDITS, Unreadable, Word

_FORMS = {
    "model": "model NAME",
    "include": 'include "file.deck"',
    "set": "set NAME = MEMBERS",
    "param": "param NAME[DOMAIN] = EXPR",
    "table": 'table NAME[key, ...] from "file"',
    "var": "var NAME[DOMAIN] integer >= EXPR <= EXPR",
    "preset": "preset NAME[DOMAIN] = EXPR",
    "fix": "fix VARIABLE[DOMAIN] = EXPR",
    "drop": "drop ROW[DOMAIN]",
    "soften": "soften ROW[DOMAIN] at PRICE",
    "change": 'change PARAMETER[DOMAIN] = EXPR, or change TABLE from "file"',
    "let": "let NAME[DOMAIN] = EXPR",
    "minimize": "minimize NAME: EXPR",
    "maximize": "maximize NAME: EXPR",
    "row": "row NAME[DOMAIN]: EXPR <= EXPR",
    "check": "check [DOMAIN]: CONDITION",
    "scenario": 'scenario NAME: PARAM = VALUE, TABLE from "file", ...',
    "report": 'report "Title" [DOMAIN], then NAME = EXPR on indented lines',
}
SELECTION_FORM = "write VARIABLE or VARIABLE[DOMAIN]"
_READING = ("import", "from", "use", "using", "data", "read", "load")
_OTHER_LANGUAGES = {
    **dict.fromkeys(
        ["subject", "subj", "s.t", "st", "such", "con", "constraint", "constraints", "forall"],
        "each constraint is a statement of its own: row NAME[k in S]: EXPR <= EXPR",
    ),
    **dict.fromkeys(
        _READING,
        'write include "file.deck" for statements, or table NAME[key] from "file.csv" for data',
    ),
    **dict.fromkeys(["min", "max", "obj", "objective"], "write minimize NAME: EXPR, or maximize"),
    **dict.fromkeys(["solve", "end"], "leave it out; `mpsgen run` solves the deck"),
    **dict.fromkeys(["display", "print", "printf"], f"write {_FORMS['report']}"),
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
_VALUE_ENDS = ("NAME", "COLUMN", "NUMBER", "RPAR", "RSQB")


def unreadable(source: Source, tokens: list[Token], error: MpsgenError) -> Unreadable:
    """What remains of a statement with a syntax error: the name that it seems to declare."""
    keyword = tokens[0] if tokens[0] in STATEMENTS else closest(tokens[0], STATEMENTS)
    declares = keyword not in ("preset", "check", "scenario", "report", "model", *EDITS)
    text = str(tokens[1]) if declares and len(tokens) > 1 else ""
    start = tokens[1 if text else 0].start_pos or 0
    name = Word(text).within(source, start, start + len(text))
    # An indented statement, or a part that is not read, may have declared anything.
    is_joined = any(
        token in STATEMENTS and token.column != 1 and token.line != before.line
        for before, token in pairwise(tokens)
    )
    is_part = tokens[0] in _READING
    return Unreadable(name, error, keyword in ("table", "include") or is_part or is_joined)


def _stray_character(source: Source, offset: int) -> MpsgenError:
    character = source.text[offset]
    hint = _CHARACTERS.get(character, "remove it, or put it in quotes if it is part of a text")
    return source.error(offset, f"syntax error: unexpected character {character!r}", hint)


def unexpected(
    source: Source, tokens: list[Token], at: int, expected: set[str], rule: str
) -> MpsgenError:
    """`tokens[at]` cannot stand there; `at` is past the end if the statement stops short."""
    first, opened = tokens[0], open_bracket(tokens[:at])
    token = tokens[at] if at < len(tokens) else None
    is_unclosed = opened and (token is None or _next_statement_begun(tokens, opened, at))
    if token is not None and token.type == STRAY and not is_unclosed:
        return _stray_character(source, token.start_pos or 0)
    if opened and is_unclosed:
        return source.error(
            opened.start_pos or 0,
            f"syntax error: this `{opened}` is never closed",
            f"add the missing `{CLOSERS[opened]}`",
        )
    if at == 0 and "MODEL" in expected:
        word = "s.t." if first == "s.t" else first
        otherwise = (
            f"indent a line that continues a statement, or start with {', '.join(STATEMENTS)}"
        )
        is_continued = len(tokens) > 1 and tokens[1] in ("[", "=", "+", "-", "*", "<=", ">=")
        is_continued |= tokens[1:3] == [":", "="]
        hint = None if is_continued else _OTHER_LANGUAGES.get(first.lower())
        if source.file == "<change>" and is_continued:
            hint = "start with `change` for a parameter, `fix` for a variable, or `row NAME:`"
        elif tokens[1:2] == ["from"] and not hint:
            hint = f'to read a table from another file, write: change {first} from "file"'
        message = f"syntax error: a statement cannot start with `{word}`"
        return source.error(
            first.start_pos or 0, message, hint or did_you_mean(first, STATEMENTS, otherwise)
        )
    form = f"the form is: {_FORMS[first]}" if first in _FORMS else "write an expression"
    wanted = _wanted(expected)
    if rule == "selection":
        form, wanted = SELECTION_FORM, ""
    if token is None:
        return source.error(
            (tokens[-1].start_pos or 0) + len(tokens[-1]),
            f"syntax error: the statement ends too soon{wanted}",
            f"{form}\nindent a line that continues a statement",
        )
    return source.error(
        token.start_pos or 0,
        f"syntax error: unexpected `{token[:30]}`{wanted}",
        _slip(tokens, at, opened, expected, source.file == "<change>") or form,
    )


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


def _is_about_a_switch(tokens: list[Token], at: int) -> bool:
    in_heading = "when" in tokens[2:at] and ":" not in tokens[:at] and ":" in tokens[at:]
    return in_heading or "when" in tokens[at - 1 : at + 1] or tokens[at - 1 : at + 1] == ["==", ">"]


def _slip(
    tokens: list[Token], at: int, opened: Token | None, expected: set[str], is_change: bool
) -> str | None:
    first, before, token = tokens[0], tokens[at - 1], tokens[at]
    if token in CLOSERS.values():
        if opened is None:
            return "no bracket is open here"
        if token != CLOSERS[opened]:
            return f"close the `{opened}` on line {opened.line} with `{CLOSERS[opened]}` first"
    if before in AGGREGATES and token in ("{", "<"):
        return f"the domain comes last, after `for`: {before}(EXPR for k in S if CONDITION)"
    if first == "row" and not opened and _is_about_a_switch(tokens, at):
        return "one binary variable switches a row: row NAME[DOMAIN] when [not] y[k]: EXPR <= EXPR"
    if token.type == "CELLS" and "NUMBER" in expected and token.line == before.line:
        return "write abs(EXPR)"
    if token == "[" and opened and tokens[_position(tokens, opened) - 1] == "piecewise":
        return "the points need no list: piecewise(x, (0, 0), (10, 50))"
    if token == ":" and opened:
        return "a domain's condition follows `if`: k in S if CONDITION"
    if first in EDITS and "=" not in tokens[:at] and token in ("<=", ">=", "<", ">"):
        return "for a bound, add a row: row NAME: EXPR <= EXPR"
    if token == "if" and opened is None:
        return "here a condition needs brackets: (A if CONDITION else B), or [k in S if CONDITION]"
    if first in ("preset", *EDITS) and token == "*" and before in ("[", ","):
        return f"a `*` is a sum; to {first} every member, bind a name: k in SET"
    if token == "for" and opened and "for" in tokens[_position(tokens, opened) : at]:
        return "one `for` takes all the bindings, with commas between: for i in I, j in J"
    if token == "for":
        return "`for` belongs inside a function such as sum: sum(EXPR for k in S)"
    if token in RESERVED and "NAME" in expected and "PLUS" not in expected:
        return f"`{token}` is a reserved word; choose another name"
    if token == before == "*":
        return "write ^ for a power"
    if (before, token) in [("=", "<"), ("=", ">"), ("<", ">")]:
        return "the comparisons are <=, >=, == and !="
    if token == "=" and (opened or first == "check"):
        return "compare with ==, and bind with `in`"
    if first in ("let", "param") and is_change and tokens[at : at + 2] == [":", "="]:
        return f"to give a parameter new values, write: {_FORMS['change']}"
    if before == ":" and token == "=":
        return "write = alone"
    if token in STATEMENTS and token.line != before.line:
        return "a statement starts at the left margin; remove the indentation"
    if token == "{" and at == 2:
        return "a domain stands in square brackets: NAME[k in S]"
    if token.type == "NAME" and (match := closest(token, OPTIONS.get(first, ()))):
        return f'did you mean "{match}"?'
    if (
        before == ")"
        and (call := _position(tokens, open_bracket(tokens[: at - 1]) or first))
        and tokens[call - 1] == "sum"
        and "for" not in tokens[call:at]
    ):
        return "the domain comes last, after `for`: sum(EXPR for k in S if CONDITION)"
    has_body = ":" in tokens[:at] or "=" in tokens[:at]
    if has_body and before.type in _VALUE_ENDS and token.type in ("NAME", "NUMBER", "LPAR"):
        product = "A * B" if {before, token} & {*"()]"} else f"{before} * {token}"
        return f"an operator is missing; a product is written {product}"
    if "ELSE" in expected:
        return "a conditional value needs both sides: A if CONDITION else B"
    return None
