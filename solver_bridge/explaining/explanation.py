"""`explain`: a conflict and a remedy for an infeasible model, a direction for an unbounded one."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError, Place
from mpsgen.inspection import number_text, row_texts
from mpsgen.model import Axis, Model, algebra, place_of, scaled, with_objectives
from mpsgen.notebook import html_block, html_text
from mpsgen.progress import stage
from solver_bridge.convexity import require_convex
from solver_bridge.derived_models import (
    is_plainly_infeasible,
    ranked_objectives,
    relaxation,
    with_objective_held,
    with_rows_lifted,
    without_objective,
    without_semicontinuity,
)
from solver_bridge.explaining.clock import Clock, is_large_lp
from solver_bridge.explaining.conflict import Conflict, find_conflict
from solver_bridge.explaining.relaxing import Moves, Relaxer, uncrossed
from solver_bridge.solution import Status
from solver_bridge.solvers import INTEGER_QUADRATIC, QUADRATIC
from solver_bridge.solvers.features import features
from solver_bridge.solving.rays import find_ray
from solver_bridge.solving.units import require_in_range_once_scaled, scaling_for

TIME_LIMIT = 60.0


class Member(NamedTuple):
    """One of the rules that cannot all hold."""

    name: str
    kind: str
    """`row`, or a column's `lower` bound, `upper` bound, `integer` or `semicontinuous` rule."""
    position: int
    text: str
    family: str | None
    place: Place | None


class Change(NamedTuple):
    """A row's or column's bound that has to move by `amount`."""

    name: str
    kind: str
    """`row` or `column`."""
    position: int
    side: str
    """`lower` if the solution falls short of the bound, and `upper` if it goes over."""
    limit: float
    amount: float
    family: str | None
    place: Place | None
    subscripts: list[tuple[str, int | float | str]]
    """Each subscript's name and value, such as `("period", 3)`."""


class Runaway(NamedTuple):
    name: str
    position: int
    direction: float
    """How fast it moves, where the fastest column moves by 1 or -1."""
    family: str | None
    place: Place | None


@dataclass(frozen=True)
class Explanation:
    """Why a model is infeasible or unbounded. It prints as the command does."""

    status: Status
    """`infeasible`, `unbounded`, `feasible` if it is neither, or `limit` if time ran out first."""
    conflict: list[Member] = field(default_factory=list)
    """Rows and bounds that cannot all hold: an IIS, if `irreducible` is true."""
    irreducible: bool = False
    """Whether the rest of the conflict can hold once any one member is left out."""
    relaxation: list[Change] = field(default_factory=list)
    """The feasibility relaxation: changes to bounds that together make the model feasible."""
    alternatives: list[list[Change]] = field(default_factory=list)
    """Other relaxations. Each changes one other family, and would do instead."""
    runaways: list[Runaway] = field(default_factory=list)
    """The unbounded ray: the columns that can move without end, and their directions."""
    objective_rate: float | None = None
    """How much the objective changes for one step along the ray."""
    notes: tuple[str, ...] = ()
    """Sentences on what could not be found out, and why."""
    helpers: dict[str, str] = field(default_factory=dict)
    """The function of variables that each helper family in the conflict stands for."""
    changes: tuple[str, ...] = ()
    """The changes that had been made to the model, as by `--with`."""

    def text(self, everything: bool = False) -> str:
        """About a screenful, unless `everything` is asked for."""
        from solver_bridge.explaining.text import describe

        return describe(self, everything)

    __str__ = text

    def _repr_html_(self) -> str:
        verdict, _, rest = self.text().partition("\n")
        # In Python there is no flag to give.
        rest = rest.replace("--all lists", "text(everything=True) lists")
        return html_block(verdict, rest and html_text(rest))

    def to_dict(self) -> dict[str, Any]:
        """What `mpsgen explain --json` prints."""
        lists = {
            key: _records(getattr(self, key)) for key in ("conflict", "relaxation", "runaways")
        }
        alternatives = list(map(_records, self.alternatives))
        texts = {"notes": list(self.notes), "changes": list(self.changes)}
        return {**vars(self), **lists, "alternatives": alternatives, **texts}


def _records(items: list[Any]) -> list[dict[str, Any]]:
    records = [item._asdict() for item in items]
    for record in records:
        place = record.pop("place")
        record["line"] = place.line if place else None
    return records


@checked
def explain(model: Model, *, time_limit: float = TIME_LIMIT) -> Explanation:
    """Say why a model is infeasible or unbounded. At the time limit, what is known is returned."""
    if not time_limit >= 0:
        raise MpsgenError(f"the time limit must be a number of seconds, not {time_limit}")
    return replace(_explained(model, Clock(time_limit)), changes=model.changes)


def _explained(model: Model, clock: Clock) -> Explanation:
    linear = _linear_part(model)
    require_in_range_once_scaled(linear)
    posed = without_semicontinuity(linear)
    guided = _in_solver_units(_guided(posed, model))[0]
    with stage("explaining", "looking for any solution"):
        verdict = "infeasible" if is_plainly_infeasible(guided) else "optimal"
        if verdict == "optimal" and len(posed.columns):
            verdict = clock.solve(guided, simplex=True).status
    if verdict == "infeasible":
        return _infeasible(model, posed, guided, clock)
    if verdict not in ("optimal", "feasible"):
        return Explanation("limit")
    for feature, name in features(model):
        if feature not in (QUADRATIC, INTEGER_QUADRATIC):
            raise MpsgenError(
                f"explain cannot take {feature} ({name}), and the rest of the model has a solution",
                place_of(model),
                "`mpsgen solve --solver scip` tells whether the whole model has one",
            )
    ranks = ranked_objectives(model)
    for rank in ranks:
        alone = with_objectives(model, [rank])
        require_in_range_once_scaled(relaxation(alone))
        require_convex(relaxation(alone), "highs")
        in_units, column_units = _in_solver_units(alone)
        with stage("explaining", "looking for a direction without end"):
            status, ray = find_ray(in_units, clock.solve)
        if ray is not None:
            note = f"The objective is {rank.name}, and the step worsens none before it."
            found = _unbounded(alone, ray * column_units)
            return found if rank is ranks[0] else replace(found, notes=(note,))
        if status != "feasible" or rank.quadratic is not None:
            break
        model = with_objective_held(model, rank, 0.0)  # a ray is the same at any right-hand side
    return Explanation(status)


def _in_solver_units(model: Model) -> tuple[Model, Floats | float]:
    """The model as a solve would scale it, and the unit of each of its columns."""
    scaling = scaling_for(model, "automatic")
    return (model, 1.0) if scaling is None else (scaled(model, scaling), scaling.columns)


def _linear_part(model: Model) -> Model:
    """What conflicts without the sets, indicator rows and quadratic rows conflicts with them."""
    lifted = with_rows_lifted(
        model, [*model.quadratic_rows, *(rule.row for rule in model.indicators)]
    )
    return replace(without_objective(lifted), special_ordered_sets=(), quadratic_rows={})


def _guided(posed: Model, model: Model) -> Model:
    """A large LP with those of its own costs that cannot fall for ever.

    Without any, the simplex method wanders among equal solutions, for many times as long as a
    solve.
    """
    if not is_large_lp(posed) or len(posed.cost) != len(model.cost):
        return posed
    cost = -model.cost if model.maximize else model.cost
    ends = np.where(cost > 0, posed.column_lower, posed.column_upper)
    return replace(posed, cost=np.where(np.isfinite(ends) & (np.abs(cost) < 1e15), cost, 0))


def _infeasible(model: Model, posed: Model, guided: Model, clock: Clock) -> Explanation:
    with stage("explaining") as progress:
        conflict = find_conflict(guided, clock.part(0.5), progress)
        progress.detail = "looking for the least change that gives a solution"
        mended, crossings = uncrossed(posed)
        relaxer = Relaxer(mended, model)
        least = relaxer.least(clock.part(0.7))
        changes = [change for moves in crossings for change in _changes(model, moves)]
        others = [] if changes else list(relaxer.alternatives(conflict, least, clock.spare()))
    notes = []
    if not conflict.irreducible:
        notes.append("Some members of the conflict may not be needed; more time may tell.")
    if least is not None:
        changes += _changes(model, least)
    if not changes:
        notes.append("No change that gives a solution was found in the time allowed.")
    elif not all(moves.least for moves in [least, *others] if moves is not None):
        notes.append("A smaller change may exist; more time may find it.")
    if any(feature not in (QUADRATIC, INTEGER_QUADRATIC) for feature, _ in features(model)):
        notes.append("Ordered sets, indicator rows and quadratic rows may call for more change.")
    members = list(_members(model, posed, conflict))
    named = {member.family for member in members}
    helpers = [f for f in (*model.rows.families, *model.columns.families) if f.helper]
    return Explanation(
        "infeasible",
        conflict=members,
        irreducible=conflict.irreducible,
        relaxation=changes,
        alternatives=[list(_changes(model, moves)) for moves in others],
        notes=tuple(notes),
        helpers={f.name: f.stands_for for f in helpers if f.name in named},
    )


def _origin(axis: Axis, position: int) -> tuple[str | None, Place | None]:
    located = axis.locate(position)
    return (located[0].name, located[0].place) if located else (None, None)


def _members(model: Model, posed: Model, conflict: Conflict) -> Iterator[Member]:
    own = conflict.rows < len(model.rows)
    rows = conflict.rows[own]
    for row, text in zip(rows.tolist(), row_texts(algebra.as_written(model), rows), strict=True):
        text += _switch(model, row)
        yield Member(model.rows.label(row), "row", row, text, *_origin(model.rows, row))
    # The rows added for a semicontinuous column stand for that column's rule.
    entries = np.flatnonzero(np.isin(posed.row_indices, conflict.rows[~own]))
    switched: Ints = np.unique(np.searchsorted(posed.starts, entries, "right") - 1)
    for kind, columns in [
        ("lower", conflict.lowers),
        ("upper", conflict.uppers),
        ("integer", conflict.integers),
        ("semicontinuous", switched),
    ]:
        stated = np.setdiff1d(columns, switched) if kind in ("lower", "upper") else columns
        for column in stated[stated < len(model.columns)].tolist():
            name = model.columns.label(column)
            text = f"{name} {_rule(model, posed, column, kind)}"
            yield Member(name, kind, column, text, *_origin(model.columns, column))


def _switch(model: Model, row: int) -> str:
    if model.switched is None or row not in model.switched.rows:
        return ""
    rows, binaries, on, _ = model.switched
    at = (rows == row).argmax()
    return f" when {'' if on[at] else 'not '}{model.columns.label(binaries[at])}"


def _rule(model: Model, posed: Model, column: int, kind: str) -> str:
    if kind == "integer":
        return "integer"
    lower, upper = model.column_lower[column], model.column_upper[column]
    # The declaration, which is the place that is shown, says nothing of a `fix` or a `--keep`.
    cause = " (fixed)" if model.changes and lower == upper else ""
    if kind == "lower":
        return f">= {number_text(posed.column_lower[column])}{cause}"
    if kind == "upper":
        return f"<= {number_text(posed.column_upper[column])}{cause}"
    return f"is 0 or from {number_text(lower)} to {number_text(upper)}"


def _changes(model: Model, moves: Moves) -> Iterator[Change]:
    model = algebra.as_written(model)
    kind, axis, lower, upper = "row", model.rows, model.row_lower, model.row_upper
    if not moves.of_rows:
        kind, axis, lower, upper = "column", model.columns, model.column_lower, model.column_upper
    for at, side, amount in zip(*(part.tolist() for part in moves[1:4]), strict=True):
        word, limit = ("lower", lower[at]) if side > 0 else ("upper", upper[at])
        subscripts = []
        if located := axis.locate(at):
            family, entry = located
            names = [subscript.label or subscript.name for subscript in family.subscripts]
            subscripts = list(zip(names, family.key(entry), strict=True))
        origin = _origin(axis, at)
        yield Change(axis.label(at), kind, at, word, float(limit), amount, *origin, subscripts)


def _unbounded(model: Model, ray: Floats) -> Explanation:
    axis, own = model.columns, np.where(model.columns.is_helper, 0, ray)
    own = own if own.any() else ray
    moving, ray = np.flatnonzero(own).tolist(), ray / np.abs(own).max()
    runaways = [Runaway(axis.label(at), at, float(ray[at]), *_origin(axis, at)) for at in moving]
    return Explanation("unbounded", runaways=runaways, objective_rate=float(model.cost @ ray))
