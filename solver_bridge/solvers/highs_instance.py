"""A model loaded into HiGHS, and HiGHS's answer as a `Solution`."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np

from mpsgen.arrays import Floats, starts_of
from mpsgen.errors import MpsgenError
from mpsgen.model import Model, algebra
from mpsgen.progress import Stage
from solver_bridge.solution import Reason, Solution, Status
from solver_bridge.solvers.highs_input import SMALLEST
from solver_bridge.solvers.highs_options import set_options
from solver_bridge.solvers.highs_progress import Progress
from solver_bridge.solvers.highs_thread import SECONDS_TO_STOP, Run
from solver_bridge.solvers.request import STOPPING, Request

_STATUS = highspy.HighsModelStatus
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
DROPPED_BY_DEFAULT = 1e-9
"""Unless told otherwise, HiGHS drops coefficients up to this size."""
_SMALL_LP = 100_000  # nonzeros
_INSTANT_LP = 10_000  # nonzeros
_OVERRUN_SECONDS = 1.0
"""How long past its time limit HiGHS may run before it is told to stop."""
_QP_ITERATIONS = 50
"""For each row and column."""
_BRIEF_ITERATIONS = 500
"""On a small LP, these take well under a second."""


class HighsInstance:
    """The model may be changed through `highs`, and run again."""

    def __init__(self, model: Model, request: Request) -> None:
        self.model = model
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        self.options = dict(request.options)
        self.is_mip = bool(model.integer.any())
        self.objective_unit = request.objective_unit
        is_lp = not self.is_mip and model.quadratic_objective is None
        self.may_take_long = is_lp and len(model.coefficients) >= _INSTANT_LP
        """It is an LP, and not so small that any method solves it at once."""
        self._is_small_lp = len(model.coefficients) < _SMALL_LP and not self.is_mip
        self._last_run: Run | None = None
        self._set_defaults(request.gap)
        self._log = set_options(self.highs, self.options)
        has_log = self.highs.getOptionValue("output_flag")[1]
        # PDLP would print its log itself.
        if self.may_take_long and not has_log and "pdlp" not in str(self.options).lower():
            self.highs.setOptionValue("log_file", os.devnull)
            self.highs.setOptionValue("output_flag", True)
        self._load()
        if request.start is not None:
            self.start_from(request.start)

    def _set_defaults(self, gap: float) -> None:
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("mip_rel_gap", float(gap))
        self.highs.setOptionValue("mip_abs_gap", 0.0)
        if self._is_small_lp:  # choosing the number takes HiGHS 4 ms, a small LP's whole solve
            self.highs.setOptionValue("threads", 1)
        if self.model.quadratic_objective is not None:  # its active-set method can cycle
            size = len(self.model.rows) + len(self.model.columns)
            self.highs.setOptionValue("qp_iteration_limit", 1000 + _QP_ITERATIONS * size)
        if (np.abs(self.model.coefficients) <= DROPPED_BY_DEFAULT).any():
            self.highs.setOptionValue("small_matrix_value", SMALLEST)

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

    def start_from(self, values: Floats) -> None:
        """NaN leaves a column for HiGHS to fill in."""
        columns = np.flatnonzero(~np.isnan(values)).astype(np.int32)
        self.highs.setSolution(len(columns), columns, values[columns])

    def change_bounds(self, model: Model) -> None:
        """Take another model's row and column bounds, and keep the basis for a warm start."""
        rows, columns = len(model.rows), len(model.columns)
        positions = np.arange(max(rows, columns), dtype=np.int32)
        self.highs.changeRowsBounds(rows, positions[:rows], model.row_lower, model.row_upper)
        self.highs.changeColsBounds(
            columns, positions[:columns], model.column_lower, model.column_upper
        )

    def run(self, seconds: float | None, progress: Stage | None = None) -> None:
        with self.running(seconds, progress) as run:
            end = latest_end(seconds)
            while not run.finishes_within(0.1) and time.monotonic() < end:
                if progress is not None:
                    progress.detail = str(run.progress)

    @contextmanager
    def running(self, seconds: float | None, progress: Stage | None = None) -> Iterator[Run]:
        """HiGHS works during the block, and is stopped at its end. Ctrl-C ends the block quietly.

        A second Ctrl-C does not wait for HiGHS, and raises `KeyboardInterrupt`.
        """
        run = self.new_run(seconds)
        try:
            try:
                run.start()
                yield run
            except KeyboardInterrupt:
                run.stop("interrupt")
                if progress is not None:
                    progress.detail = STOPPING
            if not run.finishes_within(0):
                run.stop("time_limit")
            if run.stopped_for != "unwanted":
                run.finishes_within(SECONDS_TO_STOP)
        finally:
            run.close()
        if run.failure is not None and run.stopped_for != "unwanted":
            raise run.failure

    def new_run(self, seconds: float | None) -> Run:
        self._set_time_limit(seconds)
        progress = Progress(self.objective_unit, self.model.maximize)
        self._last_run = Run(self.highs, progress, is_mip=self.is_mip, show_log=self._log)
        return self._last_run

    def run_briefly(self, seconds: float | None) -> bool:
        """Try a few simplex iterations with no thread and no callback, which would cost more than
        a small LP's warm solve does. Ctrl-C waits for them. Returns whether they were enough."""
        chosen_by_user = self.options.keys() & {"solver", "threads", "simplex_iteration_limit"}
        if not self._is_small_lp or self._log or chosen_by_user:
            return False
        threads = getattr(self.highs, "getThreadSchedulerNumThreads", None)  # since highspy 1.16.1
        if threads is None or threads():  # the caller may run HiGHS in this thread too
            return False
        self._set_time_limit(seconds)
        self.highs.setOptionValue("simplex_iteration_limit", _BRIEF_ITERATIONS)
        try:
            self.highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(False)
        self.highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        return bool(self.highs.getModelStatus() != _STATUS.kIterationLimit)

    def _set_time_limit(self, seconds: float | None) -> None:
        limit = float(self.options.get("time_limit", np.inf if seconds is None else seconds))
        # HiGHS times an LP from the instance's first run, and a MIP from each run's start.
        spent = 0 if self.is_mip else self.highs.getRunTime()
        self.highs.setOptionValue("time_limit", spent + limit)

    @property
    def _cut_short(self) -> Run | None:
        """The last run, if we told it to stop."""
        run = self._last_run
        return run if run is not None and run.stopped_for is not None else None

    @property
    def interrupted(self) -> bool:
        return self._last_run is not None and self._last_run.stopped_for == "interrupt"

    @property
    def was_stopped(self) -> bool:
        """Whether we told it to stop. It must then not be run again."""
        return self._cut_short is not None

    def _status(self) -> Any:
        run = self._cut_short
        if run is None:
            return self.highs.getModelStatus()
        status = _STATUS.kInterrupt if run.abandoned else self.highs.getModelStatus()
        if status in _VERDICTS:
            return status
        return _STATUS.kInterrupt if self.interrupted else _STATUS.kTimeLimit

    @property
    def has_no_optimum(self) -> bool:
        return _REASONS.get(self._status()) == "no_optimum"

    def verdict(self) -> Status:
        status = self._status()
        if status in _VERDICTS:
            return _VERDICTS[status]
        if self.has_no_optimum:
            return "unknown"
        if self._cut_short is not None and self._cut_short.abandoned:
            return "limit" if self._cut_short.incumbent is None else "feasible"
        if self.highs.getInfoValue("primal_solution_status")[1] == highspy.kSolutionStatusFeasible:
            return "feasible"
        return "limit" if status in _LIMITS or status in _REASONS else "unknown"

    def solution(self) -> Solution:
        status, verdict = self._status(), self.verdict()
        values = duals = reduced_costs = bound = None
        if self._cut_short is not None and self._cut_short.abandoned:
            values = self._cut_short.incumbent
        else:
            if self.is_mip and verdict in ("optimal", "feasible", "limit"):
                bound = self.highs.getInfo().mip_dual_bound
            if verdict in ("optimal", "feasible"):
                found = self.highs.getSolution()
                values = _floats(found.col_value)
                if verdict == "optimal" and found.dual_valid and not self.is_mip:
                    duals, reduced_costs = _floats(found.row_dual), _floats(found.col_dual)
        solution = Solution(
            status=verdict,
            solver="highs",
            objective=None if values is None else algebra.objective_value(self.model, values),
            values=values,
            duals=duals,
            reduced_costs=reduced_costs,
            priced=duals is not None,
            bound=bound if bound is not None and np.isfinite(bound) else None,
            interrupted=self.interrupted,
        )
        if status in _VERDICTS:
            return solution
        is_qp = self.model.quadratic_objective is not None
        if status == _STATUS.kIterationLimit and is_qp and "qp_iteration_limit" not in self.options:
            return solution.stopped("numerics", "HiGHS's quadratic solver went round in circles.")
        if status in _REASONS or status in _LIMITS:
            return solution.stopped(_REASONS.get(status, "limit"), _LIMITS.get(status))
        return solution.noting(f'HiGHS ended with "{self.highs.modelStatusToString(status)}".')


def latest_end(seconds: float | None) -> float:
    """When, on the monotonic clock, a run that starts now has ignored its time limit."""
    return math.inf if seconds is None else time.monotonic() + 1.1 * seconds + _OVERRUN_SECONDS


def _floats(numbers: list[float]) -> Floats:
    return np.fromiter(numbers, np.float64, len(numbers)) + 0.0  # adding zero turns -0 into 0
