"""`read_solution`: any solver's file to a `Solution` in the model's own order and sense."""

import importlib
import math
import os
from dataclasses import replace

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.errors import Assumption, MpsgenError, Place, more, warn
from mpsgen.files import display_name, keeping_inputs, read_bytes
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.loading import MATHPROG, kind_of
from mpsgen.model import Model, algebra
from mpsgen.progress import stage
from solver_bridge.derived_models import is_discrete
from solver_bridge.files.contents import Stated
from solver_bridge.files.layouts import LAYOUTS
from solver_bridge.files.origin import place_entries, place_known
from solver_bridge.files.solution_text import NO_BREAK, Source
from solver_bridge.solution import Solution
from solver_bridge.verification import TOLERANCE, objective_tolerance
from solver_bridge.verification.optimality import duals_fit


@checked
@keeping_inputs
def read_solution(
    path: str | os.PathLike[str], model: Model, *, limits: Limits = DEFAULT_LIMITS
) -> Solution:
    """Read a solution of `model`, whose layout is told from its content. `-` is standard input.

    The solver may have been given any file that `mpsgen.write` makes of the model. The solution is
    matched with the model by name, and is not checked: that is for `verify`.
    """
    with stage("reading", display_name(path)):
        source = _source(path, model, limits)
        return _solution(_stated(source), model, source)


def read_start(
    path: str | os.PathLike[str], model: Model, *, limits: Limits = DEFAULT_LIMITS
) -> Floats:
    """A value for each column, from a solution of a model like this one; NaN where it has none."""
    source = _source(path, model, limits)
    return _known_values(_stated(source), model, source, "start from")[0]


def read_kept(path: str | os.PathLike[str], model: Model, columns: Ints) -> Floats:
    """As `read_start` for these columns, but with the zeros that some solvers do not print."""
    source = _source(path, model, DEFAULT_LIMITS)
    stated = _stated(source)
    known, doubts = _known_values(stated, model, source, "keep")
    for doubt in doubts:
        hint = "if they were not, the wrong entries are kept; a file of `mpsgen solve -o` is safe"
        warn(doubt[0].lower() + doubt[1:].rstrip("."), Place(source.file), hint)
    values = known[columns]
    if (absent := np.isnan(values)).any() and _omits_zeros(stated, model):
        label = model.columns.label(int(columns[absent.argmax()]))
        message = f"the file leaves out zeros, so {label} is kept at 0{more(int(absent.sum()))}"
        hint = "if the model has gained such entries since, leave them out of what is kept"
        warn(message, Place(source.file), hint, Assumption)
        values[absent] = 0
    return values


def _omits_zeros(stated: Stated, model: Model) -> bool:
    assert stated.values is not None
    if stated.sparse_from is None or len(model.columns) < stated.sparse_from:
        return False
    if stated.solver == "cbc":  # it prints the zeros that have a reduced cost, or all with the rows
        return stated.activities is None
    return bool(stated.values.numbers.all())


def _known_values(
    stated: Stated, model: Model, source: Source, purpose: str
) -> tuple[Floats, tuple[str, ...]]:
    if stated.values is None:
        raise MpsgenError(f"the file holds no solution to {purpose}", Place(source.file))
    return place_known(stated, model, source.file)


def _source(path: str | os.PathLike[str], model: Model, limits: Limits) -> Source:
    """A no-break space is a blank, as in text from a web page, unless the model's names have it."""
    data, file = read_bytes(path, limits), display_name(path)
    lists = (names for axis in (model.rows, model.columns) for names in (axis.given, axis.original))
    in_names = not data.isascii() and any(
        names is not None and NO_BREAK in names.tobytes() for names in lists
    )
    return Source(data, file, no_break_in_names=in_names)


def _stated(source: Source) -> Stated:
    place = Place(source.file)
    if not source.head.strip() and not source.data.strip():
        raise MpsgenError("the file is empty", place, "see whether the solver finished")
    for name in LAYOUTS:
        layout = importlib.import_module(f"solver_bridge.files.layouts.{name}")
        if layout.recognises(source):
            stated: Stated = layout.read(source)
            return stated
    if source.has(rb"ROWS\s*$|(minimize|maximize)\b"):
        raise MpsgenError("this is a model, not a solution", place, "give MODEL, then SOLUTION")
    raise MpsgenError(
        "this is not a solution file in any known layout, or it is cut short",
        place,
        "give the file as HiGHS, GLPK, CBC, lp_solve, SCIP, Gurobi, CPLEX or Xpress wrote it,\n"
        "or a name and a value on each line",
    )


def _solution(stated: Stated, model: Model, source: Source) -> Solution:
    solution = Solution(
        status=stated.status,
        solver=stated.solver,
        notes=stated.notes,
        reason=stated.reason,
        model=model,
        source=source.file,
    )
    if stated.values is None:
        return solution
    (values, duals, reduced_costs, listed, _, free_rows), notes = place_entries(
        stated, model, source.file
    )
    if stated.lp_duals_only and is_discrete(model):
        duals = reduced_costs = None
    bounded = stated.bound is not None and math.isfinite(stated.bound) and abs(stated.bound) < 1e20
    solution = replace(
        solution.noting(*notes),
        objective=stated.objective,
        values=values,
        duals=duals,
        reduced_costs=reduced_costs,
        bound=stated.bound if bounded else None,
        precision=stated.precision,
        objective_precision=stated.objective_precision,
    )
    objective = algebra.objective_value(model, values)
    if not math.isfinite(objective + (stated.objective or 0)):
        raise MpsgenError("the solution's objective is not a finite number", Place(source.file))
    solution = _with_lost_constant(model, solution, objective)
    solution = _in_own_sense(model, solution, objective, stated.maximized)
    gap = 0 if solution.bound is None else abs(solution.bound - objective)
    if solution.status == "optimal" and gap > TOLERANCE * max(1, abs(objective)):
        solution = replace(solution, status="feasible", reason="gap")
    if solution.objective is None:
        solution = replace(solution, objective=objective)
        return solution if listed.all() else solution.noting(_left_out(listed))
    if _agrees(model, solution, objective):
        return solution
    if stated.solver in ("glpk", "lp_solve") and _agrees(
        model, solution, objective - 2 * model.constant
    ):
        note = f"{stated.solver} gave the objective's constant the other sign; that is put right."
        return replace(solution, objective=solution.objective + 2 * model.constant).noting(note)
    if np.isclose(free_rows, objective - model.constant, rtol=1e-5).any():
        constant = solution.objective - objective
        note = f"The solver's objective was {constant:.10g} more, a constant that the model lacks."
        return replace(solution, objective=objective).noting(note)
    reason = f"its values give the objective {objective:.12g}, not {solution.objective:.12g}"
    if len(listed) and not listed[-1] and (stated.open_ended or not listed.any()):
        raise source.cut_short(reason)
    if not listed.all():  # a lost line and a changed value look alike, and neither verifies
        return solution.noting(f"{_left_out(listed)} It may be cut short: {reason}.")
    return solution


def _left_out(listed: Bools) -> str:
    return f"The file leaves out {(~listed).sum():,} of {len(listed):,} columns, taken to be 0."


def _agrees(model: Model, solution: Solution, objective: float) -> bool:
    assert solution.objective is not None
    error = abs(solution.objective - objective)
    return error <= TOLERANCE or error <= objective_tolerance(model, solution)


def _with_lost_constant(model: Model, solution: Solution, objective: float) -> Solution:
    """The files that glpsol writes of a MathProg model leave out the objective's constant."""
    if (
        solution.objective is None
        or any(_agrees(model, solution, sign * objective) for sign in (1, -1))
        or not _agrees(model, solution, objective - model.constant)
        or kind_of(model.source or "") is not MATHPROG
    ):
        return solution
    bound = None if solution.bound is None else solution.bound + model.constant
    return replace(solution, objective=solution.objective + model.constant, bound=bound).noting(
        f"The solver's objective lacks the constant {model.constant:.10g}, as glpsol's files do; "
        "that is put right."
    )


def _in_own_sense(
    model: Model, solution: Solution, objective: float, maximized: bool | None
) -> Solution:
    """The solver may have had the negated costs. The numbers tell."""
    stated = solution.objective or 0.0
    assert solution.values is not None
    noise = 1e-12 * float(np.abs(model.cost) @ np.abs(solution.values))  # of terms that cancel
    negated = stated * objective < 0 and abs(objective) > noise
    if negated and not model.maximize:
        negated = _agrees(model, solution, -objective)
        if negated:
            solution = solution.noting(
                "The solver's objective has the other sign, as when a maximisation is saved with "
                "its costs negated; that is put right."
            )
    if negated:
        bound = None if solution.bound is None else 0 - solution.bound
        solution = _with_prices_negated(replace(solution, objective=-stated, bound=bound))
    is_plain = not model.maximize or abs(objective) > TOLERANCE  # 0 does not show a negation
    if maximized is not None and is_plain and (maximized != negated) != model.maximize:
        did, should = ("minimised", "maximises") if model.maximize else ("maximised", "minimises")
        note = f"The solver {did} the objective, and the model {should} it, so this is no optimum."
        hint = "" if model.maximize else " If its file has lost the sense, give --maximize."
        solution = replace(solution, status="feasible", duals=None, reduced_costs=None)
        return solution.noting(note + hint)
    if not model.maximize:
        return solution
    other = _with_prices_negated(solution)
    if solution.duals is not None:
        return other if not duals_fit(model, solution) and duals_fit(model, other) else solution
    if solution.reduced_costs is not None and _agrees(
        model, replace(solution, objective=0), objective
    ):
        # With an objective of 0, only the rule is left that no column gains by leaving its bound.
        assert solution.values is not None
        sides = (solution.values >= model.column_upper) * 1 - (
            solution.values <= model.column_lower
        )
        return other if np.sum(sides * solution.reduced_costs) < 0 else solution
    return solution


def _with_prices_negated(solution: Solution) -> Solution:
    duals, reduced_costs = solution.duals, solution.reduced_costs
    return replace(
        solution,
        duals=None if duals is None else 0 - duals,
        reduced_costs=None if reduced_costs is None else 0 - reduced_costs,
    )
