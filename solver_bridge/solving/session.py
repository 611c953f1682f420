"""`Session`, which solves one model after another, and `solve`, which is a session used once."""

import math
import threading
from collections.abc import Mapping

from mpsgen.arguments import checked
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Model
from solver_bridge.derived_models import has_ranks
from solver_bridge.solution import Solution
from solver_bridge.solvers import SOLVERS
from solver_bridge.solvers.request import OptionValue, Request, WarmStart
from solver_bridge.solving.dispatch import solve_request
from solver_bridge.solving.ranks import solve_ranked
from solver_bridge.solving.starting import Start


class Session:
    """A solver that is kept warm from one model to the next. It takes the arguments of `solve`.

    HiGHS begins an LP from the last basis, and a MIP from the last solution's integers. Other
    solvers begin afresh. `time_limit` is for each solve, and `start` is for the first.
    """

    @checked
    def __init__(
        self,
        *,
        solver: str | None = None,
        relax: bool = False,
        time_limit: float | None = None,
        gap: float | str = 0.0,
        options: Mapping[str, OptionValue] | None = None,
        ranging: bool = False,
        start: Start | None = None,
        repair: bool = True,
    ) -> None:
        self._solver = None if solver is None else _known_solver(solver)
        self._relax, self._first_start = relax, start
        self._request = Request(
            _seconds(time_limit),
            _relative_gap(gap),
            dict(options or {}),
            ranging=ranging,
            repair=repair,
        )
        # With another solver, HiGHS gives second opinions, which must owe nothing to each other.
        self._warm = WarmStart() if self._solver in (None, "highs") else None
        self._lock = threading.Lock()

    @checked
    def solve(
        self, model: Model, *, start: Start | None = None, time_limit: float | None = None
    ) -> Solution:
        """Solve any model, with every check of `solve`. `start` and `time_limit` are for this call.

        Among equally good solutions, which one is found may depend on the earlier models.
        """
        request = self._request._replace(warm=self._warm)
        if time_limit is not None:
            request = request._replace(time_limit=_seconds(time_limit))
        with self._lock:
            if start is None:
                start = self._first_start
            if self._warm is not None:
                self._warm.offer()
            run = solve_ranked if has_ranks(model) else solve_request
            solution = run(model, self._solver, request, relax=self._relax, start=start)
            self._first_start = None
            return solution


@checked
def solve(
    model: Model,
    *,
    solver: str | None = None,
    relax: bool = False,
    time_limit: float | None = None,
    gap: float | str = 0.0,
    options: Mapping[str, OptionValue] | None = None,
    ranging: bool = False,
    start: Start | None = None,
    repair: bool = True,
) -> Solution:
    """Solve to proven optimality, or to within `time_limit` seconds or a `gap` of 0.01 or "1%".

    The default solver is HiGHS, or Clarabel for a quadratic objective. `options` go to the solver
    under its own names, and to HiGHS if none is named. A solution that is returned has passed
    `verify`, unless `repair` is off: then it is the solver's own, and its status says if it fails.
    Ctrl-C returns the best solution so far, with `interrupted` set. The duals of a model with
    integers are those of its LP with them fixed. `start` is an earlier solution or its file, to
    begin the search from. It is matched by family and subscripts, so the model may have changed.
    Several objectives are optimised in order of rank, all within the one `time_limit`.
    """
    session = Session(
        solver=solver,
        relax=relax,
        time_limit=time_limit,
        gap=gap,
        options=options,
        ranging=ranging,
        repair=repair,
    )
    session._warm = None  # with no next model, a copy of this one would only cost memory
    return session.solve(model, start=start)


def _known_solver(name: str) -> str:
    name = name.lower()
    if name not in SOLVERS:
        hint = did_you_mean(name, SOLVERS, f"choose one of: {', '.join(SOLVERS)}")
        raise MpsgenError(f'there is no solver "{name}"', hint=hint)
    return name


def _seconds(time_limit: float | None) -> float | None:
    if time_limit is None:
        return None
    if not 0 <= time_limit < math.inf:
        raise MpsgenError(f"the time limit must be a number of seconds, not {time_limit}")
    return float(time_limit)


def _relative_gap(gap: float | str) -> float:
    text = str(gap).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share < math.inf:
        raise MpsgenError(f"the gap must be 0 or more, not {gap}", hint='0.01 is "1%"')
    return share
