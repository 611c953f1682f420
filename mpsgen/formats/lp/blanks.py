"""What counts as a blank in an LP file besides ASCII's: long comments, and Unicode's spaces."""

import re

from mpsgen.formats.lp.sections import begins_with_keyword

# Solvers end `\*` with its line. So a banner such as `\*** costs` must hide nothing, and the
# comment goes on only if the very next backslash is that of a `*\` which ends a line.
_COMMENT = re.compile(rb"(?P<long>\\\*[^\\\n]*+\n[^\\]*+(?<=\*)\\(?=[ \t]*(?:\n|\Z)))|\\[^\n]*")
_LONG_COMMENT_END = re.compile(rb"\*\\[ \t]*(?:\n|\Z)")
_SPACES = "\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000"
_SPACE = re.compile(f"[{_SPACES}]")
_LETTER = r"[^\s+\-<>=:*^/\\\[\]]"
_PART = rf"{_LETTER}++(?:\[[^\[\] \n<>=^*]*+\]{_LETTER}*+)*+"
_WORDS = re.compile(rf"(?<!{_LETTER})(?![\d.]){_PART}(?:[{_SPACES}]++{_PART})*+")
_BEFORE_TERM = re.compile(rf"(?:[-+]|(?<!{_LETTER})[\d.][\d.eE]*)[ \t{_SPACES}]*\Z")
_AFTER_TERM_OR_LABEL = re.compile(r"\s*[-+<>=:*^]")


def without_long_comments(data: bytes) -> bytes:
    """Comments of several lines are blanked, so that every place stays where it is."""
    if not _LONG_COMMENT_END.search(data):
        return data
    return _COMMENT.sub(
        lambda found: re.sub(rb"[^\n]", b" ", found[0]) if found["long"] else found[0], data
    )


def with_plain_spaces(data: bytes) -> bytes:
    """A no-break or wide space is a blank, as in text from a web page, unless it is in a name.

    Two names never stand side by side in a label or a term, so words joined there are one name.
    """
    if data.isascii() or not _SPACE.search(text := data.decode()):
        return data
    plain = _SPACE.sub(" ", text)
    joined = [
        words
        for words in _WORDS.finditer(text)
        if _SPACE.search(words[0]) and not _is_heading(plain, words)
    ]
    names = {
        words[0]
        for words in joined
        if _AFTER_TERM_OR_LABEL.match(plain, words.end())
        or _BEFORE_TERM.search(plain, max(words.start() - 40, 0), words.start())
    }
    parts, done = [], 0
    for words in joined:
        if words[0] in names:
            parts += [plain[done : words.start()], words[0]]
            done = words.end()
    return "".join([*parts, plain[done:]]).encode()


def _is_heading(plain: str, words: re.Match[str]) -> bool:
    """`Subject To`, or `Maximize profit` at the margin; but not the indented row `max load`."""
    start, end = words.span()
    keyword = begins_with_keyword(plain[start:end].encode())
    return bool(keyword) and (b" " in keyword or plain[start - 1 : start] in ("", "\n"))
