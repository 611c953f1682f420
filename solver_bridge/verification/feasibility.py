"""Checking a solution's values and its stated objective against the model."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError, counted
from mpsgen.model import Model, algebra
from mpsgen.progress import stage
from solver_bridge.derived_models import outer_bounds, relaxation, row_units
from solver_bridge.solution import EXACT, Solution, Status

TOLERANCE = algebra.TOLERANCE
_ARITHMETIC_ERROR = 1e-15
_LISTED, _SHOWN = 1000, 20


class Violation(NamedTuple):
    name: str
    amount: float
    kind: str
    """`row`, `bound`, `integrality`, `semicontinuous`, `sos` or `objective`."""
    message: str
    """What is wrong, as it would follow the name: `is 19.5, below its lower limit 20`."""


@dataclass(frozen=True)
class Verification:
    """The result of checking a solution against its model, as `verify` returns it.

    It counts as true if the solution is feasible, and prints as the command does.
    """

    feasible: bool
    """Whether there are values and they passed every check, including that of the stated
    objective."""
    objective: float | None
    """The objective recomputed from the values, with integers rounded. None if there are no
    values."""
    violations: list[Violation]
    """What the solution breaks, the worst first and a thousand at most. A wrong objective comes
    last."""
    violation_count: int = 0
    """How many violations there are in all."""
    status: Status = "unknown"
    """The solution's own status."""
    notes: tuple[str, ...] = ()
    """The solution's own notes."""
    optimality: str = "not proven"
    """`proven`, `checked with the integers fixed` or `not proven`."""
    optimality_detail: str = ""
    """What proves it, or why nothing does."""
    bound: float | None = None
    """Where optimality is proven, the objective that no solution can beat."""

    @property
    def proven(self) -> bool:
        """Whether the solution's duals prove it optimal. With integers, they never do."""
        return self.optimality == "proven"

    def __bool__(self) -> bool:
        return self.feasible

    def to_dict(self) -> dict[str, Any]:
        """What `mpsgen verify --json` prints."""
        violations = [
            {**found._asdict(), "amount": found.amount if np.isfinite(found.amount) else None}
            for found in self.violations
        ]
        listed = {"violations": violations, "notes": list(self.notes)}
        return {**vars(self), **listed, "proven": self.proven}

    def __str__(self) -> str:
        if self.objective is None:
            lines = [
                f"not verified: there is no solution in the file, whose status is {self.status}"
            ]
        elif self.feasible:
            lines = [f"verified: the solution is feasible, with objective {self.objective:.12g}"]
            lines.append(f"optimality {self.optimality}: {self.optimality_detail}")
        else:
            lines = [f"not verified: {counted(self.violation_count, 'violation')}"]
        lines += map(_printed, self.violations[:_SHOWN])
        if self.violation_count > _SHOWN:
            lines.append(f"  ... and {self.violation_count - _SHOWN:,} more")
        return "\n".join([*lines, *self.notes])


class _Faults(NamedTuple):
    """The violations of one kind, as arrays, so that only those listed are put into words."""

    kind: str
    positions: Ints
    amounts: Floats
    name: Callable[[int], str]
    message: Callable[[int], str]


def check_feasibility(
    model: Model, solution: Solution, tolerance: float | None = None
) -> Verification:
    if tolerance is not None and not 0 <= tolerance < np.inf:
        raise MpsgenError(f"the tolerance must be 0 or more, not {tolerance}")
    values = solution.values
    if values is None:
        return Verification(False, None, [], 0, solution.status, solution.notes)
    require_same_size(model, solution)
    if solution.relaxed:
        model = relaxation(model)
    notes = solution.noting(*rounding_notes(model, solution)).notes
    if tolerance is not None:
        solution = replace(solution, precision=EXACT, objective_precision=EXACT)
    relative = TOLERANCE if tolerance is None else tolerance
    nearly = algebra.INTEGER_TOLERANCE if tolerance is None else tolerance
    with stage("verifying"):
        rounding, whole = value_rounding(model, solution), made_whole(model, values, nearly)
        faults = [
            _rows(model, whole, rounding, relative),
            *_bounds(model, whole, rounding, relative),
            _integrality(model, whole),
            _ordered_sets(model, whole, relative),
        ]
        violations = _worst(faults)
        count = sum(len(found.positions) for found in faults)
        objective = algebra.objective_value(model, whole)
        if solution.objective is not None:
            as_given = algebra.objective_value(model, values)
            error = min(abs(solution.objective - objective), abs(solution.objective - as_given))
            if not (error <= relative or error <= objective_tolerance(model, solution, relative)):
                message = f"is {objective:.12g}, but is stated as {solution.objective:.12g}"
                name = model.objective_name or "objective"
                violations.append(Violation(name, error, "objective", message))
                count += 1
    if count and (moves := np.nan_to_num(np.abs(whole - values))).max(initial=0) > 1e-12:
        at = int(moves.argmax())
        taken = f"{model.columns.label(at)}, given as {values[at]:.15g}, is {whole[at]:.15g}"
        notes += (f"Integers are checked as whole numbers: {taken}.",)
    return Verification(count == 0, objective, violations, count, solution.status, notes)


def _printed(violation: Violation) -> str:
    """A row's `message` calls its bound a limit, and stays so for those who read the JSON."""
    name, amount, kind, message = violation
    words = message.replace(" limit ", " bound ") if kind == "row" else message
    return f"  {name} {words} (off by {amount:.6g})"


def made_whole(model: Model, values: Floats, nearly: float = 0.5) -> Floats:
    """The values, with each integer that is that near to a whole number moved to it."""
    if not model.integer.any():
        return values
    whole = np.round(values) + 0.0
    return np.where(model.integer & (np.abs(values - whole) <= nearly), whole, values)


def rounding_notes(model: Model, solution: Solution) -> tuple[str, ...]:
    """A note if some value was printed to so few digits that it may have lost some."""
    values, digits = solution.values, solution.precision.digits
    if values is None or not solution.precision.is_coarse:
        return ()
    rounding = value_rounding(model, solution)
    last_digits = np.round(values[rounding > 0] / (2 * rounding[rounding > 0])) % 10
    if not (last_digits.any() or (rounding >= 0.5).any()):
        return ()
    return (f"The values are rounded to {digits} significant digits, as they were printed.",)


def require_same_size(model: Model, solution: Solution) -> None:
    for numbers, axis, what in [
        (solution.values, model.columns, "columns"),
        (solution.reduced_costs, model.columns, "columns"),
        (solution.duals, model.rows, "rows"),
    ]:
        if numbers is not None and len(numbers) != len(axis):
            raise MpsgenError(
                f"the solution is for another model: it has {len(numbers)} {what}, not {len(axis)}"
            )


def value_rounding(model: Model, solution: Solution) -> Floats:
    """How far each value may be from the solver's own. A short integer is printed exactly."""
    assert solution.values is not None
    rounding = solution.precision.rounding(solution.values)
    if solution.precision != EXACT:
        rounding[model.integer & (rounding < 1)] = 0
    return rounding


def objective_tolerance(model: Model, solution: Solution, relative: float = TOLERANCE) -> float:
    """How far the stated objective may be from the recomputed one."""
    assert solution.values is not None
    slopes = np.abs(algebra.objective_gradient(model, solution.values))
    size = float((slopes * np.abs(solution.values)).sum()) + abs(model.constant)
    tolerance = relative * max(1.0, size)
    if solution.precision != EXACT:
        tolerance += float((slopes * value_rounding(model, solution)).sum())
    stated = np.array([solution.objective or 0.0])
    return tolerance + float(solution.objective_precision.rounding(stated)[0])


def _outside(number: float, lower: float, upper: float, word: str) -> str:
    if lower == upper:
        return f"is {number:.10g}, but must be {lower:.10g}"
    if number < lower:
        return f"is {number:.10g}, below its lower {word} {lower:.10g}"
    return f"is {number:.10g}, above its upper {word} {upper:.10g}"


def _rows(model: Model, values: Floats, rounding: Floats, relative: float) -> _Faults:
    activities, sizes = algebra.row_sums(model, values)
    lower, upper = model.row_lower, model.row_upper
    excess = -algebra.slack_of(activities, lower, upper)
    for rule in model.indicators:
        if np.round(values[rule.column]) != rule.value:
            excess[rule.row] = 0
    units = row_units(model) if (excess > 0).any() else 1.0
    broken = np.flatnonzero(~(excess <= relative * units))  # so that NaN fails
    if len(
        broken
    ):  # a solver's solution seldom needs the wider tolerance, which is slow to work out
        # A whole number is exact, so its term earns nothing, however large its coefficient.
        inexact = algebra.row_sums(model, np.where(model.integer, 0, values))[1]
        allowed = relative * np.maximum(units, inexact) + _ARITHMETIC_ERROR * sizes
        allowed += algebra.row_play(model, values, rounding)
        broken = np.flatnonzero(~(excess <= allowed))
    return _Faults(
        "row",
        broken,
        excess[broken],
        model.rows.label,
        lambda row: _outside(activities[row], lower[row], upper[row], "limit"),
    )


def _bounds(model: Model, values: Floats, rounding: Floats, relative: float) -> Iterator[_Faults]:
    lower, upper = outer_bounds(model)
    excess = np.maximum(model.column_lower - values, values - model.column_upper)
    suspects = np.flatnonzero(~(excess <= 0))
    at = values[suspects]
    allowed = relative * np.maximum(1, np.abs(at) * ~model.integer[suspects]) + rounding[suspects]
    beyond = np.maximum(lower[suspects] - at, at - upper[suspects])
    broken = ~(beyond <= allowed) | np.isinf(at)
    yield _Faults(
        "bound",
        suspects[broken],
        beyond[broken],
        model.columns.label,
        lambda column: _outside(values[column], lower[column], upper[column], "bound"),
    )
    nearest = np.minimum(excess[suspects], np.abs(at))
    between = ~broken & (nearest > allowed)
    yield _Faults(
        "semicontinuous",
        suspects[between],
        nearest[between],
        model.columns.label,
        lambda column: (
            f"is {values[column]:.10g}, but must be 0 or from "
            f"{model.column_lower[column]:.10g} to {model.column_upper[column]:.10g}"
        ),
    )


def _integrality(model: Model, values: Floats) -> _Faults:
    integers = np.flatnonzero(model.integer)
    fractions = np.abs(values[integers] - np.round(values[integers]))
    broken = fractions > 0
    return _Faults(
        "integrality",
        integers[broken],
        fractions[broken],
        model.columns.label,
        lambda column: f"is {values[column]:.10g}, but must be a whole number",
    )


def _ordered_sets(model: Model, values: Floats, allowed: float) -> _Faults:
    """A set's violation is its largest member outside the best run of neighbours."""
    sets = model.special_ordered_sets
    amounts = np.zeros(len(sets))
    for number, ordered_set in enumerate(sets):
        sizes = np.abs(values[ordered_set.columns[np.argsort(ordered_set.weights, kind="stable")]])
        if len(sizes) > ordered_set.kind:
            first = int(np.convolve(sizes, np.ones(ordered_set.kind), "valid").argmax())
            sizes[first : first + ordered_set.kind] = 0
            amounts[number] = sizes.max()

    def message(number: int) -> str:
        columns = sets[number].columns
        used = columns[np.abs(values[columns]) > allowed]
        names = ", ".join(map(model.columns.label, used[:5].tolist())) + (
            ", ..." if len(used) > 5 else ""
        )
        rule = "one member" if sets[number].kind == 1 else "two neighbours"
        return f"may have only {rule} nonzero, but has {names}"

    broken = np.flatnonzero(amounts > allowed)
    return _Faults("sos", broken, amounts[broken], lambda number: sets[number].name, message)


def _worst(faults: list[_Faults]) -> list[Violation]:
    listed = [
        (float(found.amounts[at]), int(found.positions[at]), found)
        for found in faults
        for at in np.argsort(-found.amounts, kind="stable")[:_LISTED]
    ]
    listed.sort(key=lambda item: -item[0])
    return [
        Violation(found.name(position), amount, found.kind, found.message(position))
        for amount, position, found in listed[:_LISTED]
    ]
