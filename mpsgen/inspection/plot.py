"""A picture of the matrix. Entries are binned first, so drawing takes the same time at any size."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError, Place, muting_libraries
from mpsgen.files.output import replacing
from mpsgen.model import Family, Model, family_numbers
from mpsgen.naming import prefix_families
from mpsgen.progress import stage

_FORMATS = ("png", "svg", "pdf")
_BINS = 420  # along one side; fewer than the picture has pixels, so that no bin is lost
_MOST_BLOCKS = 20
_LEAST_SHARE = 0.03  # of a side, so that a small family beside a huge one can be seen
_CHUNK = 1 << 18
_LONGEST_LABEL = 24
_BLANK, _POSITIVE, _NEGATIVE, _BOTH = "#ffffff", "#0b62a4", "#e06c00", "#2b2b2b"


class Side(NamedTuple):
    """One axis of the picture, which runs from 0 to 1."""

    bins: Ints
    """The bin of each row or column."""
    bin_edges: Floats
    block_edges: Floats
    labels: list[str]


def plot_format(path: str | os.PathLike[str]) -> str:
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in _FORMATS:
        raise MpsgenError(
            "cannot tell the picture's format from this name",
            Place(os.fspath(path)),
            "end the name with .png, .svg or .pdf",
        )
    return format


def plot(model: Model, path: str | os.PathLike[str]) -> None:
    format = plot_format(path)
    with stage("drawing", os.fspath(path)):
        row_families, column_families = prefix_families(model)
        rows = side_of(row_families, len(model.rows))
        columns = side_of(column_families, len(model.columns))
        _draw(model, rows, columns, path, format)


def side_of(families: Sequence[Family], size: int) -> Side:
    """A block for each of the largest families, in order, and one for everything else."""
    largest = set(sorted(families, key=len, reverse=True)[:_MOST_BLOCKS])
    families = [family for family in families if len(family) and family in largest]
    blocks = [(family.name, family.indices) for family in families]
    rest = np.flatnonzero(family_numbers(families, size) < 0)
    if len(rest) or not blocks:
        blocks.append(("other" if blocks else "all", rest))
    shares = np.array([len(positions) / max(size, 1) for _, positions in blocks])
    shares = np.maximum(shares, _LEAST_SHARE)
    block_edges = np.concatenate([[0], np.cumsum(shares)]) / shares.sum()
    bins = np.empty(size, np.int32)
    bin_edges = [0.0]
    for (_, positions), low, high in zip(blocks, block_edges[:-1], block_edges[1:], strict=True):
        count = max(1, min(len(positions), int((high - low) * _BINS)))
        bins[positions] = (
            len(bin_edges) - 1 + np.arange(len(positions)) * count // (len(positions) or 1)
        )
        bin_edges += np.linspace(low, high, count + 1)[1:].tolist()
    labels = [f"{_shortened(name)} ({len(positions):,})" for name, positions in blocks]
    return Side(bins, np.array(bin_edges), block_edges, labels)


def _shortened(name: str) -> str:
    name = "".join(c if c.isprintable() else "?" for c in name)
    name = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
    return name.replace("$", r"\$")  # matplotlib reads $...$ as a formula


def signs(model: Model, rows: Side, columns: Side) -> NDArray[np.uint8]:
    """For each bin: 1 if it has a positive entry, plus 2 if it has a negative one."""
    height, width = len(rows.bin_edges) - 1, len(columns.bin_edges) - 1
    seen = np.zeros((height, width, 2), np.uint8)
    cuts = np.searchsorted(model.starts, np.arange(0, len(model.coefficients), _CHUNK), "right") - 1
    for first, stop in zip(cuts, [*cuts[1:], len(model.columns)], strict=False):
        starts = model.starts[first : stop + 1]
        values = model.coefficients[starts[0] : starts[-1]]
        cells = rows.bins[model.row_indices[starts[0] : starts[-1]]] * width
        cells += np.repeat(columns.bins[first:stop], np.diff(starts))
        seen.ravel()[(2 * cells + (values < 0))[values != 0]] = 1
    return (seen[..., 0] + 2 * seen[..., 1]).astype(np.uint8)


def _draw(
    model: Model, rows: Side, columns: Side, path: str | os.PathLike[str], format: str
) -> None:
    from matplotlib import rc_context
    from matplotlib.colors import ListedColormap
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    figure = Figure(figsize=(9, 8), dpi=150, layout="constrained")
    axes = figure.subplots()
    axes.pcolorfast(
        columns.bin_edges,
        rows.bin_edges,
        signs(model, rows, columns),
        cmap=ListedColormap([_BLANK, _POSITIVE, _NEGATIVE, _BOTH]),
        vmin=0,
        vmax=3,
    )
    axes.set(xlim=(0, 1), ylim=(1, 0), xlabel="columns", ylabel="rows")
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    for axis, side, rule in ((axes.xaxis, columns, axes.axvline), (axes.yaxis, rows, axes.axhline)):
        axis.set_ticks((side.block_edges[1:] + side.block_edges[:-1]) / 2, side.labels, fontsize=9)
        for edge in side.block_edges[1:-1]:
            rule(edge, color="#999999", linewidth=0.5)
    if (np.diff(axes.get_xticks()) < 0.012 * max(map(len, columns.labels))).any():
        axes.tick_params("x", labelrotation=90)
    axes.tick_params(length=0)
    figure.suptitle(
        f"{_shortened(model.name) or 'Model'}: {len(model.rows):,} rows, "
        f"{len(model.columns):,} columns, {len(model.coefficients):,} nonzeros"
    )
    keys = {"positive": _POSITIVE, "negative": _NEGATIVE, "both in one spot": _BOTH}
    handles = [Patch(color=colour, label=label) for label, colour in keys.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    as_text = rc_context({"svg.fonttype": "none"})  # so that the viewer's fonts draw any script
    with replacing(path) as stream, as_text, muting_libraries():  # the font lacks some scripts
        figure.savefig(stream, format=format)
