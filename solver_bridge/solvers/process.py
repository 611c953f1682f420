"""Another solver's job: the model as a file, the run of its program, and its answer."""

import itertools
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

import mpsgen
from mpsgen.errors import MpsgenError, collecting_warnings
from mpsgen.model import Axis, Model, place_of
from solver_bridge.files.reading import read_solution
from solver_bridge.solution import Solution
from solver_bridge.solvers.child_process import Child, scratch_folder
from solver_bridge.solvers.request import Request
from solver_bridge.solvers.traits import traits_of

MODEL_FILE = "model.mps"
ANSWER_FILE = "answer.sol"
_SHOWN_LINES = 6


def program(name: str, install: str = "") -> str:
    if path := shutil.which(name):
        return str(Path(path).absolute())
    raise MpsgenError(f"the program {name} is not on PATH", hint=f"install it: {install}")


class Job(Child):
    """`model` is what the folder's file holds: plain serial names, which every solver can read."""

    def __init__(self, solver: str, model: Model, request: Request, folder: Path) -> None:
        super().__init__(solver, model, request.time_limit, folder)
        self.request = request
        digits = traits_of(solver).name_digits
        self.model_file, self.answer_file = str(folder / MODEL_FILE), str(folder / ANSWER_FILE)
        self.model = replace(
            model,
            name="MODEL",
            objective_name="OBJ",
            rows=_numbered(b"R", len(model.rows), digits),
            columns=_numbered(b"C", len(model.columns), digits),
            special_ordered_sets=tuple(
                ordered._replace(name=f"S{number}", priority=None)
                for number, ordered in enumerate(model.special_ordered_sets)
            ),
            lazy_rows=(),
            user_cuts=(),
            constant_column=None,
        )
        self.stop_words = ""
        """The solver's own for the limit that it reached."""
        self.working_folder = None if request.options else folder
        """An option may name a file, which is then one in the user's folder."""
        with collecting_warnings():  # they are about a file nobody will see
            mpsgen.write(self.model, folder / MODEL_FILE, format="free")

    def start_file(self, name: str, line: str, head: str = "", tail: str = "") -> str:
        """Write the start, a `line` for each column's position, name and value."""
        (columns, values), path = self.request.known(), self.folder / name
        names = self.model.columns.labels(np.array(columns, int))
        path.write_text(head + "".join(map(line.format, columns, names, values)) + tail)
        return str(path)

    def answer(self, file: str = ANSWER_FILE) -> Solution:
        """The solution file that the solver wrote, if it did."""
        try:
            if not self.killed:
                return read_solution(self.folder / file, self.model)
        except MpsgenError:
            pass
        if self.interrupted or self.overran:
            return Solution(status="limit", solver=self.solver)
        raise self.failure()

    def last_in_log(self, pattern: str) -> str:
        """What the pattern's group matches for the last time, or "" if it never does."""
        found = re.findall(pattern, self.log, re.MULTILINE)
        return str(found[-1]) if found else ""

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
        if self.overran:
            note = f"The time limit was reached. {self.solver} ran past it, and was stopped."
            return own.stopped("time_limit", note)
        if own.reason in ("gap", "no_optimum", "time_limit"):
            return own.stopped(own.reason)
        if own.status == "unknown":
            return own.noting(f"{self.solver} ended without a solution or a verdict.")
        limit = self.request.time_limit
        if limit is not None and (self.seconds >= limit or not self.request.options):
            return own.stopped("time_limit")
        if self.stop_words:
            return own.stopped("limit", f'{self.solver} ended with "{self.stop_words}".')
        return own.stopped("limit")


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


@contextmanager
def job_for(solver: str, model: Model, request: Request) -> Iterator[Job]:
    with scratch_folder() as folder:
        yield Job(solver, model, request, folder)
