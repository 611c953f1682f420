"""A report as one page that needs nothing else to open, or as a fragment for a notebook."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from markupsafe import Markup

import mpsgen
from mpsgen.errors import counted
from reportgen.layout.digits import spelled_alone
from reportgen.layout.grid import Column, Grid, grid_of, spelled_key
from reportgen.layout.plots import colours_of, plots_of
from reportgen.outputs import zooming
from reportgen.outputs.text import printable
from reportgen.tables import cells, keys
from reportgen.tables.contents import Contents, Summary
from reportgen.tables.table import Table

_MOST_LINES = 2000
_FEWEST_LINES = 10
_MOST_CELLS = 120_000  # on the whole page: a browser lays this many out in a second or two
_NOTEBOOK_LINES = 30
_LONGEST_UNBROKEN = 40


class _Cell(NamedTuple):
    text: str
    style: str = ""
    exact: float | None = None
    """What the cell sorts by, which is finer than its text."""
    link: str = ""


class _Heading(NamedTuple):
    text: str
    style: str
    prefix: str = ""


class _Line(NamedTuple):
    style: str
    stub: Sequence[_Cell]
    body: Sequence[_Cell]


class _Picture(NamedTuple):
    svg: Markup
    title: str
    description: str
    remarks: Sequence[str]
    zoomable: dict[str, Any] | None
    """What replaces the picture on a screen, where scripts run."""


class _Section(NamedTuple):
    title: str
    grid: Grid
    headings: Sequence[_Heading]
    lines: Sequence[_Line]
    pictures: Sequence[_Picture]

    @property
    def characters(self) -> int:
        """About how wide the table is, so that print can fit it to the paper."""
        columns = zip(
            self.headings, *((*line.stub, *line.body) for line in self.lines), strict=True
        )
        return sum(min(max(len(cell.text) for cell in column), 30) + 2 for column in columns)


@functools.cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("reportgen.outputs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["url"] = quote  # so that a path is never read as a scheme or a fragment
    environment.filters["counted"] = counted
    environment.filters["spelled"] = functools.partial(spelled_alone, thousands=True)
    return environment


def render(document: Contents) -> str:
    sections = _sections(list(document.values()), _MOST_LINES)
    page = _templates().get_template("page.html")
    zooms = any(picture.zoomable for section in sections for picture in section.pictures)
    return page.render(
        summary=document.summary,
        sections=sections,
        version=mpsgen.__version__,
        chart_library=Markup(zooming.library() if zooms else ""),
    )


def fragment(summary: Summary | None, tables: Sequence[Table]) -> str:
    sections = _sections(tables, _NOTEBOOK_LINES)
    return _templates().get_template("notebook.html").render(summary=summary, sections=sections)


def _sections(tables: Sequence[Table], most_lines: int) -> list[_Section]:
    grids = [grid_of(table, most_lines) for table in tables]
    while most_lines > _FEWEST_LINES and _cell_count(grids, most_lines) > _MOST_CELLS:
        most_lines //= 2
    return [
        _section(table, grid if grid.size <= most_lines else grid_of(table, most_lines), number)
        for number, (table, grid) in enumerate(zip(tables, grids, strict=True))
    ]


def _cell_count(grids: Sequence[Grid], most_lines: int) -> int:
    return sum(min(grid.size, most_lines) * (len(grid.stub) + len(grid.body)) for grid in grids)


def _section(table: Table, grid: Grid, number: int) -> _Section:
    repeats, depth = grid.repeats().tolist(), grid.group_depth()
    is_dated = [keys.moments(key.members[:1]) is not None for key in grid.stub]
    stub = [
        [
            _Cell(printable(text), "key" + " repeat" * (same > s) + " unbroken" * is_dated[s])
            for text, same in zip(spelled_key(key), repeats, strict=True)
        ]
        for s, key in enumerate(grid.stub)
    ]
    if stub and table.links:
        stub[0] = [cell._replace(link=table.links.get(cell.text, "")) for cell in stub[0]]
    columns = zip(*stub, *map(_body_cells, grid.body), strict=True)
    lines = [
        _Line("total" if total else "opens" * (same < depth), line[: len(stub)], line[len(stub) :])
        for same, total, line in zip(repeats, grid.is_total().tolist(), columns, strict=True)
    ]
    headings = [
        _Heading(key.name, "key ordinal" if keys.is_numeric(key.members) else "key")
        for key in grid.stub
    ]
    headings += [_Heading(c.heading, _style_of(c), c.prefix) for c in grid.body]
    return _Section(table.title, grid, headings, lines, _pictures(table, f"{number}-"))


def _style_of(column: Column) -> str:
    if column.member is keys.TOTAL:
        return "total"
    if keys.moments([column.member or ""]):
        return "unbroken"
    return "text" if column.is_text else ""


def _body_cells(column: Column) -> list[_Cell]:
    style = _style_of(column)
    return [
        _Cell(text, style or "zero" * (abs(value) < cells.NOISE), value)
        if isinstance(value, float)
        else _Cell(printable(text), style + " long" * (len(text) > _LONGEST_UNBROKEN))
        for text, value in zip(
            column.spelled(thousands=True), cells.values(column.cells), strict=True
        )
    ]


def _pictures(table: Table, salt: str) -> list[_Picture]:
    plots = plots_of(table)
    if not plots:
        return []
    from reportgen.outputs import charts

    pictures = []
    for number, (plot, colours) in enumerate(zip(plots, colours_of(plots), strict=True)):
        svg = Markup(charts.drawn(plot, colours, f"{salt}{number}"))  # its labels are escaped
        zoomable, remarks = zooming.figure(plot, colours) if plot.is_wide else (None, plot.remarks)
        description = f"{plot.y_label} by {plot.x_label}"
        pictures.append(_Picture(svg, plot.title, description, remarks, zoomable))
    return pictures
