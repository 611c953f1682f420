"""Find where a statement with a syntax error ends, and what it would have declared.

Parsing resumes only at what plainly starts a statement. To pass over a second error costs the
user one more run, whereas an error that is not there sends them on a search.
"""

from itertools import pairwise

from lark import Token

from mpsgen.errors import MpsgenError, closest
from mpsgen.mathprog.syntax_errors import STATEMENTS, VALUE_ENDS
from mpsgen.mathprog.tokens import END, Tokens
from mpsgen.program.grammars import STRAY
from mpsgen.program.source import Source
from mpsgen.program.statements import Unreadable, Word

_DECLARING = ("set", "param", "var", "minimize", "maximize", "table", "s.t.")
_SUBJECT = ("subject", "subj")
_ACTIONS = ("check", "display", "printf", "for")
_ITERATED = ("sum", "prod", "min", "max", "forall", "exists", "setof")
_OPENING = ("(", "[", "{")
_CLOSING = (")", "]", "}")


def skip_statement(
    source: Source, tokens: Tokens, first: int, failed: int, error: MpsgenError
) -> tuple[Unreadable, int]:
    """What remains of the statement that starts at `first`, and where the next one starts."""
    end = _BrokenStatement(source, tokens, first, failed).end()
    skipped = tokens.read[first:end]
    return Unreadable(_name(source, skipped), error, _hides_names(source, skipped)), end


def section_end(tokens: Tokens, position: int) -> int:
    """Where the model section ends, if nothing from this position on is to be parsed."""
    while tokens.at(position) is not END:
        stands_alone = tokens.starts_line(position) or tokens.at(position - 1) == ";"
        if stands_alone and tokens.ends_section(position):
            break
        position += 1
    return position


class _BrokenStatement:
    def __init__(self, source: Source, tokens: Tokens, first: int, failed: int) -> None:
        self._source = source
        self._tokens = tokens
        self._first = first
        self._failed = failed
        self._is_loop = tokens.at(first) == "for"
        self._brackets = 0
        """How many are open, of any kind."""
        self._braces = 0

    def end(self) -> int:
        position = self._first
        while (token := self._tokens.at(position)) is not END:
            if _opens_comment(self._source, token):
                if position > self._failed + 1:
                    return position  # an error of its own
                return section_end(self._tokens, position)
            # The parser may have taken the next statement's keyword for a name, and failed later.
            may_resume = position > self._first and position >= self._failed - 1
            if may_resume and self._starts_statement(position):
                break
            self._pass(position)
            position += 1
        return position

    def _pass(self, position: int) -> None:
        token = self._tokens.at(position)
        if token in _OPENING:
            self._brackets += 1
        elif token in _CLOSING:
            self._brackets = max(self._brackets - 1, 0)
        if token == "{":
            self._braces += 1
        elif token == "}":
            self._braces = max(self._braces - 1, 0)
        if token == "{" and self._tokens.at(position + 1) in _ACTIONS:
            self._is_loop = True  # even if its `for` is misspelt

    def _starts_statement(self, position: int) -> bool:
        tokens = self._tokens
        token, before = tokens.at(position), tokens.at(position - 1)
        is_set_apart = tokens.starts_line(position) or before == ";"
        if tokens.ends_section(position):
            return is_set_apart or before.type in VALUE_ENDS
        if self._is_loop:
            if self._braces and self._is_indented(token):
                return False
            if self._follows_loop(position):
                is_set_apart = True
            elif not _starts_declaration(token, tokens.at(position + 1)) and token != "solve":
                return False
        if not is_set_apart:
            return False
        if _starts_declaration(token, tokens.at(position + 1)) or token in (*_ACTIONS, "solve"):
            return True
        if token.type != "NAME" or token in _ITERATED:
            return False
        if before == ";" and (tokens.starts_line(position) or not self._brackets):
            # Two words are a statement with a misspelt keyword.
            return self._is_constraint_name(position) or tokens.at(position + 1).type == "NAME"
        is_past_heading = position > self._first + 2
        return is_past_heading and not self._brackets and self._is_constraint_name(position)

    def _is_indented(self, token: Token) -> bool:
        return (token.column or 0) > (self._tokens.at(self._first).column or 0)

    def _follows_loop(self, position: int) -> bool:
        before = self._tokens.at(position - 1)
        if before == ";":
            return not self._braces
        if before != "}":
            return False
        if self._tokens.starts_line(position - 1) and not self._is_indented(before):
            return True
        return not self._braces and self._tokens.at(position - 2) in (";", "}")

    def _is_constraint_name(self, position: int) -> bool:
        """A constraint needs no keyword: `NAME:` or `NAME{DOMAIN}:` starts one."""
        braces = 0
        while (token := self._tokens.at(position := position + 1)) not in (";", END):
            if token == "{":
                braces += 1
            elif token == "}":
                braces -= 1
            elif braces <= 0:
                return bool(token == ":")
        return False


def _opens_comment(source: Source, token: Token) -> bool:
    """A comment that is closed makes no tokens, so this one runs to the end of the file."""
    return source.text.startswith("/*", token.start_pos)


def _starts_declaration(token: Token, following: Token) -> bool:
    if token in _SUBJECT:
        return bool(following == "to")
    return token == "s.t." or (token in _DECLARING and following.type == "NAME")


def _name(source: Source, statement: list[Token]) -> Word:
    first, second, third = [*statement[:3], END, END][:3]
    if first in _ACTIONS:
        name = END
    elif first == "solve":
        name = first
    elif first in _SUBJECT or second == "to":
        name = third
    elif first in _DECLARING or second.type == "NAME":
        name = second
    else:
        name = first
    start = name.start_pos or first.start_pos or 0
    if not name.isidentifier():
        return Word("").within(source, start, start)
    return Word(str(name)).within(source, start, start + len(name))


def _hides_names(source: Source, statement: list[Token]) -> bool:
    """Whether it may declare more than one name."""
    first = statement[0]
    if first in ("table", "include", "model"):
        return True
    if first not in STATEMENTS and closest(first, STATEMENTS) == "table":
        return True
    for token in statement:
        is_open_quote = token.type == STRAY and ";" in token.rstrip("; \t")
        if is_open_quote or _opens_comment(source, token):
            return True
    if any(_starts_declaration(*pair) for pair in pairwise(statement[1:])):
        return True
    return first != "for" and ";" in statement[:-1]
