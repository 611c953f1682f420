"""A race between the simplex method and an interior-point method, on an LP that takes long.

Either can be ten times faster than the other, and nothing in a model tells which. The simplex
method has a head start, so that a model which it solves quickly always gets the same solution.
"""

import re
import time
from functools import cache
from typing import Any, NamedTuple

import highspy

from mpsgen.cores import available_cores
from mpsgen.progress import Stage
from solver_bridge.solution import Solution
from solver_bridge.solvers import running_threads
from solver_bridge.solvers.highs_instance import HighsInstance, latest_end
from solver_bridge.solvers.highs_thread import Run
from solver_bridge.solvers.memory import free_memory
from solver_bridge.solvers.request import Request, Winner
from solver_bridge.verification import check_feasibility
from solver_bridge.verification.optimality import Flaw, check_optimality

HEAD_START = 2.0
"""Seconds."""
HEAD_START_ON_ONE_CORE = 30.0
"""Taking turns can double the time, which is only worth risking on a long solve."""
LONG_SOLVE = 30.0
_TURN = 0.1
_BYTES_PER_ENTRY = 600
"""What a second solve takes before its factors grow, for each row, column and nonzero."""
_RESERVE = 300 * 2**20
"""With fewer bytes than this left, the interior-point method is given up."""
_CHOOSES_METHOD = re.compile("solver|simplex|ipm|ipx|hipo|pdlp|crossover|^objective_|_file$")
"""Options that are meant for one method, or name a file that two runs would both write."""
_TITLES = {
    "simplex": "the simplex method",
    "ipx": "the interior-point method IPX",
    "hipo": "the interior-point method HiPO",
}
_SUGGESTION = (
    'The interior-point method HiPO is often faster on large LPs: run `pip install "mpsgen[hipo]"`.'
)


class Result(NamedTuple):
    instance: HighsInstance
    """The one that found the solution, and holds its basis."""
    solution: Solution


@cache
def interior_method() -> str:
    """HiPO is there only if `highspy-extras` of highspy's own version is."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    return "hipo" if highs.setOptionValue("solver", "hipo") == highspy.HighsStatus.kOk else "ipx"


def run_fastest(
    instance: HighsInstance, request: Request, seconds: float | None, progress: Stage
) -> Result:
    """Run the instance, and a rival beside it if the user has left the method to us."""
    if not instance.may_take_long or any(map(_CHOOSES_METHOD.search, request.options)):
        instance.run(seconds, progress)
        return Result(instance, instance.solution())
    return _Race(instance, request, seconds, progress).result()


class _Race:
    def __init__(
        self, simplex: HighsInstance, request: Request, seconds: float | None, progress: Stage
    ) -> None:
        self._simplex, self._request, self._progress = simplex, request, progress
        self._seconds, self._started = seconds, time.monotonic()
        self._end = latest_end(seconds)
        self._last_winner = request.warm.winner if request.warm else None
        threads = int(float(request.options.get("threads", 0)))
        self._cores = min(available_cores(), threads) if threads else available_cores()
        self._rival_started = False

    @property
    def _spent(self) -> float:
        return time.monotonic() - self._started

    @property
    def _free_cores(self) -> int:
        """Negative if this process has more solvers at work than cores."""
        return self._cores - len(running_threads())

    @property
    def _head_start(self) -> float:
        last, is_core_free = self._last_winner, self._free_cores > 0
        if last is not None and last.method != "simplex":
            return 0.0 if is_core_free else HEAD_START  # a warm basis may still be quicker
        usual = HEAD_START if is_core_free else HEAD_START_ON_ONE_CORE
        return usual if last is None else max(usual, last.seconds)

    def result(self) -> Result:
        won = None
        with self._simplex.running(self._seconds, self._progress) as simplex:
            while self._is_open(simplex) and self._spent < self._head_start:
                self._follow(simplex)
            if self._is_open(simplex) and self._has_memory():
                won = self._rival_result(simplex)
            while won is None and self._is_open(simplex):
                self._follow(simplex)
            if won is not None:
                simplex.stop("unwanted")
        if won is not None and self._request.ranging:
            won.instance.run(None)  # ranges need the simplex method to have factored the basis
        method = "simplex" if won is None else interior_method()
        instance, solution = won or Result(self._simplex, self._simplex.solution())
        return Result(instance, self._with_notes(solution, method))

    def _is_open(self, run: Run) -> bool:
        return not run.finishes_within(0) and time.monotonic() < self._end

    def _follow(self, run: Run) -> None:
        self._progress.detail = str(run.progress)
        run.finishes_within(_TURN)

    def _has_memory(self) -> bool:
        model = self._simplex.model
        entries = len(model.rows) + len(model.columns) + len(model.coefficients)
        return free_memory() > _RESERVE + _BYTES_PER_ENTRY * entries

    def _rival_result(self, simplex: Run) -> Result | None:
        """The interior-point method's answer, if it comes first and is proven optimal."""
        try:
            instance = HighsInstance(self._simplex.model, self._request._replace(start=None))
        except MemoryError:
            return None
        highs = instance.highs
        own_choices = {name: highs.getOptionValue(name)[1] for name in ("solver", "threads")}
        highs.setOptionValue("solver", interior_method())
        highs.setOptionValue("threads", max(self._free_cores, 1))
        seconds = None if self._seconds is None else max(self._seconds - self._spent, 0.0)
        rival = instance.new_run(seconds)
        try:
            rival.start()
            self._rival_started = True
            self._run_both(simplex, rival)
        finally:
            simplex.resume()
            rival.close()
        if rival.abandoned or rival.failure is not None:
            return None
        solution = instance.solution()
        if not _is_proven(instance, solution):
            return None
        for name, value in own_choices.items():  # so that a next solve begins from its basis
            highs.setOptionValue(name, value)
        return Result(instance, solution)

    def _run_both(self, simplex: Run, rival: Run) -> None:
        """On one core, the method that has had less time runs and the other waits."""
        lead = self._spent
        if self._last_winner is not None and self._last_winner.method != "simplex":
            lead += self._last_winner.seconds
        while self._is_open(simplex) and self._is_open(rival) and free_memory() > _RESERVE:
            self._progress.detail = f"{rival.progress} | {simplex.progress}"
            running, waiting = (rival, simplex) if lead > 0 else (simplex, rival)
            if self._free_cores < 0:
                waiting.pause()
            else:
                waiting.resume()
            running.resume()
            running.finishes_within(_TURN)
            lead += -_TURN if running is rival else _TURN

    def _with_notes(self, solution: Solution, method: str) -> Solution:
        if solution.status == "optimal" and self._rival_started:
            if self._request.warm is not None:
                self._request.warm.winner = Winner(method, self._spent)
            loser = interior_method() if method == "simplex" else "simplex"
            solution = solution.noting(
                f"Two methods were tried, and {_TITLES[method]} beat {_TITLES[loser]}: "
                f"`--option solver={method}` runs it alone."
            )
        if self._spent >= LONG_SOLVE and interior_method() != "hipo":
            solution = solution.noting(_SUGGESTION)
        return solution


def _is_proven(instance: HighsInstance, solution: Solution) -> bool:
    if solution.status != "optimal" or not check_feasibility(instance.model, solution):
        return False
    return not isinstance(check_optimality(instance.model, solution), Flaw)
