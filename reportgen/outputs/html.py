"""A report as one page that needs nothing else to open, or as a fragment for a notebook."""

import functools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from markupsafe import Markup

import mpsgen
from mpsgen.errors import counted
from reportgen.layout.digits import spelled_alone
from reportgen.layout.grid import Grid, grid_of
from reportgen.layout.paper import shortened, summary_of
from reportgen.layout.plots import colours_of, peaks_of, plots_of
from reportgen.outputs import charts, zooming
from reportgen.outputs.html_tables import Sheet, data_of, printed_parts, sheet_of
from reportgen.outputs.text import printable
from reportgen.tables import keys
from reportgen.tables.contents import WARNINGS, Contents, Summary
from reportgen.tables.table import Table

_MOST_CELLS = 1_200_000  # in one table
_MOST_CELLS_ON_A_PAGE = 2_000_000
_LINES_WHEN_CUT = 2000
_CELLS_WHEN_CUT = 40_000
_MOST_WRITTEN_LINES = 100  # `page.js` draws a longer table, a screenful at a time
_FIRST_LINES = 30
_MOST_PRINTED_LINES = 400  # counting each part of a wide table
_MOST_PRINTED_UNASKED = 100
_FIRST_PRINTED_LINES = 10
# What else takes room on paper, in lines of a table.
_TITLE_LINES, _HEADING_LINES, _CHART_LINES = 5, 4, 20


class _Picture(NamedTuple):
    drawing: Markup
    title: str
    description: str
    legend_title: str
    legend: Sequence[tuple[str, str]]
    """Each series' name and colour."""
    remarks: Sequence[str]
    zoomable: dict[str, Any] | None
    """What replaces the picture on a screen, where scripts run."""


class _Printed(NamedTuple):
    caption: str
    sheet: Sheet


class _Section(NamedTuple):
    title: str
    grid: Grid
    sheet: Sheet
    pictures: Sequence[_Picture]
    data: dict[str, Any] | None = None
    printed: Sequence[_Printed] = ()
    """What stands for the table on paper, if it cannot print as it is."""
    is_abridged: bool = False
    """Paper has a summary or the first lines only."""
    is_printed: bool = True


@functools.cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("reportgen.outputs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["url"] = quote  # so that a path is never read as a scheme or a fragment
    environment.filters["css"] = lambda text: "".join(f"\\{ord(letter):06x}" for letter in text)
    environment.filters["breakable"] = _breakable
    environment.filters["wrappable"] = _wrappable
    environment.filters["counted"] = counted
    environment.filters["spelled"] = functools.partial(spelled_alone, thousands=True)
    return environment


def _breakable(text: str) -> Markup:
    """A name such as `growth=1,tax=20` may wrap after its commas."""
    return Markup("<wbr>").join(re.split(r"(?<=,)(?=[^\d\s])", text))


def _wrappable(title: str) -> Markup:
    """A name such as `EBa11_EnergyBalance.csv` may wrap between its words."""
    return Markup("<wbr>").join(re.split(r"(?<=[a-z])(?=[A-Z]|\.[a-z])|(?<=_)(?=[^_])", title))


def render(document: Contents) -> str:
    tables = list(document.values())
    sections = _fitted_to_paper(tables, list(map(_section, tables, _grids(tables))))
    page = _templates().get_template("page.html")
    zooms = any(picture.zoomable for section in sections for picture in section.pictures)
    return page.render(
        summary=document.summary,
        sections=sections,
        version=mpsgen.__version__,
        chart_library=Markup(zooming.library() if zooms else ""),
    )


def fragment(summary: Summary | None, tables: Sequence[Table]) -> str:
    grids = [grid_of(table, _FIRST_LINES) for table in tables]
    sections = [
        _Section(table.title, grid, sheet_of(grid, table.links, grid.size), _pictures(table))
        for table, grid in zip(tables, grids, strict=True)
    ]
    return _templates().get_template("notebook.html").render(summary=summary, sections=sections)


def _grids(tables: Sequence[Table]) -> list[Grid]:
    """Whole tables while the page has room: those asked for first, and then the smallest."""
    grids = [grid_of(table, _LINES_WHEN_CUT) for table in tables]
    widths = [len(grid.stub) + len(grid.body) for grid in grids]
    sizes = [(grid.size + grid.cut) * width for grid, width in zip(grids, widths, strict=True)]
    room = _MOST_CELLS_ON_A_PAGE
    for t in sorted(range(len(tables)), key=lambda t: (tables[t].automatic, sizes[t])):
        if sizes[t] <= max(min(room, _MOST_CELLS), _CELLS_WHEN_CUT):
            room -= sizes[t]
            grids[t] = grid_of(tables[t]) if grids[t].cut else grids[t]
        elif grids[t].size * widths[t] > _CELLS_WHEN_CUT:
            grids[t] = grid_of(tables[t], _CELLS_WHEN_CUT // widths[t])
    return grids


def _section(table: Table, grid: Grid) -> _Section:
    written = grid.size if grid.size <= _MOST_WRITTEN_LINES else _FIRST_LINES
    sheet = sheet_of(grid, table.links, written)
    data = data_of(grid, table.links) if grid.size else None
    section = _Section(table.title, grid, sheet, _pictures(table), data)
    parts = len(printed_parts(sheet))
    most = _MOST_PRINTED_UNASKED if table.automatic else _MOST_PRINTED_LINES
    caption = grid.caption if grid.measure else ""
    if grid.cut or (grid.size > _FIRST_LINES and grid.size * parts > most):
        return section._replace(printed=_abridged(table, grid), is_abridged=True)
    if parts == 1 and written == grid.size:
        return section
    return section._replace(printed=_printed(grid, caption, grid.size))


def _fitted_to_paper(tables: Sequence[Table], sections: list[_Section]) -> list[_Section]:
    """However long the report, its print is short. Warnings are never left out."""
    briefs = [
        section._replace(printed=_abridged(table, section.grid), is_abridged=True)
        if not section.is_abridged and _table_lines(section) > _FIRST_LINES
        else section
        for table, section in zip(tables, sections, strict=True)
    ]
    are_brief = shortened(list(map(_paper_lines, sections)), list(map(_paper_lines, briefs)))
    fitted = [briefs[n] if is_brief else sections[n] for n, is_brief in enumerate(are_brief)]
    return fitted + [
        section if section.title == WARNINGS else section._replace(printed=(), is_printed=False)
        for section in sections[len(fitted) :]
    ]


def _table_lines(section: _Section) -> int:
    sheets = [part.sheet for part in section.printed] or [section.sheet]
    return sum(_HEADING_LINES + len(sheet.lines) for sheet in sheets)


def _paper_lines(section: _Section) -> int:
    charts = len(section.pictures)
    if charts and not section.pictures[0].zoomable:
        charts = (charts + 1) // 2  # they stand in pairs
    return _TITLE_LINES + _CHART_LINES * charts + _table_lines(section)


def _abridged(table: Table, grid: Grid) -> list[_Printed]:
    """A summary. A plain list of names is also shown by its start, since it may be a ranking."""
    printed, summary = [], summary_of(table.read_as or table)
    if summary is not None:
        lines = grid_of(summary)
        printed += _printed(lines, f"summary over {summary.title}", lines.size)
    is_series = any(keys.is_numeric(k.members) or keys.timestamps(k.members[:1]) for k in grid.stub)
    if summary is None or not (is_series or table.across):
        printed += _printed(grid, f"the first {_FIRST_PRINTED_LINES} lines", _FIRST_PRINTED_LINES)
    return printed


def _printed(grid: Grid, caption: str, most_lines: int) -> list[_Printed]:
    parts = printed_parts(sheet_of(grid, {}, most_lines))
    if len(parts) == 1:
        return [_Printed(caption, parts[0])]
    return [
        _Printed(f"{caption}, part {number} of {len(parts)}".removeprefix(", "), part)
        for number, part in enumerate(parts, 1)
    ]


def _pictures(table: Table) -> list[_Picture]:
    plots, pictures = plots_of(table), []
    for plot, colours in zip(plots, colours_of(plots), strict=True):
        drawing = Markup(charts.drawn(plot, colours))  # its labels are escaped
        zoomable, remarks = zooming.figure(plot, colours) if plot.is_wide else (None, plot.remarks)
        legend = list(zip(map(printable, plot.series), colours, strict=True))
        if list(plot.series) == [plot.y_label]:
            legend = []  # the axis says it
        if peaks := peaks_of(plot):
            legend.append((peaks.name, "currentColor"))
        description = f"{plot.y_label} by {plot.x_label}"
        pictures.append(
            _Picture(drawing, plot.title, description, plot.legend_title, legend, remarks, zoomable)
        )
    return pictures
