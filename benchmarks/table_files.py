"""One table of four columns: as CSV, as a workbook, and with timestamps for keys."""

from argparse import Namespace
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.contenders import MPSGEN
from benchmarks.make_data import labels, write_csv
from benchmarks.measure import COST_HEADERS, Command, apart, print_table, race

_DECK = """\
table D[item, t] from "{}"
var x[(i, t) in D] <= cap[i, t]
minimize z: sum(cost[i, t] * x[i, t] for (i, t) in D)
row NEED[i in {{j for (j, t) in D}}]: x[i, *] >= 600
"""


def _write_tables(folder: Path, items: int) -> None:
    rng = np.random.default_rng(1979)
    columns = {
        "item": np.repeat(labels("Item ", items), 100),
        "t": np.tile(np.arange(1, 101), items),
        "cost": rng.integers(100, 900, 100 * items) / 100,
        "cap": rng.integers(6, 21, 100 * items),
    }
    write_csv(folder / "table.csv", **columns)
    hours = np.datetime64("2025-01-01T00:00") + np.arange(100 * items).astype("m8[h]")
    write_csv(folder / "timestamps.csv", **columns | {"t": np.datetime_as_string(hours)})
    with xlsxwriter.Workbook(folder / "table.xlsx") as book:
        sheet = book.add_worksheet()
        for number, (title, values) in enumerate(columns.items()):
            sheet.write_column(0, number, [title, *values.tolist()])


def table_files(args: Namespace, folder: Path) -> None:
    items = max(1, round(2000 * args.scale))
    apart(_write_tables, folder, items)
    files = {"CSV": "table.csv", "xlsx": "table.xlsx", "CSV, all times distinct": "timestamps.csv"}
    output = folder / "out.mps"
    commands: dict[str, Command] = {}
    for kind, file in files.items():
        (deck := folder / f"{file}.deck").write_text(_DECK.format(file), encoding="utf-8")
        commands[kind] = [*MPSGEN, "compile", deck, "-o", output]
    costs = race(commands, args.rounds, output)
    lines = [[k, *c.cells(), f"{c.cpu / costs['CSV'].cpu:.1f}x"] for k, c in costs.items()]
    title = f"A table of {100 * items:,} lines, compiled to MPS"
    print_table(title, ["file", *COST_HEADERS, "CPU against CSV"], lines)
