"""Running a solver's program in a child process and a folder, neither of which outlives us."""

import math
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from mpsgen.errors import MpsgenError
from mpsgen.model import Model
from mpsgen.progress import stage
from solver_bridge.solvers.request import STOPPING
from solver_bridge.solvers.traits import traits_of

STOP_FILE = "stop"
_OVERRUN_SECONDS = 2.0
"""How long past its time limit a program may run before it is told to stop. Some count in whole
seconds, and none counts its own start."""
_PYTHON_START_SECONDS = 3.0
_SECONDS_TO_STOP = 5.0
"""How long it then has to save its best solution."""
_SECONDS_PER_NONZERO = 3e-6
"""Added to both, for reading the model and writing the solution."""


class Child:
    """One solver's runs in one folder. The attributes describe the last run."""

    def __init__(self, solver: str, model: Model, time_limit: float | None, folder: Path) -> None:
        self.solver, self.folder = solver, folder
        self.working_folder: Path | None = folder
        self.echo = False
        """Whether to copy its output to standard error as it comes."""
        self.log = ""
        self.exit_status = 0
        self.seconds = 0.0
        self.interrupted = False
        self.overran = False
        """It was stopped for ignoring its time limit."""
        self.killed = False
        """It did not end by itself, so its files may be half written."""
        self._survives_ctrl_c = traits_of(solver).survives_ctrl_c
        self._file_seconds = _SECONDS_PER_NONZERO * (len(model.coefficients) + len(model.columns))
        self._allowed = math.inf
        if time_limit is not None:
            self._allowed = 1.1 * time_limit + _OVERRUN_SECONDS + self._file_seconds

    def run_python(self, module: str, *arguments: str) -> None:
        search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        # With no BLAS threads it starts sooner.
        environment = {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}
        self._allowed += _PYTHON_START_SECONDS
        self.run([sys.executable, "-P", "-m", module, *arguments], environment)

    def run(self, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
        """Ctrl-C is passed on, so that it may save its best solution. A second one kills it."""
        log, started = self.folder / "log", time.monotonic()
        with (
            stage("solving", f"with {self.solver}") as progress,
            log.open("wb") as output,
            log.open(errors="replace") as reader,
        ):
            echoed = reader if self.echo else None
            process = self._start(command, environment or {}, output.fileno())
            try:
                try:
                    self.overran = not _ends_within(process, self._allowed, echoed)
                except KeyboardInterrupt:
                    self.interrupted = True
                    progress.detail = STOPPING
                if self.interrupted or self.overran:
                    (self.folder / STOP_FILE).touch()
                    if self._survives_ctrl_c:
                        _signal(process, kill=False)
                    seconds = _SECONDS_TO_STOP + self._file_seconds
                    self.killed = not _ends_within(process, seconds, echoed)
            finally:
                _signal(process, kill=True)
                self.exit_status = process.wait()
        self.killed |= self.exit_status < 0
        self.log, self.seconds = log.read_text(errors="replace"), time.monotonic() - started

    def _start(
        self, command: Sequence[str], environment: Mapping[str, str], output: int
    ) -> "subprocess.Popen[bytes]":
        flags = 0
        if not self._survives_ctrl_c:  # on Windows, the console would pass Ctrl-C on to it
            flags = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
        try:
            return subprocess.Popen(
                command,
                cwd=self.working_folder,
                env={**os.environ, **environment},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                creationflags=flags,
            )
        except (OSError, ValueError) as error:
            raise MpsgenError(f"cannot run {command[0]}: {error}") from None


def _ends_within(process: "subprocess.Popen[bytes]", seconds: float, echoed: TextIO | None) -> bool:
    """On Windows, Ctrl-C is noticed only between waits."""
    end = time.monotonic() + seconds
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.1)
        if echoed is not None:
            print(echoed.read(), end="", file=sys.stderr)
        if process.returncode is not None:
            return True
        if time.monotonic() >= end:
            return False


def _signal(process: "subprocess.Popen[bytes]", kill: bool) -> None:
    """The whole group, since a solver's command is often a script that starts the real one."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL if kill else signal.SIGINT)
        elif kill:  # on Windows, the console has passed Ctrl-C to the child already
            process.kill()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with _unwinding_on_termination(), tempfile.TemporaryDirectory(prefix="mpsgen-") as folder:
        yield Path(folder)


@contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """Let `kill` and a closed terminal clean up too, unless the program has solutions of its
    own."""

    def unwind(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    taken = []
    if threading.current_thread() is threading.main_thread():
        fatal = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
        taken = [number for number in fatal if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, unwind)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
