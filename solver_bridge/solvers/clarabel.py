"""Clarabel, in this process: an interior-point solver for convex quadratic objectives.

It calls feasible models infeasible when their units are awkward, so it always gets a scaled one.
"""

import sys
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Model, Scaling, algebra, fit_scaling, scaled
from mpsgen.progress import Stage, stage
from solver_bridge.solution import Solution
from solver_bridge.solvers.packages import typed
from solver_bridge.solvers.request import STOPPING, OptionValue, Request, option_text
from solver_bridge.solvers.sparse_qp import EXACT, Point, SparseQP, polished
from solver_bridge.solvers.traits import Traits

TRAITS = Traits(needs_convexity=True, scales_itself=True)
_DEFAULTS: dict[str, OptionValue] = {
    "verbose": False,
    # Tighter than its own 1e-8, at a few more iterations, so that the active set stands out.
    "tol_gap_abs": 1e-12,
    "tol_gap_rel": 1e-12,
    "tol_feas": 1e-10,
    "tol_infeas_abs": 1e-11,
    "tol_infeas_rel": 1e-11,
}
_ACCEPTABLE = 1e-8
"""A polished point with no more error than this is optimal, whatever Clarabel ended with."""
_FAR = 1e6
"""Bounds beyond this, once scaled, cost Clarabel its accuracy, and are seldom active."""
_INFINITE = 1e20
_STOPS = ("MaxTime", "CallbackTerminated", "MaxIterations")


class _Attempt(NamedTuple):
    ending: str
    """Clarabel's status."""
    error: float
    solution: Solution


def solve(model: Model, request: Request) -> Solution:
    with stage("solving") as progress:
        return _Run(model, request, progress).in_thread()


class _Run:
    def __init__(self, model: Model, request: Request, progress: Stage) -> None:
        self.model, self.progress = model, progress
        self.settings = _settings(request)
        self.deadline = time.monotonic() + self.settings.time_limit
        self.interrupted = False
        self._objective_unit = request.objective_unit

    def in_thread(self) -> Solution:
        """Solve in a thread, so that Ctrl-C can ask it to stop. A second one does not wait."""
        outcome: list[Solution | BaseException] = []
        finished = threading.Event()

        def work() -> None:
            try:
                outcome.append(self._best_answer())
            except BaseException as failure:  # a panic in Clarabel is no `Exception`
                outcome.append(failure)
            finally:
                finished.set()

        threading.Thread(target=work, daemon=True).start()
        while not finished.is_set():
            try:
                finished.wait(0.1)
            except KeyboardInterrupt:
                if self.interrupted:
                    raise
                self.interrupted, self.progress.detail = True, STOPPING
        if isinstance(outcome[0], BaseException):
            raise outcome[0]
        return replace(outcome[0], interrupted=self.interrupted)

    def _must_stop(self) -> bool:
        return self.interrupted or time.monotonic() >= self.deadline

    def _listen(self, scaling: Scaling, info: Any) -> bool:
        if not self.interrupted:
            sign = -1 if self.model.maximize else 1
            own = sign * info.cost_primal / scaling.objective + self.model.constant
            infeasibility = max(info.res_primal, info.res_dual)
            self.progress.detail = (
                f"interior point: objective {own * self._objective_unit:.7g}, "
                f"gap {100 * info.gap_rel:.3g}%, infeasibility {infeasibility:.0e}"
            )
        return self._must_stop()

    def _best_answer(self) -> Solution:
        attempts = []
        with np.errstate(all="ignore"):  # a diverging iterate has an infinite error, and loses
            for attempt in self._attempts():
                attempts.append(attempt)
                if attempt.error <= EXACT or attempt.ending in _STOPS or self._must_stop():
                    break
        return min(attempts, key=lambda attempt: attempt.error).solution

    def _attempts(self) -> Iterator[_Attempt]:
        """Each is made only if those before it found no exact optimum."""
        scaling = fit_scaling(self.model)
        qp = SparseQP(scaled(self.model, scaling))
        caps = np.append(-qp.lower, qp.upper)
        if ((caps > _FAR) & (caps < _INFINITE)).any():
            attempt = self._attempt(qp, scaling, _FAR)
            if attempt.error <= _ACCEPTABLE:
                yield attempt
        attempt = self._attempt(qp, scaling, _INFINITE)
        yield attempt
        if attempt.error > _ACCEPTABLE:  # the model's own units may suit it better after all
            own = Scaling(np.ones_like(scaling.rows), np.ones_like(scaling.columns), 1.0)
            attempt = self._attempt(SparseQP(self.model), own, _INFINITE)
            if attempt.error <= _ACCEPTABLE:
                yield attempt

    def _attempt(self, qp: SparseQP, scaling: Scaling, farthest: float) -> _Attempt:
        ending, point = self._interior_point(qp, scaling, farthest)
        nothing = Solution(status="unknown", solver="clarabel")
        if ending == "PrimalInfeasible":
            return _Attempt(ending, np.inf, replace(nothing, status="infeasible"))
        if ending.endswith("Infeasible"):
            return _Attempt(ending, np.inf, nothing.stopped("no_optimum"))
        if ending not in _STOPS:
            point = polished(qp, point, self._must_stop)
        error = qp.error(point)
        if ending == "Solved" or error <= _ACCEPTABLE:
            return _Attempt(ending, error, _optimum(self.model, scaling, point))
        solution = nothing
        if qp.infeasibility(point.values) <= _ACCEPTABLE:
            solution = _feasible(self.model, scaling, point)
        if ending == "MaxIterations":
            solution = solution.stopped("limit", "The iteration limit was reached.")
        elif self._must_stop() or ending in _STOPS:
            solution = solution.stopped("interrupt" if self.interrupted else "time_limit")
        else:
            solution = solution.stopped("numerics", f'Clarabel ended with "{ending}".')
        return _Attempt(ending, error, solution)

    def _interior_point(self, qp: SparseQP, scaling: Scaling, farthest: float) -> tuple[str, Point]:
        """Clarabel takes `A @ x + s = b`, with `s` 0 in the first rows and positive in the rest."""
        is_equation = qp.lower == qp.upper
        equations = np.flatnonzero(is_equation)
        uppers = np.flatnonzero(~is_equation & (qp.upper < farthest))
        lowers = np.flatnonzero(~is_equation & (qp.lower > -farthest))
        chosen = np.concatenate([equations, uppers, lowers])
        signs = np.repeat([1.0, -1.0], [len(equations) + len(uppers), len(lowers)])
        hessian = sparse.triu(qp.hessian, format="csc")
        matrix = sparse.csc_array(sparse.diags_array(signs) @ qp.constraints[chosen])
        bounds = np.where(signs > 0, qp.upper[chosen], -qp.lower[chosen])
        cones = [
            clarabel.ZeroConeT(len(equations)),
            clarabel.NonnegativeConeT(len(uppers) + len(lowers)),
        ]
        try:
            solver = clarabel.DefaultSolver(hessian, qp.cost, matrix, bounds, cones, self.settings)
        except Exception as refusal:  # it has no type of its own
            raise MpsgenError(f"Clarabel refuses the model or its options: {refusal}") from None
        solver.print_to_buffer()
        solver.set_termination_callback(partial(self._listen, scaling))
        answer = solver.solve()
        if self.settings.verbose:  # standard output is for results
            print(solver.get_print_buffer(), end="", file=sys.stderr)
        duals = algebra.totals(chosen, -signs * np.array(answer.z), len(qp.lower))
        return str(answer.status), Point(np.array(answer.x, np.float64), duals)


def _feasible(model: Model, scaling: Scaling, point: Point) -> Solution:
    values = np.clip(point.values * scaling.columns, model.column_lower, model.column_upper) + 0.0
    objective = algebra.objective_value(model, values)
    return Solution(status="feasible", solver="clarabel", values=values, objective=objective)


def _optimum(model: Model, scaling: Scaling, point: Point) -> Solution:
    solution, rows = _feasible(model, scaling, point), len(model.rows)
    assert solution.values is not None
    multipliers = point.duals / (-scaling.objective if model.maximize else scaling.objective)
    duals = multipliers[:rows] * scaling.rows + 0.0  # adding zero turns -0 into 0
    of_fixed = algebra.objective_gradient(model, solution.values)
    of_fixed = of_fixed - algebra.column_sums(model, duals)[0]
    is_fixed = model.column_lower == model.column_upper
    reduced_costs = np.where(is_fixed, of_fixed, multipliers[rows:] / scaling.columns) + 0.0
    return replace(
        solution, status="optimal", duals=duals, reduced_costs=reduced_costs, priced=True
    )


def _settings(request: Request) -> Any:
    settings = clarabel.DefaultSettings()
    for name, value in _DEFAULTS.items():
        setattr(settings, name, value)
    if request.time_limit is not None:
        settings.time_limit = request.time_limit
    _set_options(settings, request.options)
    return settings


def _set_options(settings: Any, options: Mapping[str, OptionValue]) -> None:
    known = [name for name in dir(settings) if isinstance(getattr(settings, name), OptionValue)]
    known = [name for name in known if not name.startswith("_")]
    for name, value in options.items():
        if name not in known:
            hint = did_you_mean(name, known, "see the list of settings in the Clarabel manual")
            raise MpsgenError(f'Clarabel has no option "{name}"', hint=hint)
        default, text = getattr(settings, name), option_text(value)
        try:
            setting = typed(name, text, default)
            if not isinstance(setting, str) and setting < 0:
                raise ValueError(text)
            setattr(settings, name, setting)
        except (ValueError, TypeError, OverflowError):
            raise MpsgenError(
                f'the Clarabel option {name} cannot be "{text}"',
                hint=f"its default is {option_text(default)}",
            ) from None
