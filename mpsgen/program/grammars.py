"""Load a front end's Lark grammar, and look over its tokens."""

import os
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import lark
from lark import Lark, Token
from lark.lexer import BasicLexer

STRAY = "STRAY"
"""In both grammars, the type of a character that starts no token."""


def load_grammar(path: Path, **options: Any) -> Lark:
    options |= {"parser": "lalr", "lexer": "basic"}
    grammar = path.read_text(encoding="utf-8")
    # Building the tables takes longer than the rest of a small job. Lark's own cache is a pickle
    # in the shared temporary folder, so it goes in the user's cache folder instead.
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mpsgen"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        stamp = zlib.crc32(f"{grammar}{lark.__version__}{sys.version}".encode())
        if os.access(folder, os.W_OK):
            return _with_lexer(Lark(grammar, cache=str(folder / f"grammar-{stamp:08x}"), **options))
    return _with_lexer(Lark(grammar, **options))


def _with_lexer(parser: Lark) -> Lark:
    """Or else `lex` builds one for each text, and so for each field of a name pattern."""
    parser.lexer = BasicLexer(parser.lexer_conf)
    return parser


def open_bracket(tokens: list[Token]) -> Token | None:
    """The innermost that is still open after these tokens."""
    stack = []
    for token in tokens:
        if token in ("(", "[", "{"):
            stack.append(token)
        elif token in (")", "]", "}") and stack:
            stack.pop()
    return stack[-1] if stack else None
