"""HiGHS, in this process."""

import atexit
import os
import signal
import sys
import threading
import weakref
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import highspy
import numpy as np

from mpsgen.arrays import Floats, starts_of
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Model, algebra
from mpsgen.progress import Stage, stage
from solver_bridge.solution import Reason, Solution, Status
from solver_bridge.solvers.highs_input import SMALLEST
from solver_bridge.solvers.highs_ranging import slack_ranges, with_ranges
from solver_bridge.solvers.request import STOPPING, OptionValue, Request, option_text
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(
    strict_options={"mip_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-9},
    gap_pattern="gap",
    cutoff_pattern="^objective_bound",
)
_STATUS = highspy.HighsModelStatus
_CALLBACK = highspy.cb.HighsCallbackType
_VERDICTS: dict[Any, Status] = {
    _STATUS.kOptimal: "optimal",
    _STATUS.kInfeasible: "infeasible",
    _STATUS.kUnbounded: "unbounded",
}
_REASONS: dict[Any, Reason] = {
    _STATUS.kTimeLimit: "time_limit",
    _STATUS.kInterrupt: "interrupt",
    _STATUS.kUnboundedOrInfeasible: "no_optimum",
}
_LIMITS = {
    _STATUS.kIterationLimit: "The iteration limit was reached.",
    _STATUS.kSolutionLimit: "The limit on nodes or solutions was reached.",
    _STATUS.kMemoryLimit: "The memory limit was reached.",
    _STATUS.kObjectiveBound: "The objective bound was reached.",
    _STATUS.kObjectiveTarget: "The objective target was reached.",
}
_SMALL_LP = 100_000  # nonzeros
_LOG_OPTIONS = {"output_flag", "log_to_console"}


def solve(model: Model, request: Request) -> Solution:
    session, ranging = Session(model, request), request.ranging
    if not len(model.columns):
        return _without_columns(model, ranging)
    with stage("solving") as progress:
        session.run(progress)
    solution = session.solution()
    if ranging and solution.status == "optimal" and solution.duals is not None:
        return with_ranges(session.highs, model, solution)
    return solution


def _without_columns(model: Model, ranging: bool) -> Solution:
    none, zeros = np.zeros(0), np.zeros(len(model.rows))
    return Solution(
        status="optimal",
        solver="highs",
        objective=float(model.constant),
        values=none,
        duals=zeros,
        reduced_costs=none,
        priced=True,
        cost_ranges=(none, none) if ranging else None,
        rhs_ranges=slack_ranges(model, zeros) if ranging else None,
    )


class Session:
    """A model loaded into HiGHS, which may be changed through `highs` and run again."""

    def __init__(self, model: Model, request: Request) -> None:
        self.model = model
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        self.interrupted = False
        self._progress: Stage | None = None
        self._logging = False
        self._configure(request)
        self._load()
        if request.start is not None:
            columns, values = request.known()
            self.highs.setSolution(len(columns), np.array(columns, np.int32), np.array(values))

    def _configure(self, request: Request) -> None:
        settings: dict[str, OptionValue] = {
            "output_flag": False,
            "mip_rel_gap": float(request.gap),
            "mip_abs_gap": 0.0,
        }
        if request.time_limit is not None:
            settings["time_limit"] = float(request.time_limit)
        if len(self.model.coefficients) < _SMALL_LP and not self.model.integer.any():
            settings["threads"] = 1  # choosing their number takes HiGHS 4 ms, a small LP's solve
        if (np.abs(self.model.coefficients) <= 1e-9).any():
            settings["small_matrix_value"] = SMALLEST
        for name, value in settings.items():
            self.highs.setOptionValue(name, value)
        self._set_options(request.options)

    def _set_options(self, options: Mapping[str, OptionValue]) -> None:
        """Standard output is for results, so a log that is asked for goes to standard error."""
        self.highs.setOptionValue("log_to_console", False)
        for name, value in options.items():
            self._set_option(name, value)
            if name in _LOG_OPTIONS:
                self._logging |= self.highs.getOptionValue(name)[1]
                self.highs.setOptionValue(name, False)
        self.highs.setOptionValue("output_flag", self._logging or "log_file" in options)
        if self._logging and "log_file" not in options:  # with nowhere to log, it tells us nothing
            self.highs.setOptionValue("log_file", os.devnull)

    def _set_option(self, name: str, value: OptionValue) -> None:
        status, default = self.highs.getOptionValue(name)
        if status != highspy.HighsStatus.kOk:
            known = [option for option in dir(highspy.HighsOptions) if option[0] != "_"]
            hint = did_you_mean(name, known, "see the list of options in the HiGHS manual")
            raise MpsgenError(f'HiGHS has no option "{name}"', hint=hint)
        text = option_text(value)
        try:
            # HiGHS itself reads "fast" as the number 0.
            typed: OptionValue = text if isinstance(default, bool | str) else float(text)
            if type(default) is int and float(text).is_integer():
                typed = int(float(text))
            taken = typed == typed and (
                self.highs.setOptionValue(name, typed) == highspy.HighsStatus.kOk
            )
        except (ValueError, TypeError):
            taken = False
        if not taken:
            raise MpsgenError(
                f'the HiGHS option {name} cannot be "{text}"',
                hint=f"its default is {option_text(default)}; the HiGHS manual gives its range",
            )

    def _load(self) -> None:
        model = self.model
        status = self.highs.passModel(
            len(model.columns),
            len(model.rows),
            len(model.coefficients),
            int(highspy.MatrixFormat.kColwise),
            -1 if model.maximize else 1,
            model.constant,
            model.cost,
            model.column_lower,
            model.column_upper,
            model.row_lower,
            model.row_upper,
            model.starts.astype(np.int32),
            model.row_indices.astype(np.int32),
            model.coefficients,
            model.integer.astype(np.int32),
        )
        if status != highspy.HighsStatus.kError and model.quadratic_objective is not None:
            first, second, coefficients = model.quadratic_objective
            status = self.highs.passHessian(  # the lower triangle of Q in x'Qx / 2, by columns
                len(model.columns),
                len(first),
                int(highspy.HessianFormat.kTriangular),
                starts_of(np.bincount(first, minlength=len(model.columns))).astype(np.int32),
                second.astype(np.int32),
                np.where(first == second, 2 * coefficients, coefficients),
            )
        if status == highspy.HighsStatus.kError:
            raise MpsgenError("HiGHS refuses the model", hint="`mpsgen check` may say why")

    def change_limits(self, model: Model) -> None:
        """Take another model's row limits and bounds, and keep the basis for a warm start."""
        rows, columns = len(model.rows), len(model.columns)
        positions = np.arange(max(rows, columns), dtype=np.int32)
        self.highs.changeRowsBounds(rows, positions[:rows], model.row_lower, model.row_upper)
        self.highs.changeColsBounds(
            columns, positions[:columns], model.column_lower, model.column_upper
        )

    def run(self, progress: Stage | None = None) -> None:
        """Solve in a thread, so that Ctrl-C can ask HiGHS to stop. A second one does not wait."""
        self._progress = progress
        finished = threading.Event()
        failures: list[Exception] = []

        def work() -> None:
            try:
                self.highs.run()
                highspy.Highs.resetGlobalScheduler(False)  # lets the next solve choose its threads
            except Exception as failure:
                failures.append(failure)
            finally:
                finished.set()

        # highspy never lets go of a callback, which would then keep each solve's memory for good.
        self.highs.setCallback(partial(Session._listen, weakref.proxy(self)), None)
        self.highs.startCallback(_CALLBACK.kCallbackMipInterrupt)
        if not self.model.integer.any():
            self.highs.startCallback(_CALLBACK.kCallbackSimplexInterrupt)
            self.highs.startCallback(_CALLBACK.kCallbackIpmInterrupt)
        if self._logging:
            self.highs.startCallback(_CALLBACK.kCallbackLogging)
        worker = threading.Thread(target=work, daemon=True)
        try:
            worker.start()
            self._wait(finished)
        except BaseException:
            self.interrupted = True
            atexit.register(_leave_cleanly, worker)
            raise
        worker.join()
        self.highs.setCallback(None, None)
        if failures:
            raise failures[0]

    def _wait(self, finished: threading.Event) -> None:
        while not finished.is_set():
            try:
                finished.wait(0.1)
            except KeyboardInterrupt:
                if self.interrupted:
                    raise
                self.interrupted = True
                if self._progress is not None:
                    self._progress.detail = STOPPING

    def _listen(self, kind: int, message: str, state: Any, reply: Any, _: object) -> None:
        if kind == int(_CALLBACK.kCallbackLogging):
            print(message, end="", file=sys.stderr)
        elif self.interrupted:
            reply.user_interrupt = True
        elif self._progress is None:
            return
        elif kind == int(_CALLBACK.kCallbackMipInterrupt):
            self._progress.detail = _search_state(state)
        elif kind == int(_CALLBACK.kCallbackSimplexInterrupt):
            self._progress.detail = f"iteration {state.simplex_iteration_count}"
        else:
            self._progress.detail = f"barrier iteration {state.ipm_iteration_count}"

    @property
    def has_no_optimum(self) -> bool:
        return _REASONS.get(self.highs.getModelStatus()) == "no_optimum"

    def verdict(self) -> Status:
        status = self.highs.getModelStatus()
        if status in _VERDICTS:
            return _VERDICTS[status]
        if self.has_no_optimum:
            return "unknown"
        if self.highs.getInfoValue("primal_solution_status")[1] == highspy.kSolutionStatusFeasible:
            return "feasible"
        return "limit" if status in _LIMITS or status in _REASONS else "unknown"

    def solution(self) -> Solution:
        status, verdict = self.highs.getModelStatus(), self.verdict()
        solution = Solution(status=verdict, solver="highs", interrupted=self.interrupted)
        discrete = self.model.integer.any()
        if discrete and verdict in ("optimal", "feasible", "limit"):
            bound = self.highs.getInfo().mip_dual_bound
            solution = replace(solution, bound=bound if np.isfinite(bound) else None)
        if verdict in ("optimal", "feasible"):
            found = self.highs.getSolution()
            values = _floats(found.col_value)
            objective = algebra.objective_value(self.model, values)
            solution = replace(solution, values=values, objective=objective)
            if verdict == "optimal" and found.dual_valid and not discrete:
                duals, reduced_costs = _floats(found.row_dual), _floats(found.col_dual)
                return replace(solution, duals=duals, reduced_costs=reduced_costs, priced=True)
        if status in _REASONS or status in _LIMITS:
            return solution.stopped(_REASONS.get(status, "limit"), _LIMITS.get(status))
        words = f'HiGHS ended with "{self.highs.modelStatusToString(status)}".'
        return solution if status in _VERDICTS else solution.noting(words)


def _leave_cleanly(worker: threading.Thread) -> None:
    """Python aborts if it shuts down under a thread that is still inside HiGHS."""
    with suppress(KeyboardInterrupt):
        if worker.is_alive():
            worker.join(1)
    if worker.is_alive():
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(128 + signal.SIGINT)


def _floats(numbers: list[float]) -> Floats:
    return np.fromiter(numbers, np.float64, len(numbers)) + 0.0  # adding zero turns -0 into 0


def _search_state(state: Any) -> str:
    best, bound = state.mip_primal_bound, state.mip_dual_bound
    parts = [f"incumbent {best:.9g}" if np.isfinite(best) else "no incumbent yet"]
    if np.isfinite(bound):
        parts.append(f"bound {bound:.9g}")
    if np.isfinite(state.mip_gap):
        parts.append(f"gap {100 * state.mip_gap:.3g}%")
    return ", ".join(parts)
