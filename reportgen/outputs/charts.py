"""Charts as inline SVG, drawn by matplotlib."""

import io
import re
import textwrap
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mpsgen.arrays import Floats
from mpsgen.errors import muting_libraries
from reportgen.layout import times
from reportgen.layout.digits import spelled_as
from reportgen.layout.plots import MOST_BARS, Plot, peaks_of, thinned
from reportgen.outputs.text import printable
from reportgen.tables import keys

_INK, _RULE = "#39424e", "#dde2e8"
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",  # text stays text, so the browser's fonts draw any script
    "text.parse_math": False,  # a label with two dollar signs is not a formula
    "font.size": 9.5,
    "font.sans-serif": ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"],
    "text.color": _INK,
    "axes.labelcolor": _INK,
    "axes.edgecolor": "#9aa4b0",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "xtick.color": _INK,
    "ytick.color": _INK,
    "ytick.major.size": 0,
    "legend.frameon": False,
}
_WIDTH, _HEIGHT, _LEGEND_LINE, _SLANTED_CHARACTER = 5.2, 2.8, 0.22, 0.045  # inches
_FULL_WIDTH = 9.5
_CHARACTERS_ACROSS = 60
_MOST_TICKS = 24
_FEWEST_DATES = 5  # so few are each named
_MOST_POINTS = 4000
_LONGEST_LABEL = 28
_drawing = threading.Lock()  # matplotlib's settings are global


def drawn(plot: Plot, colours: Sequence[str], salt: str) -> str:
    """An `<svg>`, with ids made from `salt`."""
    style: list[Any] = ["default", _STYLE, {"svg.hashsalt": salt}]
    # The browser's fonts draw the text, so it is no matter which glyphs matplotlib's lack.
    with _drawing, muting_libraries(), matplotlib.style.context(style):
        return _svg(_figure(plot, colours))


def _short(text: object, longest: int = _LONGEST_LABEL) -> str:
    label = printable(str(text))
    return label if len(label) <= longest else label[: longest - 1] + "…"


def _figure(plot: Plot, colours: Sequence[str]) -> Figure:
    labels = [_short(name) for name in plot.series]
    per_line = max(1, min(len(labels), _CHARACTERS_ACROSS // (max(map(len, labels)) + 5)))
    legend_lines = -(-len(labels) // per_line) + bool(plot.legend_title)
    width = _FULL_WIDTH if plot.is_wide else _WIDTH
    figure = Figure(figsize=(width, _HEIGHT + _LEGEND_LINE * legend_lines), layout="constrained")
    axes = figure.add_subplot()
    is_ordered = keys.is_numeric(plot.points) or keys.moments(plot.points) is not None
    whole, peaks = plot, peaks_of(plot) if is_ordered else None
    if is_ordered:
        plot = thinned(plot, _MOST_POINTS)
    clock = times.on_the_clock(plot.points)
    to_scale = plot.is_to_scale
    if clock is not None:
        x = date2num(clock)  # type: ignore[no-untyped-call]
    else:
        x = np.array(plot.points, float) if to_scale else np.arange(len(plot.points), dtype=float)
    draw = {"line": _lines, "bar": _bars, "stacked": _stacks}[plot.kind]
    handles = draw(axes, x, plot.heights, colours)
    if peaks is not None:
        at = [whole.points[point] for point in peaks.points.tolist()]
        peak_x = np.array(at if clock is None else times.on_the_clock(at))
        handles += axes.plot(peak_x, peaks.heights, color=_INK, linewidth=0.7)
        labels.append(peaks.name)
    if len(x) > MOST_BARS:
        axes.margins(x=0)

    if clock is not None and len(x) > _FEWEST_DATES:
        locator = AutoDateLocator(minticks=4, maxticks=13)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    elif clock is not None or not to_scale or _evenly_few(x):
        _name_points(figure, axes, x, plot)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=bool((x == x.round()).all())))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0.0:.10g}"))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _height(value, plot)))
    axes.grid(axis="y", color=_RULE)
    axes.set_xlabel(_short(plot.x_label, _CHARACTERS_ACROSS))
    axes.set_ylabel(textwrap.fill(_short(plot.y_label, 64), 36))
    figure.legend(
        handles,
        labels,
        title=_short(plot.legend_title, _CHARACTERS_ACROSS) or None,
        loc="outside upper left",
        alignment="left",
        borderpad=0,
        ncols=len(labels) if plot.is_wide and per_line >= len(plot.series) else per_line,
        handlelength=1.2,
        columnspacing=1.4,
    )
    return figure


def _height(value: float, plot: Plot) -> str:
    """With the format's signs, and as many decimals as the tick needs."""
    plain = f"{round(value, 12) + 0.0:,.12g}"
    if plot.format is None:
        return plain
    decimals = len(plain.partition(".")[2]) - 2 * plot.format.is_percent
    return spelled_as(value, plot.format._replace(decimals=max(decimals, 0)))


def _spacing(x: Floats) -> float:
    """The least step, so that no bars overlap. The hour that a clock change repeats is none."""
    steps = np.diff(x)
    return float(steps[steps > 1e-6 * steps.max()].min()) if len(x) > 1 else 1.0


def _evenly_few(x: Floats) -> bool:
    return len(x) <= _MOST_TICKS and len(set(np.diff(x).round(9).tolist())) <= 1


def _name_points(figure: Figure, axes: Axes, x: Floats, plot: Plot) -> None:
    step = -(-len(x) // _MOST_TICKS)
    labels = [_short(point, 20) for point in times.spelled(plot.points)[::step]]
    room = _CHARACTERS_ACROSS * figure.get_figwidth() / _WIDTH
    if len(labels) * (max(map(len, labels)) + 1) <= room:
        axes.set_xticks(x[::step], labels)
    else:
        axes.set_xticks(x[::step], labels, rotation=40, ha="right", rotation_mode="anchor")
        figure.set_figheight(figure.get_figheight() + _SLANTED_CHARACTER * max(map(len, labels)))


def _lines(axes: Axes, x: Floats, heights: Floats, colours: Sequence[str]) -> list[Any]:
    marker, width = ("o", 1.7) if len(x) <= MOST_BARS else ("", 1.0)
    return [
        axes.plot(x, series, color=colour, marker=marker, markersize=3.5, linewidth=width)[0]
        for series, colour in zip(heights, colours, strict=True)
    ]


def _bars(axes: Axes, x: Floats, heights: Floats, colours: Sequence[str]) -> list[Any]:
    if len(x) > MOST_BARS:
        return [
            axes.step(x, series, where="mid", color=colour, linewidth=1.2)[0]
            for series, colour in zip(heights, colours, strict=True)
        ]
    width = 0.76 * _spacing(x) / len(heights)
    return [
        axes.bar(x + (s - (len(heights) - 1) / 2) * width, series, width, color=colours[s])
        for s, series in enumerate(np.nan_to_num(heights))
    ]


def _stacks(axes: Axes, x: Floats, heights: Floats, colours: Sequence[str]) -> list[Any]:
    """Positive values pile up from zero, and negative ones down."""
    top, bottom = np.zeros(len(x)), np.zeros(len(x))
    handles: list[Any] = []
    for series, colour in zip(np.nan_to_num(heights), colours, strict=True):
        base = np.where(series >= 0, top, bottom)
        if len(x) > MOST_BARS:
            handles.append(axes.fill_between(x, base, base + series, step="mid", fc=colour))
        else:
            handles.append(
                axes.bar(x, series, 0.76 * _spacing(x), np.where(series, base, 0), color=colour)
            )
        top, bottom = top + np.maximum(series, 0), bottom + np.minimum(series, 0)
    return handles


def _svg(figure: Figure) -> str:
    stream = io.StringIO()
    figure.savefig(
        stream, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"])
    )
    svg = stream.getvalue()
    # Inside a page, the prologue and namespaces are needless, and the groups' ids would repeat.
    svg = re.sub(
        r'<svg [^>]*(viewBox="[^"]*")[^>]*>', r"<svg \1>", svg[svg.index("<svg") :], count=1
    )
    return re.sub(r'<g id="[^"]*"', "<g", svg)
