"""A report as aligned text."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from mpsgen.aligning import width_of, wrapped
from mpsgen.errors import counted
from reportgen.layout.digits import spelled_alone
from reportgen.layout.grid import ZEROS_LEFT_OUT, Grid, grid_of, spelled_key
from reportgen.tables import keys
from reportgen.tables.contents import Contents, Summary
from reportgen.tables.table import Table

PAGE_WIDTH = 160
_PROSE_WIDTH = 100
_WIDEST_TEXT = 72
_MOST_LINES = 1000
_MOST_AUTOMATIC_LINES = 50
_GAP = "  "
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")

Strip = list[str]
"""One column of a table: its heading, a rule and its cells, all of one width."""


def printable(text: str) -> str:
    """Line ends and terminal escapes in a label must not act."""
    return _CONTROL.sub(" ", text)


def render(document: Contents, *, full: bool = False, width: int = PAGE_WIDTH) -> str:
    blocks = [summary_lines(document.summary, width)]
    blocks += [table_lines(table, full=full, width=width) for table in document.values()]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _prose(text: str, width: int) -> list[str]:
    return textwrap.wrap(printable(text), min(width, _PROSE_WIDTH), break_on_hyphens=False)


def summary_lines(summary: Summary, width: int = PAGE_WIDTH) -> Iterator[str]:
    if summary.alert:
        yield from [*_prose(summary.alert, width), ""]
    yield printable(summary.title)
    if summary.answer:
        yield from ["", *_prose(summary.answer, width), ""]
    label_width = max(len(fact.label) for fact in summary.facts_and_parts())
    for fact in summary.facts_and_parts():
        value = spelled_alone(fact.value) + (f" ({fact.detail})" if fact.detail else "")
        yield f"  {fact.label:<{label_width}}{_GAP}{printable(value)}"
    for note in summary.notes:
        if note != summary.answer:
            yield from _prose(note, width)


def table_lines(table: Table, *, full: bool = False, width: int = PAGE_WIDTH) -> Iterator[str]:
    most = _MOST_AUTOMATIC_LINES if table.automatic else _MOST_LINES
    grid = grid_of(table, None if full else most)
    title = printable(table.title)
    yield title
    yield "=" * width_of(title)
    if grid.size:
        yield from _grid_lines(grid, width)
    elif not table.size:
        yield "(no lines)"
    if grid.cut:
        more = counted(grid.cut, "more line")
        yield f"... {more}; get the rest with --all, or save the report as .csv or .xlsx."
    for remark in grid.remarks:
        advised = remark.replace(ZEROS_LEFT_OUT, f"{ZEROS_LEFT_OUT}; --all shows zeros too")
        yield from _prose(advised, width)


def _strip(heading: str, texts: Sequence[str], *, left: bool, wrap: bool = False) -> Strip:
    texts = [heading, *texts]
    if _CONTROL.search("".join(texts)):
        texts = list(map(printable, texts))
    widths = list(map(width_of, texts))
    widest = max(widths)
    if wrap and widest > _WIDEST_TEXT:
        return _wrapped_strip(texts)
    padded = [
        text + " " * (widest - width) if left else " " * (widest - width) + text
        for text, width in zip(texts, widths, strict=True)
    ]
    return [padded[0], "-" * widest, *padded[1:]]


def _wrapped_strip(texts: Sequence[str]) -> Strip:
    """A long cell, such as a row's algebra, goes on below."""
    cells = [wrapped(text, _WIDEST_TEXT) or [""] for text in texts]
    widest = max(width_of(line) for cell in cells for line in cell)
    padded = ["\n".join(line + " " * (widest - width_of(line)) for line in cell) for cell in cells]
    return [padded[0], "-" * widest, *padded[1:]]


def _side_by_side(cells: Sequence[str]) -> Iterator[str]:
    if not any("\n" in cell for cell in cells):
        yield _GAP.join(cells).rstrip()
        return
    stacks = [cell.split("\n") for cell in cells]
    for at in range(max(map(len, stacks))):
        parts = [stack[at] if at < len(stack) else " " * width_of(stack[0]) for stack in stacks]
        yield _GAP.join(parts).rstrip()


def _grid_lines(grid: Grid, width: int) -> Iterator[str]:
    repeats = grid.repeats().tolist()
    stub = [
        _strip(
            key.name,
            [
                text if same <= s else ""
                for text, same in zip(spelled_key(key), repeats, strict=True)
            ],
            left=not keys.is_numeric(key.members),
        )
        for s, key in enumerate(grid.stub)
    ]
    body = [
        _strip(c.heading if grid.spanner else c.title, c.spelled(), left=c.is_text, wrap=c.is_text)
        for c in grid.body
    ]
    indent = sum(len(strip[1]) + len(_GAP) for strip in stub)
    depth = grid.group_depth()
    opens_group = [False, False, False, *(same < depth for same in repeats[1:])]
    for number, panel in enumerate(_panels(body, width - indent)):
        if number:
            yield ""
        if grid.spanner:
            yield " " * indent + printable(grid.caption)
        for opens, line in zip(opens_group, zip(*stub, *panel, strict=True), strict=True):
            if opens:
                yield ""
            yield from _side_by_side(line)


def _panels(body: Sequence[Strip], room: int) -> list[list[Strip]]:
    """Columns that do not fit the page go on below, beside a copy of the stub."""
    room = max(room, 30) + len(_GAP)
    panels: list[list[Strip]] = [[]]
    used = 0
    for strip in body:
        needed = len(strip[1]) + len(_GAP)
        if panels[-1] and used + needed > room:
            panels.append([])
            used = 0
        panels[-1].append(strip)
        used += needed
    return panels
