"""Time whole processes, and print the results."""

import os
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]

# Every contender gets one BLAS thread, which only saves start-up time, and cached bytecode.
ENVIRONMENT = {
    **{key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"},
    "OPENBLAS_NUM_THREADS": "1",
}
_LONG_SECONDS = 15


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float

    def cells(self) -> list[str]:
        return [f"{self.wall:.2f}", f"{self.cpu:.2f}", f"{self.megabytes:.0f}"]


COST_HEADERS = ["wall s", "CPU s", "peak MB"]


def run(
    command: Command, folder: Path | None = None, limit: float | None = None
) -> tuple[Cost, str]:
    """A process's cost, its children included, and what it printed. `limit` is in wall seconds."""
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
        stopper = threading.Timer(limit or 0, os.kill, (process.pid, signal.SIGKILL))
        if limit is not None:
            stopper.start()
        _, status, usage = os.wait4(process.pid, 0)
        stopper.cancel()
        wall = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        printed = output.read()
    if process.returncode and (limit is None or wall < limit):
        raise SystemExit(f"failed: {' '.join(map(str, command))}\n{printed[-2000:]}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024), printed


def failure(command: Command) -> str | None:
    """Why a peer cannot do a job here, if it cannot: the last line that it printed."""
    try:
        run(command)
    except (OSError, SystemExit) as error:
        return str(error).strip().splitlines()[-1]
    return None


def apart(work: Callable[..., None], *arguments: object) -> None:
    """Work in another process, since a measured child's peak memory starts at this one's."""
    with ProcessPoolExecutor(1) as pool:
        pool.submit(work, *arguments).result()


def race(
    commands: Mapping[str, Command],
    rounds: int,
    output: Path | None = None,
    before: Callable[[Command], object] | None = None,
    folder: Path | None = None,
) -> dict[str, Cost]:
    """Median costs, taking turns so that a noisy spell hits all alike. Slow ones run once."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            if not costs[name] or costs[name][0].cpu < _LONG_SECONDS:
                if output is not None:
                    output.unlink(missing_ok=True)
                if before is not None:
                    before(command)
                costs[name].append(run(command, folder)[0])
    return {
        name: Cost(*map(statistics.median, zip(*runs, strict=True))) for name, runs in costs.items()
    }


def print_table(title: str, headers: Sequence[str], lines: Iterable[Sequence[str]]) -> None:
    """In Markdown, ready for the manual."""
    rows = [headers, *lines]
    widths = [max(3, *(len(row[n]) for row in rows)) for n in range(len(headers))]
    rows.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    print(f"\n### {title}\n")
    for first, *rest in rows:
        cells = [cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True)]
        print(f"| {' | '.join([first.ljust(widths[0]), *cells])} |", flush=True)
