"""Running another solver in a child process and a folder, neither of which outlives us."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

import mpsgen
from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Axis, Model
from mpsgen.progress import stage
from solver_bridge.files.reading import read_solution
from solver_bridge.solution import Solution
from solver_bridge.solvers.request import STOPPING, Request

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
        self.model = replace(
            model,
            name="MODEL",
            objective_name="OBJ",
            rows=_numbered(b"R", len(model.rows)),
            columns=_numbered(b"C", len(model.columns)),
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
        with collecting_warnings():  # they are about a file nobody will see
            mpsgen.write(self.model, folder / MODEL_FILE, format="free")

    def run(self, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
        """Ctrl-C is passed on, so that the solver may save its best plan. A second one kills it."""
        log = self.folder / "log"
        with stage("solving", f"with {self.solver}") as progress, log.open("wb") as output:
            try:
                child = subprocess.Popen(
                    command,
                    cwd=self.folder,
                    env={**os.environ, **(environment or {})},
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=subprocess.STDOUT,
                    start_new_session=True,
                )
            except (OSError, ValueError) as error:
                raise MpsgenError(f"cannot run {command[0]}: {error}") from None
            try:
                try:
                    child.wait()
                except KeyboardInterrupt:
                    self.interrupted = True
                    progress.detail = STOPPING
                    (self.folder / STOP_FILE).touch()
                    if self.solver != "xpress":  # SIGINT ends it on the spot, with no plan
                        _signal(child, kill=False)
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(_PATIENCE)
            finally:
                _signal(child, kill=True)
                self.exit_status = child.wait()
        self.log = log.read_text(errors="replace")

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
        return MpsgenError(f"{self.solver} {what}{ending}", hint="\n".join(lines[-_SHOWN_LINES:]))

    def finished(self, solution: Solution) -> Solution:
        """The solution as the caller's own, with the reason if it stopped early."""
        own = replace(solution, solver=self.solver, notes=(), model=None, source=None)
        own = replace(own, interrupted=self.interrupted)
        if own.status in ("optimal", "infeasible", "unbounded"):
            return own
        if self.interrupted or own.reason:
            return own.stopped("interrupt" if self.interrupted else own.reason or "limit")
        if own.status == "unknown":
            return own.noting(f"{self.solver} ended without a plan or a verdict.")
        return own.stopped("limit" if self.request.time_limit is None else "time_limit")


def _numbered(prefix: bytes, size: int) -> Axis:
    return Axis(size, given=np.strings.add(prefix, np.arange(size).astype(f"S{len(str(size))}")))


def _signal(child: "subprocess.Popen[bytes]", kill: bool) -> None:
    """The whole group, since a solver's command is often a script that starts the real one."""
    with suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(child.pid, signal.SIGKILL if kill else signal.SIGINT)
        else:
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
