"""`tradeoff`: the front of two objectives, by the epsilon-constraint method."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError, counted
from mpsgen.model import (
    Cells,
    Model,
    Objective,
    Subscript,
    Within,
    objectives_of,
    ranked_as,
    value_of,
    with_objectives,
)
from mpsgen.queries import ModelReader
from reportgen.questions.answer import Answer, figure
from reportgen.questions.inquiry import Inquiry, Source, inquiry, restricted
from reportgen.tables.table import Table
from solver_bridge import Solution
from solver_bridge.derived_models import with_objective_held
from solver_bridge.solvers import QUADRATIC_ROWS, SOLVERS

_MOST_POINTS = 10_000
_SAME = 1e-7  # solvers stop at about this


class _Point(NamedTuple):
    losses: tuple[float, float]
    """The two objectives, negated where they are maximised, so that less is better."""
    solution: Solution


@checked
def tradeoff(
    model_file: Source, first: str, second: str, *, points: int = 9, **options: Any
) -> Answer:
    """The front of two objectives: what a gain in `second` costs in `first`.

    `first` is optimised under `points` evenly spaced limits on `second`, from one end of the front
    to the other. The table `Front` has a line for each case, and none is dominated or repeated.
    `options` are those of `run`, and `executor`. `time_limit` is for all the solves together.
    """
    if not 2 <= points <= _MOST_POINTS:
        hint = f"ask for 2 to {_MOST_POINTS:,}; the two ends count"
        raise MpsgenError(f"a front cannot have {counted(points, 'point')}", hint=hint)
    with inquiry("tradeoff", model_file, options) as asked:
        _refuse_lets(asked.model, first, second)
        if not asked.model.other_objectives:
            only = asked.model.objective_name
            raise MpsgenError(
                f"a trade-off needs two objectives, and the model has only {only}",
                hint="add one with --with 'minimize NAME: EXPRESSION'",
            )
        a, b, *rest = objectives_of(ranked_as(asked.model, [first, second]))
        pair = a._replace(within=Within()), b._replace(within=Within())
        model = with_objectives(asked.model, [*pair, *rest])
        search = _Search(asked, model)
        with asked.steps(f"{a.name} against {b.name}", points) as progress:
            for _ in search.solves(points):
                progress.done += 1
        front = _undominated(search.found)
        for number, point in enumerate(front, 1):
            asked.add_case(f"point {number}", model, point.solution)
        if not front:
            if search.failure is not None:
                asked.add_case("base", model, search.failure)
            return asked.answer("No point of the front was found.")
        values = np.array([point.losses for point in front]) * [_sign(a), _sign(b)] + 0.0
        answer = _sentence(pair, values.tolist(), search.ends == 2)
        return asked.answer(answer, _tables(pair, values, list(asked.cases)))


def _refuse_lets(model: Model, *names: str) -> None:
    """A let has no sense, so nothing tells whether more or less of it is wanted."""
    known = {objective.name for objective in objectives_of(model)}
    for name in names:
        symbol = None if name in known else ModelReader(model).symbols().get(name)
        if symbol is not None and symbol.kind == "let":
            hint = f"add --with 'minimize {name}_goal: {name}' (or maximize), and name {name}_goal"
            raise MpsgenError(f"{name} is a let, and not an objective", symbol.place, hint)


def _sign(objective: Objective) -> int:
    return -1 if objective.maximize else 1


class _Search:
    def __init__(self, asked: Inquiry, model: Model) -> None:
        self._asked, self._model = asked, model
        self._pair = objectives_of(model)[:2]
        self.found: list[_Point] = []
        self.ends = 0
        self.failure: Solution | None = None

    def solves(self, points: int) -> Iterator[None]:
        """Add to `found`, with a step for each solve."""
        a, b = self._pair
        ends = [self._ranked(a, b), self._ranked(b, a)]
        for number, solution in self._asked.solve_all(ends):
            if self._add(solution):
                self.ends += 1
            else:
                name = self._pair[number].name
                self._asked.notes.append(
                    f"There is no best {name}: the status is {solution.status}."
                )
                self.failure = solution
            yield
        if self.ends < 2 or len(_undominated(self.found)) < 2:
            return
        limited = 1
        if b.quadratic is not None and not self._can_hold_quadratic:
            if a.quadratic is not None:
                self._asked.notes.append("For the same reason, only the two ends were found.")
                return
            self._asked.notes.append(f"For the same reason, the limits are on {a.name}.")
            limited = 0
        tightest, loosest = sorted(point.losses[limited] for point in self.found)
        limits = np.linspace(loosest, tightest, points)[1:-1].tolist()
        ranked, tried = ends[1 - limited], []
        reached = math.inf

        def models() -> Iterator[Model]:
            for limit in limits:
                if limit < reached:  # or else it would give the last point again
                    tried.append(_sign(self._pair[limited]) * limit)
                    yield with_objective_held(ranked, self._pair[limited], tried[-1])

        for number, solution in self._asked.solve_all(models()):
            if not self._add(solution):
                if not self._asked.stopped:
                    where = figure(tried[number])
                    self._asked.notes.append(
                        f"The limit of {where} gave no point: the status is {solution.status}."
                    )
            elif solution.status == "optimal" and number == len(tried) - 1:
                reached = self.found[-1].losses[limited]
            yield

    @property
    def _can_hold_quadratic(self) -> bool:
        solver = self._asked.settings.solving.get("solver") or "highs"
        return QUADRATIC_ROWS in SOLVERS[solver.lower()]

    def _ranked(self, first: Objective, second: Objective) -> Model:
        if first.quadratic is None or self._can_hold_quadratic:
            return with_objectives(self._model, [first, second])
        self._asked.notes.append(
            f"The solver has no quadratic rows, so ties in {first.name} were not broken by "
            f"{second.name}."
        )
        return with_objectives(self._model, [first])

    def _add(self, solution: Solution) -> bool:
        if solution.values is None or solution.status not in ("optimal", "feasible"):
            return False
        # The duals would be those of another model: this one with a limit, or in another order.
        solution = replace(restricted(solution, self._model), priced=True)
        assert solution.values is not None
        one, two = (_sign(each) * value_of(each, solution.values) for each in self._pair)
        self.found.append(_Point((one, two), solution))
        return True


def _undominated(points: Sequence[_Point]) -> list[_Point]:
    """Best in the first objective first. Of two that differ only by rounding, one stays."""

    def same(one: _Point, other: _Point, which: int) -> bool:
        spread = np.ptp([point.losses[which] for point in points])
        tolerance = _SAME * max(1, spread)
        return math.isclose(one.losses[which], other.losses[which], rel_tol=1e-9, abs_tol=tolerance)

    front: list[_Point] = []
    for point in sorted(points, key=lambda point: point.losses):
        if front and (point.losses[1] > front[-1].losses[1] or same(point, front[-1], 1)):
            continue
        if front and same(point, front[-1], 0):
            front.pop()
        front.append(point)
    return front


def _sentence(pair: Sequence[Objective], values: list[list[float]], has_ends: bool) -> str:
    a, b = (objective.name for objective in pair)
    (a_from, b_from), (a_to, b_to) = (map(figure, values[end]) for end in (0, -1))
    if len(values) > 1:
        return (
            f"Taking {b} from {b_from} to {b_to} takes {a} from {a_from} to {a_to}. "
            f"{len(values)} points of the front were found."
        )
    if has_ends:
        return (
            f"There is no trade-off: one solution is best in both {a}, {a_from}, and {b}, {b_from}."
        )
    return f"Only one point was found, with {a} {a_from} and {b} {b_from}."


def _tables(pair: Sequence[Objective], values: Floats, cases: list[str]) -> list[Table]:
    (a, b), size = (objective.name for objective in pair), len(cases)
    steps = np.abs(np.diff(values, axis=0))
    rate = f"{a} per unit of {b}"
    columns = {
        a: Cells(values[:, 0]),
        b: Cells(values[:, 1]),
        rate: Cells(np.append(np.nan, steps[:, 0] / steps[:, 1])),
    }
    note = "The last column is the price of the step from the point before."
    tables = [
        Table("Front", size, (Subscript("scenario", cases, np.arange(size)),), columns, note=note)
    ]
    if size > 1:
        order = np.argsort(values[:, 1])
        along = [float(f"{value:.12g}") for value in values[order, 1]]
        key = Subscript(b, [int(n) if n.is_integer() else n for n in along], np.arange(size))
        tables.append(
            Table(f"{a} against {b}", size, (key,), {a: Cells(values[order, 0])}, chart="line")
        )
    return tables
