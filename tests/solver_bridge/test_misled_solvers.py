"""Small models that a solver gets wrong when left to itself. Each answer is worked out by hand."""

import pytest
from pytest import approx

from solver_bridge import solve
from tests.solver_bridge.models import load, need_solver

MODELS = {
    # x = 0 needs y >= 0.8 and allows y = 2, for 9 - 3 thousandths. x = 1 allows only y = 1.
    "small costs beside large coefficients": """
        var x binary
        var y integer >= 1 <= 2
        minimize cost: 0.009 + 0.0011 * x - 0.0015 * y
        row R: 12000 * x + 18000 * y <= 36000
    """,
    # x cannot reach 7e-6, so it is 0, and then y = 5e-4.
    "a semicontinuous column near the tolerance": """
        var x semicontinuous >= 7e-6
        var y semicontinuous >= 5e-4
        var z integer >= 1 <= 1
        maximize gain: 6 * y - 400 * x
        row CAP: 280 * x <= 0.000224
        row MIX: 0.4 * y - 80 * x - 0.0009 * z = -0.0007
    """,
    # Nothing stops x.
    "a semicontinuous column in tiny units": """
        var x semicontinuous >= 3e-9
        var a integer >= -1 <= 2
        var b integer >= -4 <= -2
        minimize cost: a + b - x
        row R: 7 <= -2 * a - 3 * b <= 9
    """,
    # x cannot fall short of 2e-7, which is far more than its lower bound.
    "a semicontinuous column below the tolerance": """
        var x semicontinuous >= 6e-8
        var y
        minimize cost: 7e7 * x + y
        row NEED: 1e7 * x >= 2
    """,
    # Nothing stops x and y from rising together.
    "1e30 for no bound": """
        var x
        var y integer
        maximize gain: x
        row LINK: x <= y
        row CAP: x + y <= 1e30
    """,
    # x goes to its bound, and beside that the other terms are lost in rounding.
    "a bound that scaling takes past 1e20": """
        var x <= 1e15
        var w >= 1e-7
        var y integer <= 3
        maximize gain: 1e7 * (x - w) + y
        row GAP: x - w >= 1e-7
        row NEED: w + 1e-7 * y >= 2e-7
    """,
}


@pytest.mark.parametrize(
    ("name", "solver", "status", "objective"),
    [
        ("small costs beside large coefficients", "glpk", "optimal", 0.006),
        ("a semicontinuous column near the tolerance", "glpk", "optimal", 0.003),
        ("a semicontinuous column near the tolerance", "highs", "optimal", 0.003),
        ("a semicontinuous column in tiny units", "highs", "unbounded", None),
        ("a semicontinuous column below the tolerance", "highs", "optimal", 14),
        ("a bound that scaling takes past 1e20", "highs", "optimal", 1e22),
        ("1e30 for no bound", "highs", "unbounded", None),
        ("1e30 for no bound", "glpk", "unbounded", None),
    ],
)
def test_the_answer_is_right(tmp_path, name, solver, status, objective):
    need_solver(solver)
    solution = solve(load(tmp_path, MODELS[name]), solver=solver)
    assert (solution.status, solution.objective) == (status, approx(objective))
