"""`solve`: hand the model to a solver, and make its answer mean the same whichever it was."""

import os
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Model
from solver_bridge.derived_models import is_discrete, relaxation, without_semicontinuity
from solver_bridge.solution import Solution
from solver_bridge.solvers import SOLVERS
from solver_bridge.solvers.features import require_features
from solver_bridge.solvers.highs_input import require_solvable
from solver_bridge.solvers.request import OptionValue, Request
from solver_bridge.solving.duals import FROM_FIXED_LP, with_duals
from solver_bridge.solving.integrality import has_big_m
from solver_bridge.solving.search import Search
from solver_bridge.solving.second_opinion import QUICK_SEARCH, overturns, second_opinion
from solver_bridge.solving.starting import starting_values
from solver_bridge.solving.timed_solver import Solver
from solver_bridge.verification import rounding_notes


@checked
def solve(
    model: Model,
    *,
    solver: str = "highs",
    relax: bool = False,
    time_limit: float | None = None,
    gap: float | str = 0.0,
    options: Mapping[str, OptionValue] | None = None,
    ranging: bool = False,
    start: Solution | str | os.PathLike[str] | None = None,
) -> Solution:
    """Solve to proven optimality, or to within `time_limit` seconds or a `gap` of 0.01 or "1%".

    A plan that is returned has passed `verify`. `options` go to the solver under its own names.
    Ctrl-C returns the best plan so far, with `interrupted` set. The duals of a model with integers
    are those of its LP with them fixed. `start` is an earlier solution or its file, to begin the
    search from. It is matched by family and subscripts, so the model may have changed.
    """
    solver = solver.lower()
    if solver not in SOLVERS:
        hint = did_you_mean(solver, SOLVERS, f"choose one of: {', '.join(SOLVERS)}")
        raise MpsgenError(f'there is no solver "{solver}"', hint=hint)
    if time_limit is not None and not 0 <= time_limit < np.inf:
        raise MpsgenError(f"the time limit must be a number of seconds, not {time_limit}")
    seconds = None if time_limit is None else float(time_limit)
    request = Request(seconds, _share(gap), dict(options or {}), ranging=ranging)
    posed = relaxation(model) if relax else model
    require_features(posed, solver)
    values, notes = (None, ()) if start is None else starting_values(posed, start, solver)
    solution = _solved(posed, Solver(solver, request), values).noting(*notes)
    if solution.values is not None and len(solution.values) > len(model.columns):
        solution = _without_our_columns(posed, solution)
    solution = with_duals(posed, solution, ranging=ranging)
    if solution.status == "feasible" and solution.gap is not None:
        note = f"No plan is better than {solution.bound:.12g}, a gap of {100 * solution.gap:.3g}%."
        solution = replace(solution, notes=(*solution.notes[:1], note, *solution.notes[1:]))
    if posed is not model:
        solution = replace(solution, relaxed=True).noting("Integrality was relaxed.")
    return replace(solution, model=model).noting(*rounding_notes(posed, solution))


def _share(gap: float | str) -> float:
    text = str(gap).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = np.nan
    if not 0 <= share < np.inf:
        raise MpsgenError(f"the gap must be 0 or more, not {gap}", hint='0.01 is "1%"')
    return share


def _solved(model: Model, solver: Solver, start: Floats | None) -> Solution:
    search = Search(without_semicontinuity(model), model, solver)
    if solver.name == "highs":
        require_solvable(model)
        return search.run(start)
    from solver_bridge.solvers.process import in_own_names

    try:
        claim = search.run(start)
    except MpsgenError as refusal:
        raise in_own_names(refusal, model) from None
    return _after_second_opinion(model, solver, claim)


def _after_second_opinion(model: Model, solver: Solver, claim: Solution) -> Solution:
    """Big-M rows can make a solver prune the optimum, and an option can reverse the sense."""
    failed = claim.reason == "numerics"
    if claim.interrupted or not (failed or claim.status in ("optimal", "infeasible")):
        return claim
    if failed or has_big_m(model):
        seconds = max(QUICK_SEARCH.time_limit or 0, solver.spent)
        request = solver.request._replace(time_limit=seconds, options={})
    elif solver.request.options and claim.values is not None and is_discrete(model):
        request = QUICK_SEARCH._replace(ranging=solver.request.ranging)
    else:
        return claim
    if solver.left is not None:
        request = request._replace(time_limit=min(solver.left, request.time_limit or 0))
    rival = second_opinion(model, request)
    if rival is None:
        return claim
    if failed and rival.status in ("optimal", "infeasible"):
        return rival.noting(f"HiGHS settled what {solver.name} could not. {claim.notes[0]}")
    if not overturns(without_semicontinuity(model), rival, claim):
        return replace(claim, interrupted=rival.interrupted)
    said = "no plan" if claim.objective is None else f"nothing better than {claim.objective:.12g}"
    note = f"This answer is from HiGHS, since {solver.name} wrongly found {said}."
    return (
        rival.noting(note)
        if rival.status != "feasible"
        else replace(rival, notes=(note, *rival.notes[1:]))
    )


def _without_our_columns(model: Model, solution: Solution) -> Solution:
    """Those that stood for semicontinuity. The duals are found again without them."""
    assert solution.values is not None
    values = solution.values[: len(model.columns)]
    unpriced = replace(solution, duals=None, reduced_costs=None, cost_ranges=None, rhs_ranges=None)
    notes = tuple(note for note in solution.notes if note != FROM_FIXED_LP)
    return replace(unpriced, values=values, priced=False, notes=notes)
