"""Text in columns, for a terminal on which some characters are two cells wide."""

from collections.abc import Sequence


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
