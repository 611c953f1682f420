"""Models derived from a model: relaxed, with its integers fixed, cut down or added to."""

from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints, stable_order, starts_of
from mpsgen.model import Axis, Family, Model, Objective, algebra, entry_columns, objectives_of

_ZERO = algebra.TOLERANCE
_DWARFING = 1000
_WIDEST_SWITCH = 1000
"""If a binary switches a wider range than this, the integrality tolerance lets much through."""


def is_discrete(model: Model) -> bool:
    """Whether solving it takes branching."""
    return bool(
        model.integer.any()
        or model.semicontinuous.any()
        or model.special_ordered_sets
        or model.indicators
    )


def ranked_objectives(model: Model) -> list[Objective]:
    """Those that a solve optimises, in order."""
    return [objective for objective in objectives_of(model) if objective.is_ranked]


def has_ranks(model: Model) -> bool:
    """Whether it has more than one objective to optimise."""
    return any(objective.is_ranked for objective in model.other_objectives)


def row_units(model: Model) -> Floats:
    """What each row's tolerance is a share of: 1, but less where a big M is written as a divisor.

    In `x / 1e9 <= z`, a miss of 1e-6 is 1,000 units of `x`. So where an integer's coefficient
    dwarfs the rest, the largest of those is the unit. An integer among them need only not slip by
    a step.
    """
    units, sizes, rows = np.ones(len(model.rows)), np.abs(model.coefficients), model.row_indices
    if not model.integer.any() or sizes.min(initial=1) >= 1:
        return units

    def largest(numbers: Floats) -> Floats:
        found = np.zeros(len(units))
        np.maximum.at(found, rows, numbers)
        return found

    integer = model.integer[entry_columns(model)]
    switch = largest(sizes * integer)
    rest = sizes * (~integer | (_DWARFING * sizes <= switch[rows]))
    unit, size = largest(np.where(integer, 1e5 * rest, rest)), largest(rest)
    divided = (unit < 1) & (_DWARFING * size <= switch) & (switch < 1e12 * size)  # and not noise
    divided[list(model.quadratic_rows)] = False
    units[divided] = 2 ** np.floor(np.log2(unit[divided]))  # so that dividing by it is exact
    return units


def with_rows_lifted(model: Model, rows: list[int]) -> Model:
    """These rows have no limits, and the others hold whatever their indicators say."""
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    lower[rows], upper[rows] = -np.inf, np.inf
    return replace(model, row_lower=lower, row_upper=upper, indicators=())


def _continuous(model: Model, lower: Floats, upper: Floats, lifted_rows: list[int]) -> Model:
    none = np.zeros(len(model.columns), bool)
    model = replace(with_rows_lifted(model, lifted_rows), column_lower=lower, column_upper=upper)
    return replace(model, integer=none, semicontinuous=none, special_ordered_sets=())


def outer_bounds(model: Model) -> tuple[Floats, Floats]:
    """Each column's bounds, widened to take in zero where it is semicontinuous."""
    lower, upper = model.column_lower.copy(), model.column_upper.copy()
    semi = np.flatnonzero(model.semicontinuous)
    lower[semi], upper[semi] = np.minimum(lower[semi], 0), np.maximum(upper[semi], 0)
    return lower, upper


def value_bounds(model: Model) -> tuple[Floats, Floats]:
    """The least and the most that each column can be."""
    return algebra.rounded_inwards(*outer_bounds(model), model.integer)


def crossed_columns(model: Model) -> Ints:
    """Those whose bounds leave them no value."""
    lower, upper = value_bounds(model)
    return np.flatnonzero(lower > upper)


def is_plainly_infeasible(model: Model) -> bool:
    """No file can state crossed limits, and CBC and HiGHS may miss an empty row that fails."""
    empty = np.bincount(model.row_indices, minlength=len(model.rows)) == 0
    empty[[*model.quadratic_rows, *(rule.row for rule in model.indicators)]] = False
    lower, upper = model.row_lower, model.row_upper
    failing = (lower > upper) | (empty & ((lower > _ZERO) | (upper < -_ZERO)))
    return bool(failing.any() or len(crossed_columns(model)))


def relaxation(model: Model) -> Model:
    """Without integrality, semicontinuity, special ordered sets and indicator rows."""
    if not is_discrete(model):
        return model
    return _continuous(model, *outer_bounds(model), [rule.row for rule in model.indicators])


def with_choices_fixed(model: Model, values: Floats, rounding: Floats | None = None) -> Model:
    """The continuous model that is left once every discrete choice is made as in `values`.

    An integer printed with too few digits to tell which it is may move within its `rounding`.
    """
    if not is_discrete(model):
        return model
    lower, upper = model.column_lower.copy(), model.column_upper.copy()
    off = model.semicontinuous.copy()
    for ordered_set in model.special_ordered_sets:
        off[ordered_set.columns] = True
    # A semicontinuous column's lower bound may itself be below the tolerance.
    off &= np.abs(values) <= np.where(lower > 0, np.minimum(_ZERO, lower / 2), _ZERO)
    lower[off] = upper[off] = 0
    whole = np.round(values)
    tolerance = np.zeros(len(values)) if rounding is None else np.floor(rounding)
    vague = model.integer & (tolerance > 0)
    lower[vague] = np.maximum(lower, whole - tolerance)[vague]
    upper[vague] = np.minimum(upper, whole + tolerance)[vague]
    known = model.integer & ~vague
    lower[known] = upper[known] = whole[known]
    lifted = [rule.row for rule in model.indicators if whole[rule.column] != rule.value]
    return _continuous(model, lower, upper, lifted)


def without_objective(model: Model) -> Model:
    return replace(
        model,
        cost=np.zeros(len(model.cost)),
        constant=0,
        maximize=False,
        quadratic_objective=None,
        other_objectives=(),
    )


def with_objective_held(model: Model, objective: Objective, worst: float) -> Model:
    """With a last row that lets the objective be no worse than that. The names are kept."""
    row, columns = len(model.rows), np.flatnonzero(objective.cost)
    quadratic, unit = objective.quadratic, 1.0
    if quadratic is None and len(columns):  # or an objective in tiny units would not be held at all
        unit = min(1.0, 2 ** np.floor(np.log2(np.abs(objective.cost).max())))
    bound = np.array([(worst - objective.constant) / unit])
    bounds = (bound, bound + np.inf) if objective.maximize else (bound - np.inf, bound)
    held = with_entries(
        with_rows(model, *bounds),
        np.full(len(columns), row),
        columns,
        objective.cost[columns] / unit,
    )
    if quadratic is not None:
        held = replace(held, quadratic_rows={**model.quadratic_rows, row: quadratic})
    name, rows = f"{objective.name}.held{row}", model.rows
    families = rows.families and (*rows.families, Family(name, range(row, row + 1), helper=True))
    given, original = (
        None if names is None else np.append(names, np.array([name.encode()]))
        for names in (rows.given, rows.original)
    )
    return replace(held, rows=Axis(row + 1, families, given, original))


def with_columns(model: Model, lower: Floats, upper: Floats, integer: bool = False) -> Model:
    """More columns, with no costs or entries yet. Like all that follow, the result has no names."""
    count = len(lower)
    return replace(
        model,
        columns=Axis(len(model.columns) + count),
        cost=np.append(model.cost, np.zeros(count)),
        other_objectives=tuple(
            each._replace(cost=np.append(each.cost, np.zeros(count)))
            for each in model.other_objectives
        ),
        column_lower=np.append(model.column_lower, lower),
        column_upper=np.append(model.column_upper, upper),
        integer=np.append(model.integer, np.full(count, integer)),
        semicontinuous=np.append(model.semicontinuous, np.zeros(count, bool)),
        starts=np.append(model.starts, np.full(count, model.starts[-1])),
    )


def with_rows(model: Model, lower: Floats, upper: Floats) -> Model:
    return replace(
        model,
        rows=Axis(len(model.rows) + len(lower)),
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
    )


def with_entries(model: Model, rows: Ints, columns: Ints, coefficients: Floats) -> Model:
    """More nonzeros, in cells that have none."""
    columns = np.append(entry_columns(model), columns)
    order = stable_order(columns)
    return replace(
        model,
        starts=starts_of(np.bincount(columns, minlength=len(model.columns))),
        row_indices=np.append(model.row_indices, rows)[order],
        coefficients=np.append(model.coefficients, coefficients)[order],
    )


def part_of(model: Model, rows: Bools) -> tuple[Model, Ints]:
    """Some rows of a linear model with the columns they use, and where those columns were."""
    kept = rows[model.row_indices]
    counts = np.bincount(entry_columns(model)[kept], minlength=len(model.columns))
    columns = np.flatnonzero(counts)
    part = replace(
        model,
        rows=Axis(int(rows.sum())),
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        columns=Axis(len(columns)),
        cost=model.cost[columns],
        column_lower=model.column_lower[columns],
        column_upper=model.column_upper[columns],
        integer=model.integer[columns],
        semicontinuous=model.semicontinuous[columns],
        starts=starts_of(counts[columns]),
        row_indices=(np.cumsum(rows) - 1)[model.row_indices[kept]],
        coefficients=model.coefficients[kept],
    )
    return part, columns


def without_semicontinuity(model: Model) -> Model:
    """The same model with an integer `k` and two rows after the rest for each such column.

    GLPK has no semicontinuous columns, and HiGHS caps them at 100,000. A narrow range is switched
    by `near * k <= x <= far * k` with `k` binary. A wide or endless one needs no big M:
    `near * k <= x <= 2 * near * k` covers 0 and everything from `near` up, as `k` counts up.
    """
    if not model.semicontinuous.any():
        return model
    lower, upper = model.column_lower, model.column_upper
    switched = np.flatnonzero(model.semicontinuous & ((lower > 0) | (upper < 0)))
    side = np.where(lower[switched] > 0, 1.0, -1.0)
    near = np.where(side > 0, lower[switched], -upper[switched])
    far = np.where(side > 0, upper[switched], -lower[switched])
    narrow = far <= _WIDEST_SWITCH * near
    count, zeros = len(switched), np.zeros(len(switched))
    switches = len(model.columns) + np.arange(count)
    rows = len(model.rows) + np.arange(2 * count)
    lower, upper = outer_bounds(model)
    model = replace(
        model, column_lower=lower, column_upper=upper, semicontinuous=np.zeros(len(lower), bool)
    )
    model = with_columns(model, zeros, np.where(narrow, 1, np.ceil(far / near)), integer=True)
    model = with_rows(model, np.append(zeros, zeros - np.inf), np.append(zeros + np.inf, zeros))
    return with_entries(
        model,
        np.tile(rows, 2),
        np.concatenate([switched, switched, switches, switches]),
        np.concatenate([side, side, -near, -np.where(narrow, far, 2 * near)]),
    )
