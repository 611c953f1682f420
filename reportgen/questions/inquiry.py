"""What every question needs: the model, a warm solver, one time limit, and its cases saved."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, TypeVar

import mpsgen
import solver_bridge
from mpsgen import Program
from mpsgen.arguments import checked, keywords_for
from mpsgen.cores import using_at_most
from mpsgen.errors import MpsgenWarning, collecting_warnings
from mpsgen.files import job, note_input
from mpsgen.model import Model, objectives_of, value_of
from mpsgen.progress import Stage, stage, unheard
from reportgen.building.builder import check_ahead
from reportgen.outputs import file_safe
from reportgen.questions.answer import Answer
from reportgen.report import Report, name_of
from reportgen.running import Kept, ResultsFolder, RunSettings, append_printed, run_model
from reportgen.tables.table import Table
from solver_bridge import Session, Solution
from solver_bridge.solution_transfer import numbers_only
from solver_bridge.solving import Deadline, with_duals

Source = Model | Program | str | os.PathLike[str]
Solve = Callable[[Model], Solution]
_Key = TypeVar("_Key")
_Result = TypeVar("_Result")
_MOST_PENDING = 256
_INTERRUPTED = "It was interrupted, so this shows only what had finished."
_OUT_OF_TIME = "The time limit was reached, so this shows only what had finished."


class _Stopped(Exception):
    """Ends the `steps` in which it is raised."""


class Variants(NamedTuple):
    """Makes the caller's model with one more change. A worker can be sent it."""

    program: Program
    keywords: Mapping[str, Any]
    kept: Kept

    def bind(self, change: str) -> Model:
        changes = [*self.keywords["changes"], change]
        with collecting_warnings():  # they were given for the model itself
            return self.kept.applied_to(self.program.bind(**{**self.keywords, "changes": changes}))


class Inquiry:
    """One question in progress. Solve inside `steps`, `add_case` what is found, and `answer`."""

    def __init__(
        self,
        name: str,
        source: Source,
        loading: Mapping[str, Any],
        settings: RunSettings,
        executor: Executor | None,
        heard: list[MpsgenWarning],
        kept: Kept,
    ) -> None:
        self.name, self.settings, self.executor = name, settings, executor
        self._source, self._heard, self._kept = source, heard, kept
        self._binding = {k: v for k, v in loading.items() if k in ("scenario", "params")}
        self._objective = loading.get("objective")
        self._reading = {k: v for k, v in loading.items() if k not in {*self._binding, "objective"}}
        self._session = Session(**settings.solving)
        self.saving: ResultsFolder | None = None
        self.cases: dict[str, Report] = {}
        self.notes: list[str] = []
        """Sentences to follow the answer, such as what could not be done."""
        self.interrupted = self.out_of_time = False
        self.model = self.bind()
        """The model as the caller gave it, with the scenario, settings and changes."""
        check_ahead(self.model, settings.by, settings.patterns)
        self.deadline = Deadline.after(settings.solving.get("time_limit"))

    @cached_property
    def program(self) -> Program:
        if isinstance(self._source, Program):
            return self._source
        return mpsgen.prepare(self._source, **self._reading)

    def bind(
        self,
        changes: Sequence[str | os.PathLike[str]] = (),
        *,
        objective: str | Sequence[str] | None = None,
    ) -> Model:
        """The caller's model, compiled with these changes after the caller's own."""
        source, keywords = self._source, self._keywords(changes, objective)
        if isinstance(source, Model):
            for path in source.inputs:
                note_input(path)
            if not any([*self._reading.values(), *keywords.values()]):
                return self._kept.applied_to(source)
        return self._kept.applied_to(self.program.bind(**keywords))

    def _keywords(
        self, changes: Sequence[str | os.PathLike[str]], objective: str | Sequence[str] | None
    ) -> dict[str, Any]:
        keywords = {**self._binding, "objective": objective or self._objective}
        if isinstance(self._source, Program):
            keywords |= {name: value for name, value in self._reading.items() if value}
        return {**keywords, "changes": [*listed(keywords.get("changes")), *changes]}

    @cached_property
    def variants(self) -> Variants:
        return Variants(self.program, self._keywords((), None), self._kept.carried())

    @property
    def stopped(self) -> bool:
        return self.interrupted or self.out_of_time

    @contextmanager
    def steps(self, detail: str, total: int | None = None) -> Iterator[Stage]:
        """Show progress. Ctrl-C or the time limit ends the block quietly, and sets `stopped`."""
        with stage("solving", detail, total) as progress:
            try:
                yield progress
            except _Stopped:
                pass
            except KeyboardInterrupt:
                self.interrupted = True

    def solve(self, model: Model, *, start: Solution | None = None) -> Solution:
        """With the time that is left. A solve that is cut short is returned, and is the last."""
        self.check_time()
        with unheard():  # a solve's own stages would cover the question's progress
            solution = self._session.solve(model, start=start, time_limit=self.deadline.left)
        return self._noticed(solution)

    def check_time(self) -> None:
        """End the current `steps` if there is to be no more solving."""
        self.out_of_time |= self.deadline.left == 0
        if self.stopped:
            raise _Stopped

    def _noticed(self, solution: Solution) -> Solution:
        self.interrupted |= solution.interrupted
        self.out_of_time |= solution.reason == "time_limit"
        return solution

    def solve_all(self, models: Iterable[Model], batch: int = 1) -> Iterator[tuple[int, Solution]]:
        """Independent solves: each one's number and solution, in the order that they finish.

        With an executor, a worker solves `batch` of them in a row, each warm from the one before.
        """
        numbered = enumerate(models)
        if self.executor is None:
            for number, model in numbered:
                yield number, self.solve(model)
            return
        parts = iter(lambda: list(islice(numbered, batch)), [])
        tasks = (
            (part, partial(_solve_batch, [numbers_only(model) for _, model in part]))
            for part in parts
        )
        for part, found in self._on_workers(self.executor, tasks):
            for (number, model), solution in zip(part, found or (), strict=False):
                yield number, self._noticed(replace(solution, model=model))
            for number, model in () if found else part:
                yield number, self.solve(model)

    def run_all(
        self, tasks: Mapping[_Key, Callable[[Solve], _Result]]
    ) -> Iterator[tuple[_Key, _Result]]:
        """Independent tasks, each given a function to solve with, in the order that they finish."""
        results: Iterable[tuple[_Key, _Result | None]] = dict.fromkeys(tasks).items()
        if self.executor is not None:
            results = self._on_workers(self.executor, tasks.items())
        for key, result in results:
            if result is None:
                self.check_time()
                result = tasks[key](self.solve)
            yield key, result

    def _on_workers(
        self, executor: Executor, tasks: Iterable[tuple[_Key, Callable[[Solve], _Result]]]
    ) -> Iterator[tuple[_Key, _Result | None]]:
        """None for a task that failed. Run that one here, where an error has names and places."""
        waiting, solving = iter(tasks), {**self.settings.solving, "start": None}
        pending: dict[Future[_Result], _Key] = {}
        finished: SimpleQueue[Future[_Result]] = SimpleQueue()
        try:
            while True:
                for key, task in islice(waiting, _MOST_PENDING - len(pending)):
                    self.check_time()
                    future = executor.submit(_work, task, solving, self.deadline.left)
                    pending[future] = key
                    future.add_done_callback(finished.put)
                if not pending:
                    return
                self.check_time()
                with suppress(Empty):
                    future = finished.get(timeout=0.2)  # on Windows, Ctrl-C cannot end a wait
                    has_failed = future.cancelled() or future.exception()
                    yield pending.pop(future), None if has_failed else future.result()
        finally:
            for future in pending:
                future.cancel()

    def add_case(self, name: str, model: Model, solution: Solution, note: str = "") -> Report:
        """Verify a solution against `model`, report it and save it.

        It may be of a model derived from this one, with other costs, and more rows and columns.
        """
        if solution.model is not model:
            solution = restricted(solution, model)
        is_unranged = solution.values is not None and solution.cost_ranges is None
        if self.settings.solving.get("ranging") and is_unranged and not self.stopped:
            solution = with_duals(model, solution, ranging=True)
        if note:
            solution = solution.noting(note)
        staging = None
        subfolder = file_safe([*self.cases, name])[-1]
        if self.saving is not None:
            (staging := self.saving.staging / subfolder).mkdir()
        title = ", ".join([name, *self._shared_settings()])
        report = run_model(model, self.settings, title, self._heard, staging, solution=solution)
        self.cases[name] = report
        if self.saving is not None:
            append_printed(report, self.saving, subfolder)
            self.saving.publish()
        return report

    def _shared_settings(self) -> list[str]:
        scenario = [f"scenario {s}"] if (s := self._binding.get("scenario")) else []
        params = self._binding.get("params") or {}
        return scenario + [f"{name}={value}" for name, value in params.items()]

    def answer(self, sentences: str, tables: Sequence[Table] = (), **details: Any) -> Answer:
        """Put the answer, its tables and the cases together, and save it. `details` go in JSON."""
        stop = [_INTERRUPTED if self.interrupted else _OUT_OF_TIME] * self.stopped
        file = Path(self.model.source or name_of(self.model)).name
        subtitle = " · ".join([file, *self._shared_settings()])
        answer = Answer(
            self.name,
            self.model,
            self.cases,
            sentences,
            tables,
            subtitle=subtitle,
            notes=[*stop, *dict.fromkeys(self.notes)],
            details=details,
        )
        answer.interrupted, answer.complete = self.interrupted, not self.stopped
        answer.note_warnings(self._heard)
        if self.saving is not None:
            linked = answer._linked(self.settings.report_names())
            for name in self.settings.report_names(self.name):
                linked.save(self.saving.staging / name, full=self.settings.zeros)
            self.saving.publish()
            answer.files = self.saving.saved
        return answer


@checked
def _saving_keywords(
    *,
    formats: Sequence[str] = ("txt", "html"),
    by: str | Sequence[str] = (),
    zeros: bool = False,
    objsense: bool = False,
    output_format: str | None = None,
    input_format: str | None = None,
    patterns: str | Sequence[str] = (),
    solving: Mapping[str, Any] | None = None,
    keep: str | Sequence[str] = (),
    keep_from: Solution | str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    folder: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """The keywords that every question takes beside those of `load` and `solve`."""
    return locals()


@contextmanager
def inquiry(name: str, source: Source, options: Mapping[str, Any]) -> Iterator[Inquiry]:
    """Begin the question `name`. `options` are the keywords of `run`, and `executor`."""
    own, loading, of_solve = keywords_for(
        name, options, _saving_keywords, mpsgen.load, solver_bridge.solve
    )
    own = _saving_keywords(**own)
    executor, folder = own.pop("executor"), own.pop("folder")
    keep, keep_from = own.pop("keep"), own.pop("keep_from")
    if input_format := own.pop("input_format"):
        loading["format"] = input_format
    solving = {**(own.pop("solving") or {}), **of_solve}
    (solving,) = keywords_for("solving", solving, solver_bridge.solve)
    if isinstance(source, Program):
        loading.pop("limits", None)
        (loading,) = keywords_for(name, {k: v for k, v in loading.items() if v}, Program.bind)
    if isinstance(source, Model):
        stem = file_safe([name_of(source)])[0]
    else:
        stem = file_safe([Path(source.file if isinstance(source, Program) else source).stem])[0]
    settings = RunSettings(stem, solving=solving, **own)
    names = settings.report_names(name)
    with job(), collecting_warnings(pass_on=True) as heard, ExitStack() as stack:
        if isinstance(start := solving.get("start"), str | os.PathLike):
            note_input(start)
        asked = Inquiry(name, source, loading, settings, executor, heard, Kept.of(keep, keep_from))
        if folder is not None:
            results = ResultsFolder(folder, f"{stem}-{name}", names, asked.model.source)
            asked.saving = stack.enter_context(results)
        yield asked


def listed(changes: Any) -> list[Any]:
    return [changes] if isinstance(changes, str | os.PathLike) else list(changes or ())


def restricted(solution: Solution, model: Model) -> Solution:
    """A derived model's solution as one of `model`, whose columns come first in it."""
    values = objective = None
    if solution.values is not None:
        values = solution.values[: len(model.columns)]
        if model.true_values is not None:
            values = model.true_values(values)
        objective = value_of(objectives_of(model)[0], values)
    return Solution(
        status=solution.status,
        solver=solution.solver,
        objective=objective,
        values=values,
        reason=solution.reason,
        relaxed=solution.relaxed,
        interrupted=solution.interrupted,
        model=model,
    )


def _work(
    task: Callable[[Solve], _Result], solving: Mapping[str, Any], seconds: float | None
) -> _Result:
    session, deadline = Session(**solving), Deadline.after(seconds)
    with collecting_warnings(), using_at_most(1):  # the other workers have the other cores
        return task(lambda model: session.solve(model, time_limit=deadline.left))


def _solve_batch(models: Sequence[Model], solve: Solve) -> list[Solution]:
    return [replace(solve(model), model=None) for model in models]
