"""Reformulations against every plan of small random decks, valued by nested loops."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import mpsgen
import solver_bridge
from mpsgen.compiler.reformulation import extremes
from mpsgen.model import algebra
from tests.mpsgen.compiler.generated import text_of
from tests.mpsgen.compiler.generated_nonlinear import NonlinearGenerator
from tests.mpsgen.compiler.naive import BrokenError, NaivePlan
from tests.mpsgen.compiler.plain import keys_of
from tests.support import need_module

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")


def seeds(quick, slow):
    return [range(quick), pytest.param(range(quick, slow), marks=pytest.mark.slow)]


def worth(statements, plan):
    """None for a plan that breaks the deck."""
    with suppress(BrokenError):
        return float(NaivePlan(statements, plan).objective)


def fixed_at(model, plan):
    lower, upper = model.column_lower.copy(), model.column_upper.copy()
    for column, key in enumerate(keys_of(model.columns)):
        if key in plan:
            lower[column] = upper[column] = plan[key]
    return replace(model, column_lower=lower, column_upper=upper)


def assert_solves_to(expected, model, solver, text):
    solution = solver_bridge.solve(model, solver=solver)
    if expected is None:
        assert solution.status == "infeasible", text
        return
    assert solution.objective == pytest.approx(expected, abs=1e-4), text
    true = model.true_values(solution.values) if model.true_values else solution.values
    assert algebra.objective_value(model, true) == pytest.approx(expected, abs=1e-4), text


def assert_exact(generator, statements, deck_file, solver="highs"):
    """The optimum is right, and so are the feasibility and the worth of some other plans."""
    text, plans = text_of(statements), generator.plans()
    worths = [each for plan in plans if (each := worth(statements, plan)) is not None]
    try:
        model = mpsgen.compile(deck_file(text))
    except mpsgen.MpsgenError as error:
        assert not worths, f"{error}\n{text}"
        assert "does not hold" in error.message or "the points run" in error.message, text
        return False
    if generator.integer:
        best = (max if model.maximize else min)(worths, default=None)
        assert_solves_to(best, model, solver, text)
    for plan in generator.random.sample(plans, 3):
        if not generator.integer:
            other = generator.pick(plans)
            plan |= {key: Fraction(plan[key] + other[key], 2) for key in plan if key[0] != "on"}
        assert_solves_to(worth(statements, plan), fixed_at(model, plan), solver, f"{text}{plan}")
    return bool(worths)


@pytest.mark.parametrize("some_seeds", seeds(50, 1000))
def test_any_use_is_exact(some_seeds, deck_file, monkeypatch):
    feasible = 0
    for seed in some_seeds:
        # Every third deck takes its constants as a very large one would.
        monkeypatch.setattr(extremes, "_MOST_COMPARED", 1000 * (seed % 3))
        generator = NonlinearGenerator(random.Random(seed), integer=seed % 4 > 0)
        feasible += assert_exact(generator, generator.deck(), deck_file)
    assert feasible > 0.7 * len(some_seeds)


@pytest.mark.parametrize("seed", range(25))
def test_a_quadratic_objective_has_the_written_value(seed, deck_file):
    generator = NonlinearGenerator(random.Random(seed))
    statements = [each for each in generator.deck(quadratic=True) if each[0] != "row"]
    worths = [(plan, worth(statements, plan)) for plan in generator.plans()[::5]]
    if worths := [(plan, value) for plan, value in worths if value is not None]:
        model = mpsgen.compile(deck_file(text_of(statements)))
    for plan, expected in worths:
        values = np.array([plan.get(key, 99.0) for key in keys_of(model.columns)], float)
        values = model.true_values(values) if model.true_values else values
        assert algebra.objective_value(model, values) == pytest.approx(expected, abs=1e-9)


@pytest.mark.slow
def test_a_quadratic_objective_is_exact(deck_file):
    need_module("pyscipopt")
    for seed in range(60):
        generator = NonlinearGenerator(random.Random(seed))
        assert_exact(generator, generator.deck(quadratic=True), deck_file, "scip")


@pytest.mark.parametrize("some_seeds", seeds(15, 300))
def test_a_convex_use_adds_no_integer_column(some_seeds, deck_file):
    for seed in some_seeds:
        generator = NonlinearGenerator(random.Random(seed))
        statements = generator.convex_deck()
        if assert_exact(generator, statements, deck_file):
            model = mpsgen.compile(deck_file(text_of(statements)))
            assert np.count_nonzero(model.integer) == len(generator.ranges), text_of(statements)
