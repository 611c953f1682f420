"""One model on timestamps and on numbered hours, to show what dates as members cost."""

import sys
from argparse import Namespace
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.contenders import HERE, MPSGEN
from benchmarks.measure import Command, print_table, race

DECKS = {kind: HERE / "decks" / "time" / f"{kind}.deck" for kind in ("numbered", "timestamps")}
_COMPILE = "import mpsgen, sys; mpsgen.compile(sys.argv[1], data=sys.argv[2], params={'units': %d})"


def write_hours(folder: Path, count: int = 8760) -> None:
    first = datetime.fromisoformat("2025-01-01T00:00+01:00")
    keys = {
        "numbered": [str(n + 1) for n in range(count)],
        "timestamps": [str(first + timedelta(hours=n)) for n in range(count)],
    }
    for kind, hours in keys.items():
        lines = [f"{hour},{20 + n * 7 % 61}\n" for n, hour in enumerate(hours)]
        (folder / f"{kind}.csv").write_text("".join(["hour,price\n", *lines]), encoding="utf-8")


def timestamps(args: Namespace, folder: Path) -> None:
    write_hours(folder)
    units, output, lines = max(1, round(100 * args.scale)), folder / "out.mps", []
    flags = ["--data", str(folder), "--set", f"units={units}", "-o", str(output)]
    tasks: dict[str, dict[str, Command]] = {
        "compile": {
            k: [sys.executable, "-c", _COMPILE % units, d, folder] for k, d in DECKS.items()
        },
        "compile and write MPS": {k: [*MPSGEN, "compile", d, *flags] for k, d in DECKS.items()},
    }
    for task, commands in tasks.items():
        numbered, dated = race(commands, args.rounds, output).values()
        ratios = [
            f"{dated.cpu / numbered.cpu:.2f}x",
            f"{dated.megabytes / numbered.megabytes:.2f}x",
        ]
        lines.append([task, *numbered.cells()[1:], *dated.cells()[1:], *ratios])
    costs = [f"{kind}, {unit}" for kind in DECKS for unit in ("CPU s", "peak MB")]
    title = f"A year of timestamps against numbered hours, {units} units"
    print_table(title, ["task", *costs, "CPU", "memory"], lines)
