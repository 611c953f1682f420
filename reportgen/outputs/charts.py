"""Still charts, as inline SVG.

Places are percentages and text has a fixed size, so that a chart is as legible on a phone and on
paper as on a wide screen. Text takes the page's colour. Writing the few shapes directly takes
milliseconds, which counts in a sweep, where every case has a page.
"""

from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from mpsgen.aligning import width_of
from mpsgen.arrays import Floats
from reportgen.layout import ticks, times
from reportgen.layout.digits import spelled_as
from reportgen.layout.plots import MOST_BARS, Plot, peaks_of, thinned
from reportgen.outputs.text import printable

_HEIGHT, _LINE, _CHARACTER, _BAR = 200, 18, 7, 12  # pixels
_CHARACTERS_ACROSS = 42  # on a phone
_LONGEST_SLANTED = 20
_MOST_SLANTED = 16
_MOST_DATES = 7
_MOST_POINTS = 4000
_RULE = 'stroke="currentColor" stroke-opacity="{}"'


class _Scale(NamedTuple):
    low: float
    high: float

    def __call__(self, values: Floats | float) -> Floats:
        """Percentages of the way from `low` to `high`."""
        return np.asarray(100 * (values - self.low) / (self.high - self.low))


def drawn(plot: Plot, colours: Sequence[str]) -> str:
    """The axes and the series, without a legend."""
    is_named = not plot.is_to_scale and times.on_the_clock(plot.points) is None
    if is_named and plot.kind != "line" and len(plot.points) <= MOST_BARS:
        names = [printable(str(point)) for point in plot.points]
        if not _fit(names):
            return _sideways(plot, colours, ticks.shortened(names, _CHARACTERS_ACROSS + 4))
    return _upright(plot, colours, is_named=is_named)


def _fit(labels: Sequence[str]) -> bool:
    return len(labels) * (max(map(width_of, labels), default=0) + 1) <= _CHARACTERS_ACROSS


def _spans(plot: Plot) -> tuple[Floats, Floats]:
    """Where each value starts and ends. A stack piles negative ones downwards."""
    heights = plot.heights if plot.kind == "line" else np.nan_to_num(plot.heights)
    if plot.kind != "stacked":
        return np.zeros_like(heights), heights
    up, down = np.maximum(heights, 0).cumsum(axis=0), np.minimum(heights, 0).cumsum(axis=0)
    ends = np.where(heights >= 0, up, down)
    return ends - heights, ends


def _levels(plot: Plot, most: int) -> dict[float, str]:
    """The value axis. Bars start at zero."""
    ends = _spans(plot)[1]
    ends = ends[np.isfinite(ends)]
    if plot.kind != "line" or not len(ends):
        ends = np.append(ends, 0)
    return {at: _level(at, plot) for at in ticks.round_numbers(ends.min(), ends.max(), most)}


def _level(value: float, plot: Plot) -> str:
    """With the format's signs, and as many decimals as the tick needs."""
    plain = f"{round(value, 12) + 0.0:,.12g}"
    if plot.format is None:
        return plain
    decimals = len(plain.partition(".")[2]) - 2 * plot.format.is_percent
    return spelled_as(value, plot.format._replace(decimals=max(decimals, 0)))


def _positions(plot: Plot) -> Floats:
    if (clock := times.on_the_clock(plot.points)) is not None:
        return clock.astype(np.int64).astype(float)
    return np.array(plot.points if plot.is_to_scale else range(len(plot.points)), float)


def _spacing(x: Floats) -> float:
    """The least step, so that no bars overlap. The hour that a clock change repeats is none."""
    steps = np.diff(x)
    return float(steps[steps > 1e-6 * steps.max()].min()) if steps.any() else 1.0


def _marks(plot: Plot, x: Floats, *, is_named: bool) -> dict[float, str]:
    """The labels along the chart: the points' own where they fit, or else round ones."""
    clock = times.on_the_clock(plot.points)
    if is_named or len(x) <= _MOST_SLANTED:
        step = -(-len(x) // _MOST_SLANTED)
        names = [printable(name) for name in times.spelled(plot.points)[::step]]
        room = _CHARACTERS_ACROSS * _spacing(x) / (x[-1] - x[0] + _spacing(x))
        is_few_dates = clock is not None and len(x) <= _MOST_DATES
        if is_named or is_few_dates or max(map(len, names)) < room:
            return dict(zip(x[::step], ticks.shortened(names, _LONGEST_SLANTED), strict=True))
    if clock is not None:
        return ticks.round_times(clock, _MOST_DATES)
    numbers = ticks.round_numbers(x[0], x[-1], 6, whole=bool((x == x.round()).all()))
    slack = 1e-9 * (x[-1] - x[0])
    return {at: f"{at + 0.0:.10g}" for at in numbers if x[0] - slack <= at <= x[-1] + slack}


def _upright(plot: Plot, colours: Sequence[str], *, is_named: bool) -> str:
    x, levels = _positions(plot), _levels(plot, 6)
    marks, spacing = _marks(plot, x, is_named=is_named), _spacing(x)
    along = _Scale(x[0] - spacing / 2, x[-1] + spacing / 2)
    up = _Scale(max(levels), min(levels))
    shapes = []
    for at, label in levels.items():
        y, rule = f"{up(at):.2f}%", _RULE.format(0.15 if at else 0.5)
        shapes += [
            f'<line x2="100%" y1="{y}" y2="{y}" {rule}/>',
            _text(label, f'x="-6" y="{y}" dy="4" text-anchor="end"'),
        ]
    if len(x) > MOST_BARS:
        peaks, fewer = peaks_of(plot), plot if is_named else thinned(plot, _MOST_POINTS)
        shapes += _curves(fewer, colours, along(_positions(fewer)), up)
        if peaks:
            line = _path(along(x[peaks.points]), up(peaks.heights))
            shapes.append(_stretched(line, "currentColor", 0.7))
    elif plot.kind == "line":
        shapes += _curves(plot, colours, along(x), up)
    else:
        shapes += _bars(plot, colours, along(x), 76 * spacing / (along.high - along.low), up)

    left = _CHARACTER * max(map(width_of, levels.values())) + 10
    below, is_level = _LINE + 4, _fit(list(marks.values()))
    for at, label in marks.items():
        place = 'y="16" text-anchor="middle"'
        if not is_level:
            place = 'text-anchor="end" transform="translate(3 12) rotate(-55)"'
            below = max(below, round(0.82 * _CHARACTER * width_of(label)) + _LINE)
            left = max(left, round(0.58 * _CHARACTER * width_of(label) - 2.5 * along(at).item()))
        shapes.append(
            f'<svg x="{along(at):.2f}%" y="100%" overflow="visible">'
            f'<line y2="4" {_RULE.format(0.5)}/>{_text(label, place)}</svg>'
        )
    x_label = plot.x_label
    if times.on_the_clock(plot.points) is not None and len(x) > _MOST_DATES:
        x_label += ", {} to {}".format(*times.spelled([plot.points[0], plot.points[-1]]))
    return _framed(shapes, _HEIGHT, f"10px 14px {below}px {left}px", plot.y_label, x_label)


def _sideways(plot: Plot, colours: Sequence[str], names: Sequence[str]) -> str:
    """Bars that run across, each under its name, for names too long to stand side by side."""
    levels = _levels(plot, 4)
    if not _fit(list(levels.values())):
        levels = _levels(plot, 2)
    across = _Scale(min(levels), max(levels))
    thickness = _BAR if plot.kind == "stacked" else max(_BAR, 6 * len(colours))
    pitch = _LINE + thickness + 2
    height = pitch * len(names) + 4
    shapes = []
    for at, label in levels.items():
        x = f"{across(at):.2f}%"
        anchor = {across.low: "start", across.high: "end"}.get(at, "middle")
        shapes += [
            f'<line x1="{x}" x2="{x}" y2="100%" {_RULE.format(0.15 if at else 0.5)}/>',
            _text(label, f'x="{x}" y="100%" dy="16" text-anchor="{anchor}"'),
        ]
    tops = pitch * np.arange(len(names), dtype=float)
    # A bar may start far from its name, so a rule parts each pair from the next.
    shapes += [f'<line x2="100%" y1="{y:g}" y2="{y:g}" {_RULE.format(0.15)}/>' for y in tops + 1]
    shapes += [_text(name, f'y="{top + 14:g}"') for name, top in zip(names, tops, strict=True)]
    middles = 100 * (tops + _LINE + thickness / 2) / height
    shapes += _bars(plot, colours, middles, 100 * thickness / height, across, sideways=True)
    return _framed(shapes, height, f"2px 4px {_LINE + 4}px 0", plot.x_label, plot.y_label)


def _framed(shapes: Sequence[str], height: int, padding: str, above: str, below: str) -> str:
    return (
        f'<div style="font-size: 12px"><div class="axis">{escape(printable(above))}</div>'
        f'<div style="padding: {padding}"><svg width="100%" height="{height}" fill="currentColor" '
        f'style="display: block; overflow: visible">{"".join(shapes)}</svg></div>'
        f'<div class="axis" style="text-align: center">{escape(printable(below))}</div></div>'
    )


def _text(text: str, place: str) -> str:
    return f"<text {place}>{escape(text)}</text>"


def _bars(
    plot: Plot,
    colours: Sequence[str],
    middles: Floats,
    width: float,
    scale: _Scale,
    *,
    sideways: bool = False,
) -> Iterator[str]:
    x, y, wide, high = ("y", "x", "height", "width") if sideways else ("x", "y", "width", "height")
    is_stacked = plot.kind == "stacked"
    each = width if is_stacked else width / len(colours)
    bases, tips = _spans(plot)
    for s, (starts, ends) in enumerate(zip(scale(bases), scale(tips), strict=True)):
        edges = middles - width / 2 + (0 if is_stacked else s * each)
        for edge, start, end in zip(edges, starts, ends, strict=True):
            if start != end:
                yield (
                    f'<rect {x}="{edge:.2f}%" {y}="{min(start, end):.2f}%" {wide}="{each:.2f}%" '
                    f'{high}="{abs(end - start):.2f}%" fill="{colours[s]}"/>'
                )


def _curves(plot: Plot, colours: Sequence[str], x: Floats, up: _Scale) -> Iterator[str]:
    """Lines, or the outlines of bars too thin to draw one by one."""
    is_few = len(x) <= MOST_BARS
    steps = np.concatenate([x[:1], np.repeat((x[1:] + x[:-1]) / 2, 2), x[-1:]])
    bases, tips = _spans(plot)
    for colour, starts, ends in zip(colours, up(bases), up(tips), strict=True):
        if plot.kind == "stacked":
            outline = np.repeat(np.append(ends, starts[::-1]), 2)
            yield _stretched(_path(np.append(steps, steps[::-1]), outline), colour, 0)
        elif plot.kind == "bar":
            yield _stretched(_path(steps, np.repeat(ends, 2)), colour, 1.2)
        else:
            yield _stretched(_path(x, ends), colour, 2 if is_few else 1)
            if is_few:
                for at, y in zip(x, ends, strict=True):
                    if not np.isnan(y):
                        yield f'<circle cx="{at:.2f}%" cy="{y:.2f}%" r="3" fill="{colour}"/>'


def _path(x: Floats, y: Floats) -> str:
    """In hundredths of a percent. A missing value leaves a gap."""
    known = ~np.isnan(y)
    moves = np.where(np.append(False, known[:-1]), "L", "M")[known].tolist()
    across, down = ((100 * part[known]).round().astype(int).tolist() for part in (x, y))
    return "".join(map("{}{} {}".format, moves, across, down))


def _stretched(path: str, colour: str, width: float) -> str:
    """A line of the given width, or an area if it has none."""
    paint = f'fill="none" stroke="{colour}" stroke-width="{width}"' if width else f'fill="{colour}"'
    return (
        '<svg viewBox="0 0 10000 10000" preserveAspectRatio="none" overflow="visible">'
        f'<path d="{path}" {paint} stroke-linejoin="round" '
        'vector-effect="non-scaling-stroke"/></svg>'
    )
