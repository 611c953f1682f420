"""Cut a deck into the grammar's tokens with one pattern, several times as fast as Lark's lexer."""

import re
from collections.abc import Iterator

from lark import Lark, Token

from mpsgen.deck.syntax_errors import STRAY
from mpsgen.program.source import Source


class Scanner:
    def __init__(self, lark: Lark) -> None:
        terminals = [each for each in lark.terminals if each.name not in lark.lexer_conf.ignore]
        self._words = {t.pattern.value: t.name for t in terminals if t.pattern.type == "str"}
        signs = sorted((w for w in self._words if not w.isidentifier()), key=len, reverse=True)
        options = {t.name: t.pattern.value for t in terminals if t.pattern.type == "re"}
        options |= {"sign": "|".join(map(re.escape, signs)), "line": "\n", STRAY: "[^#\\s].*"}
        groups = "|".join(f"(?P<{name}>{pattern})" for name, pattern in options.items())
        self._pattern = re.compile(rf"[^\S\n]*+(?:{groups}|#.*|\Z)")

    def tokens(self, source: Source, start: int, end: int) -> Iterator[Token]:
        """A stray character is a token, and hides the rest of its line."""
        line, margin, words, new = source.place(start).line, start - 1, self._words, str.__new__
        assert line is not None
        for match in self._pattern.finditer(source.text, start, end):
            if (kind := match.lastgroup) == "line":
                line, margin = line + 1, match.end() - 1
            elif kind is not None:
                value, at = match[kind][0] if kind == STRAY else match[kind], match.start(kind)
                token = new(Token, value)
                token.type, token.value, token.start_pos = words.get(value, kind), value, at
                token.line, token.column = line, at - margin
                yield token
