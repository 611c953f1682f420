"""Running another solver in a child process and a folder, neither of which outlives us."""

import itertools
import math
import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

import mpsgen
from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Axis, Model, place_of
from mpsgen.progress import stage
from solver_bridge.files.reading import read_solution
from solver_bridge.solution import Solution
from solver_bridge.solvers.request import STOPPING, Request
from solver_bridge.solvers.traits import traits_of

MODEL_FILE = "model.mps"
ANSWER_FILE = "answer.sol"
STOP_FILE = "stop"
_PATIENCE = 10.0
"""Seconds that an interrupted solver gets to save its best plan."""
_SHOWN_LINES = 6


def program(name: str, install: str = "") -> str:
    if path := shutil.which(name):
        return str(Path(path).absolute())
    raise MpsgenError(f"the program {name} is not on PATH", hint=f"install it: {install}")


class Job:
    """`model` is what the folder's file holds: plain serial names, which every solver can read."""

    def __init__(self, solver: str, model: Model, request: Request, folder: Path) -> None:
        self.solver, self.request, self.folder = solver, request, folder
        self._traits = traits_of(solver)
        self.model_file, self.answer_file = str(folder / MODEL_FILE), str(folder / ANSWER_FILE)
        self.model = replace(
            model,
            name="MODEL",
            objective_name="OBJ",
            rows=_numbered(b"R", len(model.rows), self._traits.name_digits),
            columns=_numbered(b"C", len(model.columns), self._traits.name_digits),
            special_ordered_sets=tuple(
                ordered._replace(name=f"S{number}", priority=None)
                for number, ordered in enumerate(model.special_ordered_sets)
            ),
            lazy_rows=(),
            user_cuts=(),
            constant_column=None,
        )
        self.log = ""
        self.exit_status = 0
        self.interrupted = False
        self.seconds = 0.0
        self.stop_words = ""
        """The solver's own for the limit that it reached."""
        self.working_folder = None if request.options else folder
        """An option may name a file, which is then one in the user's folder."""
        with collecting_warnings():  # they are about a file nobody will see
            mpsgen.write(self.model, folder / MODEL_FILE, format="free")

    def run(self, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
        """Ctrl-C is passed on, so that the solver may save its best plan. A second one kills it."""
        log, started = self.folder / "log", time.monotonic()
        deaf = not self._traits.survives_ctrl_c
        with stage("solving", f"with {self.solver}") as progress, log.open("wb") as output:
            try:
                child = subprocess.Popen(
                    command,
                    cwd=self.working_folder,
                    env={**os.environ, **(environment or {})},
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) * deaf,
                )
            except (OSError, ValueError) as error:
                raise MpsgenError(f"cannot run {command[0]}: {error}") from None
            try:
                try:
                    _wait(child, math.inf)
                except KeyboardInterrupt:
                    self.interrupted = True
                    progress.detail = STOPPING
                    (self.folder / STOP_FILE).touch()
                    if not deaf:
                        _signal(child, kill=False)
                    _wait(child, _PATIENCE)
            finally:
                _signal(child, kill=True)
                self.exit_status = child.wait()
        self.log, self.seconds = log.read_text(errors="replace"), time.monotonic() - started

    def start_file(self, name: str, line: str, head: str = "", tail: str = "") -> str:
        """Write the start, a `line` for each column's position, name and value."""
        (columns, values), path = self.request.known(), self.folder / name
        names = self.model.columns.labels(np.array(columns, int))
        path.write_text(head + "".join(map(line.format, columns, names, values)) + tail)
        return str(path)

    def answer(self, file: str = ANSWER_FILE) -> Solution:
        """The solution file that the solver wrote, if it did."""
        try:
            if self.exit_status >= 0:
                return read_solution(self.folder / file, self.model)
        except MpsgenError:
            pass
        if self.interrupted:
            return Solution(status="limit", solver=self.solver)
        raise self.failure()

    def failure(self, what: str = "gave no answer") -> MpsgenError:
        lines = [line.strip()[:200] for line in self.log.splitlines() if line.strip()]
        ending = f" (exit status {self.exit_status})" if self.exit_status else ""
        hint = self.quoting("\n".join(lines[-_SHOWN_LINES:]))
        return MpsgenError(f"{self.solver} {what}{ending}", hint=hint)

    def quoting(self, message: str) -> str:
        """A solver's message, with what stands on a line of our file in place of its number."""

        def entry(found: re.Match[str]) -> str:
            with Path(self.model_file).open() as lines:
                line = next(itertools.islice(lines, max(int(found[1]) - 1, 0), None), "")
            return f'at "{" ".join(line.split())}"'

        message = re.sub(r"(?i)(?:\b(?:in|at|on) )?(?:\bline |\S*model\.mps:)(\d+)", entry, message)
        return message.replace(f"{self.folder}{os.sep}", "")

    def with_bound(self, solution: Solution, bound: float | None) -> Solution:
        """`bound` is that of the file, which minimises."""
        if bound is None or not abs(bound) < 1e20 or solution.values is None:
            return solution
        return replace(solution, bound=-bound if self.model.maximize else bound)

    def finished(self, solution: Solution) -> Solution:
        """The solution as the caller's own, with the reason if it stopped early."""
        own = replace(solution, notes=(), model=None, source=None, inputs=())
        own = replace(own, solver=self.solver, interrupted=self.interrupted)
        if own.status in ("optimal", "infeasible", "unbounded"):
            return own
        if self.interrupted:
            return own.stopped("interrupt")
        if own.reason in ("gap", "no_optimum", "time_limit"):
            return own.stopped(own.reason)
        if own.status == "unknown":
            return own.noting(f"{self.solver} ended without a plan or a verdict.")
        limit = self.request.time_limit
        if limit is not None and (self.seconds >= limit or not self.request.options):
            return own.stopped("time_limit")
        return own.stopped(
            "limit", self.stop_words and f'{self.solver} ended with "{self.stop_words}".'
        )


def _numbered(prefix: bytes, size: int, digits: int) -> Axis:
    numbers = np.arange(size).astype(f"S{len(str(size))}")
    if digits and size:
        numbers = np.strings.zfill(numbers, digits)
    return Axis(size, given=np.strings.add(prefix, numbers))


def in_own_names(error: MpsgenError, model: Model) -> MpsgenError:
    """A solver's refusal, with the model's names for the serial ones of a job's file."""
    places = []

    def name(found: re.Match[str]) -> str:
        if found[0] == "OBJ":
            return model.objective_name or "the objective"
        axis, position = model.rows if found[1] == "R" else model.columns, int(found[2])
        if position >= len(axis):
            return "a row or column that we added"
        places.append(place_of(model, axis, position))
        return axis.label(position)

    message, hint = (
        re.sub(r"\b(?:([RC])(\d+)|OBJ)\b", name, text or "") for text in (error.message, error.hint)
    )
    return MpsgenError(message, error.place or next(iter(places), None), hint or None)


def _wait(child: "subprocess.Popen[bytes]", seconds: float) -> None:
    """On Windows, Ctrl-C is noticed only between waits."""
    end = time.monotonic() + seconds
    while child.poll() is None and time.monotonic() < end:
        with suppress(subprocess.TimeoutExpired):
            child.wait(0.1)


def _signal(child: "subprocess.Popen[bytes]", kill: bool) -> None:
    """The whole group, since a solver's command is often a script that starts the real one."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(child.pid, signal.SIGKILL if kill else signal.SIGINT)
        elif kill:  # on Windows, the console has passed Ctrl-C to the child already
            child.kill()


@contextmanager
def job_for(solver: str, model: Model, request: Request) -> Iterator[Job]:
    with _unwinding_on_termination(), tempfile.TemporaryDirectory(prefix="mpsgen-") as folder:
        yield Job(solver, model, request, Path(folder))


@contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """Let `kill` and a closed terminal clean up too, unless the program has plans of its own."""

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
