"""Text in columns, for a terminal on which some characters are two cells wide."""

import re
import textwrap
from collections.abc import Sequence

_SUBSCRIPTS = re.compile(r"\[[^\[\]]*\]")
_UNBREAKABLE = "\0"


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(int(wcswidth(text)), 0)


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """A line for each row. The first `left` columns are flush left, and the rest flush right."""
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for position, cell in enumerate(row):
            padding = " " * (widths[position] - width_of(cell))
            cells.append(cell + padding if position < left else padding + cell)
        lines.append("  ".join(cells).rstrip())
    return lines


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """Lines that break between words, and never inside a name such as `work[Mary Ann,Fri]`."""
    whole_names = _SUBSCRIPTS.sub(lambda found: found[0].replace(" ", _UNBREAKABLE), text)
    lines = textwrap.wrap(
        whole_names, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [line.replace(_UNBREAKABLE, " ") for line in lines]
