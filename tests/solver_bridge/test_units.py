"""The same status, optimum and duals in any units, from every solver."""

import numpy as np
import pytest

import mpsgen
from solver_bridge import read_solution, solve, verify
from solver_bridge.solvers import QUADRATIC, SOLVERS
from tests.solver_bridge.models import PROGRAMS, load
from tests.solver_bridge.planted import planted
from tests.support import OCPEPS, ROOT

KINDS = ["lp", "qp", "mip"]


def assert_right(case, solution, seed):
    assert solution.status == "optimal", (seed, solution.notes)
    assert abs(solution.objective - case.optimum) <= 1e-6 * case.size, seed
    assert verify(case.model, solution), seed
    if case.duals is not None:
        assert (np.abs(solution.duals - case.duals) / case.dual_units).max() < 1e-4, seed
        assert solution.proven and abs(solution.bound - case.optimum) <= 1e-6 * case.size, seed


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_solver_is_right_in_any_units(kind):
    for seed in range(300):
        case = planted(kind, seed)
        assert_right(case, solve(case.model), seed)


@pytest.mark.parametrize("kind", KINDS)
def test_every_solver_is_right_in_any_units_or_claims_no_proof(kind, solver):
    if kind == "qp" and QUADRATIC not in SOLVERS[solver]:
        with pytest.raises(mpsgen.MpsgenError, match="cannot take a quadratic"):
            solve(planted(kind, 0).model, solver=solver)
        return
    proven = 0
    for seed in range(20 if solver in ("highs", *PROGRAMS) else 4):
        case = planted(kind, seed)
        solution = solve(case.model, solver=solver)
        if solution.status in ("feasible", "unknown"):
            assert solution.reason == "numerics" and solution.duals is None
        else:
            assert_right(case, solution, seed)
            proven += 1
    assert proven


def test_check_names_the_family_whose_units_mislead():
    def messages(deck):
        return [found.message for found in mpsgen.check(deck) if found.kind == "misleading_units"]

    (message,) = messages(ROOT / "tests/data/optimality/millions.deck")
    assert "the costs of send are about 6e-08" in message
    (message,) = messages(ROOT / "tests/data/optimality/small.deck")
    assert "the quadratic terms of a are about 1e-10" in message
    assert not messages(OCPEPS)


def test_ranges_come_back_in_the_users_units(tmp_path):
    # In whole units, chairs may earn from 4/3 to 4, and the dual of 2.5 holds from 2 to 6.
    deck = """
        var chair
        var table
        maximize profit: 3e-9 * chair + 4e-9 * table
        row WOOD: 1e7 * chair + 1e7 * table <= 4e7
        row LABOUR: chair + 3 * table <= 6
    """
    solution = solve(load(tmp_path, deck), ranging=True)
    assert solution.dual("WOOD") * 1e16 == pytest.approx(2.5)
    assert [ends[0] * 1e9 for ends in solution.cost_ranges] == pytest.approx([4 / 3, 4])
    assert [ends[0] for ends in solution.rhs_ranges] == pytest.approx([2e7, 6e7])


def test_tiny_units_hide_neither_infeasibility_nor_a_ray(tmp_path):
    crossed = "var x\nminimize z: x\nrow A: 1e-9 * x >= 2e-9\nrow B: 1e-9 * x <= 1e-9"
    assert solve(load(tmp_path, crossed)).status == "infeasible"
    endless = "var x\nvar y\nminimize z: x - 1e-9 * y\nrow A: x + y >= 1"
    assert solve(load(tmp_path, endless)).status == "unbounded"


def test_noise_in_a_right_side_costs_no_proof(tmp_path):
    deck = """
        var x[i in 1..3]
        minimize z: x[1] + 2 * x[2] + 3 * x[3]
        row A: x[*] >= 5
        row B: x[2] + x[3] <= 0.3 - 0.2 - 0.1
    """
    solution = solve(load(tmp_path, deck))
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(5))


def test_a_tiny_semicontinuous_value_keeps_its_dual():
    text = "var x semicontinuous >= 6e-8 <= 1e-5\nminimize c: 7e7 * x\nrow R: 1e7 * x >= 2"
    solution = solve(mpsgen.compile(text=text))
    assert (solution.objective, solution.dual("R")) == pytest.approx((14, 7))


def test_rounding_noise_around_zero_is_no_negated_objective(tmp_path):
    text = "var x >= 1\nvar y >= 1\nvar z <= 1\nminimize c: 0.1 * x + 0.2 * y - 0.3 * z"
    (file := tmp_path / "cbc.sol").write_text(
        "Optimal - objective value -1e-17\n0 x 1 0.1\n1 y 1 0.2\n2 z 1 -0.3\n"
    )
    solution = read_solution(file, mpsgen.compile(text=text))
    assert not any("other sign" in note for note in solution.notes)
    assert solution.reduced_cost("x") == 0.1
