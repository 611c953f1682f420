"""Draw the compile times as bars."""

from collections.abc import Mapping
from pathlib import Path

from benchmarks.contenders import FIXED, FREE
from benchmarks.measure import Cost


def draw(costs: Mapping[str, Mapping[str, Cost]], path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.2), layout="constrained")
    panels = figure.subplots(1, len(costs), sharey=True, squeeze=False)[0]
    tools = sorted(next(iter(costs.values())), key=lambda t: sum(c[t].cpu for c in costs.values()))
    for axes, (workload, by_tool) in zip(panels, costs.items(), strict=True):
        colours = ["#1f6fb2" if tool in (FIXED, FREE) else "#aab2bb" for tool in tools]
        bars = axes.barh(tools, [by_tool[tool].cpu for tool in tools], color=colours)
        axes.bar_label(bars, fmt="%.1f", padding=3)
        axes.set(title=workload, xlabel="CPU seconds, CSV files to MPS file")
        axes.margins(x=0.18)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].invert_yaxis()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "mpsgen"}):
        figure.savefig(path, metadata={"Date": None})
