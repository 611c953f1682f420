"""Pygments lexers for decks and MathProg, which it finds through our entry points.

Pygments loads every plug-in to look for any lexer, so this imports no parser. A test holds the
words here, and those in editors/vscode/syntaxes, to the grammars.
"""

import re
from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, include
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

_NAME = r"[^\W\d][\w\u0300-\u036f\u0900-\u0eff]*"
_NUMBER = r"(?:[0-9][0-9_]*(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_STATEMENTS = (
    "model|include|set|param|table|var|preset|let|minimize|maximize|row|check|scenario|report"
    "|fix|change|soften|drop"
)
_OPTIONS = (
    "across|ascending|at|binary|blank|chart|columns|dates|default|descending|encoding|format|free"
    "|from|grid|integer|name|range|semicontinuous|sheet|sort|top|total|unit|when|within|zone"
)
_OPERATORS = "and|or|not|in|if|else|for|by|union|inter|diff"
_DECLARATION = bygroups(Keyword.Declaration, Whitespace, Name.Class)


class DeckLexer(RegexLexer):  # type: ignore[misc]
    """Most of a deck's keywords also serve as names, and are told apart by where they stand."""

    name = "Row deck"
    aliases = ("deck", "mpsgen")
    filenames = ("*.deck",)

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (rf"^({_STATEMENTS})\b(?:([ \t]+)({_NAME}))?", _DECLARATION),
            (  # a statement in a scenario
                rf"(^[ \t]+|(?<=:)[ \t]*)({_STATEMENTS})([ \t]+)(?!(?:{_OPERATORS})\b)({_NAME})",
                bygroups(Whitespace, Keyword.Declaration, Whitespace, Name.Class),
            ),
            (
                rf"(across|chart|total|grid|sort[ \t]+by)([ \t]+)(?!(?:{_OPERATORS})\b)({_NAME})",
                bygroups(Keyword, Whitespace, Name),
            ),
            (rf"([-+*/^=<>:])([ \t]*)({_OPTIONS})\b", bygroups(Operator, Whitespace, Name)),
            (rf"(?:{_OPTIONS})\b(?![.\[]|[ \t]*[=*/^])", Keyword),
            include("expression"),
        ],
        "brackets": [
            (r"[)\]}]", Punctuation, "#pop"),
            (rf"^(?=(?:{_STATEMENTS})[ \t]+[\w\"])", Whitespace, "#pop"),  # it was left open
            include("expression"),
        ],
        "expression": [
            (r"\n|[^\S\n]+", Whitespace),
            (r"#.*", Comment.Single),
            (r"\|.*", String.Other),
            (r""""(?:\\"|[^"\n])*"?|'[^'\n]*'?""", String),
            (r"[(\[{]", Punctuation, "brackets"),
            (rf"(?:{_OPERATORS})\b", Keyword),
            (r"inf\b", Keyword.Constant),
            (rf"{_NAME}(?=\()", Name.Builtin),
            (rf"{_NAME}(?:\.{_NAME})?", Name),
            (r"\.\.|[-+*/%^]|[<>=!]", Operator),
            (_NUMBER, Number),
            (r"[,:)\]}]", Punctuation),
        ],
    }


class MathProgLexer(RegexLexer):  # type: ignore[misc]
    name = "GNU MathProg"
    aliases = ("mathprog", "gmpl")
    filenames = ("*.mod", "*.gmpl", "*.mathprog")
    priority = -1  # Modula-2 keeps *.mod, unless the text says otherwise

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\s+", Whitespace),
            (r"#.*", Comment.Single),
            (r"/\*[\s\S]*?(?:\*/|\Z)", Comment.Multiline),
            (r""""[^"\n]*"?|'[^'\n]*'?""", String),
            (
                r"(s\.t\.|(?:subject|subj)[ \t]+to\b|(?:set|param|var|minimize|maximize|table)\b)"
                rf"(?:([ \t]*)(?!default\b)({_NAME}))?",
                _DECLARATION,
            ),
            (
                r"(?:solve|check|display|printf|for|data|end|dimen|default|integer|binary|logical"
                r"|symbolic|IN|OUT)\b(?!\[)",
                Keyword,
            ),
            (
                r"(?:and|or|not|in|within|if|then|else|by|div|mod|less|union|inter|diff|symdiff"
                r"|cross)\b",
                Keyword,
            ),
            (r"(?:sum|prod|min|max|setof|forall|exists)(?=\s*\{)", Keyword),
            (r"Infinity\b", Keyword.Constant),
            (rf"{_NAME}(?=\()", Name.Builtin),
            (_NAME, Name),
            (r"\.\.|:=|[-+*/^&|~<>=!]", Operator),
            (_NUMBER, Number),
            (r"[,:;.()\[\]{}]", Punctuation),
        ]
    }

    @staticmethod
    def analyse_text(text: str) -> float:
        return 0.7 if re.search(r"(?m)^[ \t]*(s\.t\.|subject to|minimize|maximize) \w", text) else 0
