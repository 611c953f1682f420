"""A workbook's own charts. What they draw stands on a last sheet, a block for each."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from reportgen.layout.plots import MOST_BARS, Plot, colours_of, thinned
from reportgen.outputs.xlsx_cells import CellWriter, as_cells, format_code

_MOST_POINTS = 32_000  # the most that every version of Excel draws
_HEIGHT, _ROW_HEIGHT = 380, 20  # pixels
_MOST_TICKS = 12
_TITLE_LINES = 2


class Charts:
    def __init__(self, workbook: Any, cells: CellWriter, data_sheet: str) -> None:
        self._workbook = workbook
        self._cells = cells
        self._data_sheet = data_sheet
        self._blocks: list[tuple[int, str, Plot]] = []
        self._next_row = 0

    def draw(self, page: Any, row: int, column: int, title: str, plots: Sequence[Plot]) -> None:
        """One below another, from this cell."""
        for plot, colours in zip(plots, colours_of(plots), strict=True):
            plot = thinned(plot, _MOST_POINTS)
            self._blocks.append(
                (self._next_row, ", ".join(filter(None, [title, plot.title])), plot)
            )
            chart = self._chart(plot, colours, self._next_row)
            self._next_row += _TITLE_LINES + len(plot.points) + 1
            # It keeps its place and size when lines are filtered out.
            page.insert_chart(row, column, chart, {"object_position": 3})
            row += _HEIGHT // _ROW_HEIGHT + 1

    def _chart(self, plot: Plot, colours: Sequence[str], top: int) -> Any:
        """Names are references to cells, as xlsxwriter takes a name such as `=A1` for one."""
        sheet, size = self._data_sheet, len(plot.points)
        first, last = top + _TITLE_LINES, top + _TITLE_LINES + size - 1
        kind = _kind(plot)
        chart = self._workbook.add_chart(kind)
        for column, colour in enumerate(colours, 1):
            look: dict[str, Any] = {"fill": {"color": colour}, "gap": 40}
            if kind["type"] in ("line", "scatter"):
                look = {"line": {"color": colour, "width": 1.0 if size > MOST_BARS else 2.0}}
            if kind["type"] == "scatter" and size <= MOST_BARS:
                paint = {"fill": {"color": colour}, "border": {"color": colour}}
                look["marker"] = {"type": "circle", "size": 5, **paint}
            references = {
                "name": [sheet, top + 1, column],
                "categories": [sheet, first, 0, last, 0],
                "values": [sheet, first, column, last, column],
            }
            chart.add_series(references | look)
        plain = {"bold": False}
        x_axis: dict[str, Any] = {
            "name": [sheet, top + 1, 0],
            "name_font": plain,
            "label_position": "low",
        }
        if date_code := as_cells(plot.points).date_code:
            # Excel's date axis knows nothing shorter than a day.
            scale = "text_axis" if "h" in date_code else "date_axis"
            x_axis |= {"num_format": date_code, scale: True}
        if kind["type"] == "scatter":
            x_axis |= _scale(plot)
        elif size > 2 * _MOST_TICKS and "date_axis" not in x_axis:
            step = math.ceil(size / _MOST_TICKS)
            x_axis |= {"interval_unit": step, "interval_tick": step}
        chart.set_x_axis(x_axis)
        y_axis = {"name": [sheet, top, 1], "name_font": plain, "label_position": "low"}
        grid = {"major_gridlines": {"visible": True, "line": {"color": "#DDE2E8"}}}
        form = {"num_format": format_code(plot.format)} if plot.format else {}
        chart.set_y_axis(y_axis | grid | form)
        chart.set_title({"name": [sheet, top, 0], "name_font": {"size": 12}})
        chart.set_legend({"position": "bottom"})
        chart.set_size({"width": 960 if plot.is_wide else 600, "height": _HEIGHT})
        return chart

    def add_data_sheet(self) -> None:
        if not self._blocks:
            return
        page, cells = self._workbook.add_worksheet(self._data_sheet), self._cells
        page.set_column(0, 0, 24)
        for top, title, plot in self._blocks:
            for column, text in enumerate([title, plot.y_label, *plot.remarks]):
                cells.write(page, top, column, text, bold=not column)
            for column, name in enumerate([plot.x_label, *plot.series]):
                cells.heading(page, top + 1, column, name, "right" if column else "left")
            points = as_cells(plot.points)
            lines = zip(points.values, plot.heights.T.tolist(), strict=True)
            for row, (point, heights) in enumerate(lines, top + _TITLE_LINES):
                cells.write(page, row, 0, point, align="left", num_format=points.date_code)
                for column, height in enumerate(heights, 1):
                    cells.write(page, row, column, None if math.isnan(height) else height)


def _kind(plot: Plot) -> dict[str, str]:
    is_few = len(plot.points) <= MOST_BARS
    if plot.kind == "stacked":
        return {"type": "column" if is_few else "area", "subtype": "stacked"}
    if plot.kind == "bar" and is_few:
        return {"type": "column"}
    # A spreadsheet's line chart spaces its points evenly, whatever their values.
    if plot.is_to_scale and len(plot.points) > 1 and all(map(math.isfinite, _numbers(plot))):
        return {"type": "scatter", "subtype": "straight"}
    return {"type": "line"}


def _numbers(plot: Plot) -> list[float]:
    return list(map(float, plot.points))


def _scale(plot: Plot) -> dict[str, float]:
    """Even steps, such as years, get ticks at their own values and none between them."""
    numbers = _numbers(plot)
    step = numbers[1] - numbers[0]
    if not all(math.isclose(b - a, step) for a, b in pairwise(numbers)):
        return {}
    unit = step * math.ceil(len(numbers) / _MOST_TICKS)
    return {"min": numbers[0], "max": numbers[-1], "major_unit": unit}
