"""A plan holds with its integers whole, and a status claims only what was shown."""

import functools
import importlib
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import mpsgen
import reportgen
from solver_bridge import Solution, read_solution, solve, verify
from solver_bridge.solvers.traits import traits_of
from solver_bridge.solving import timed_solver
from tests.solver_bridge import enumerated, models
from tests.solver_bridge.models import CASES, FIXED_CHARGE, KNAPSACK, load, need_solver
from tests.support import public_models

QUICK = {"highs": 48, "cbc": 16, "glpk": 16, "lp_solve": 16}
"""How many seeds the default suite tries. The others start a Python each time, and get four."""


@functools.cache
def answer(seed):
    return enumerated.problem(seed).answer()


def assert_agrees_with_enumeration(folder, solver, seeds):
    for seed in seeds:
        model, (status, best) = load(folder, enumerated.problem(seed).deck()), answer(seed)
        solution = solve(model, solver=solver, time_limit=60)
        assert solution.status == status, seed
        if best is None:
            assert solution.values is None
            continue
        assert solution.objective == approx(best, abs=1e-4), seed
        whole, made = solution.values[model.integer], enumerated.problem(seed)
        assert (whole == np.round(whole)).all(), seed
        assert (made.rows @ solution.values <= made.limits + 1e-5).all(), seed


def test_every_solver_agrees_with_enumeration(solver, tmp_path):
    assert_agrees_with_enumeration(tmp_path, solver, range(QUICK.get(solver, 4)))


def test_the_quick_seeds_hold_every_status():
    assert {answer(seed)[0] for seed in range(48)} == {"optimal", "infeasible", "unbounded"}


@pytest.mark.slow
def test_every_solver_agrees_with_enumeration_at_length(solver, tmp_path):
    assert_agrees_with_enumeration(tmp_path, solver, range(48, 48 + 12 * QUICK.get(solver, 4)))


@pytest.mark.parametrize("big", [1e7, 1e8, 1e9])
@pytest.mark.parametrize("name", list(QUICK))
def test_a_fixed_charge_is_paid(tmp_path, name, big):
    need_solver(name)
    solution = solve(load(tmp_path, FIXED_CHARGE.format(big)), solver=name)
    assert (solution.status, solution.solver) == ("optimal", name)
    assert solution.values.tolist() == [0, 5, 0, 1]
    assert solution.dual("NEED") == approx(2)


@pytest.mark.parametrize("name", ["highs", "glpk"])
def test_a_leak_is_branched_on_where_tolerances_do_not_help(tmp_path, monkeypatch, name):
    need_solver(name)
    lax = traits_of(name)._replace(strict_options={})
    monkeypatch.setattr(f"solver_bridge.solvers.{name}.TRAITS", lax)
    monkeypatch.setattr(timed_solver, "magnified", lambda model: model)
    solution = solve(load(tmp_path, FIXED_CHARGE.format(1e7)), solver=name)
    assert (solution.status, solution.solver, solution.objective) == ("optimal", name, 910)


@pytest.mark.parametrize("name", list(QUICK))
def test_a_leak_beside_semicontinuous_columns(tmp_path, name):
    need_solver(name)
    deck = FIXED_CHARGE.format(1e8).replace(
        "var x[i in 1..2]", "var x[i in 1..2] semicontinuous >= 6"
    )
    model = load(tmp_path, deck)
    solution = solve(model, solver=name, ranging=True, start=solve(model))
    assert (solution.status, solution.objective) == ("optimal", approx(900 + 2 * 6))
    assert len(solution.values) == len(solution.reduced_costs) == len(solution.cost_ranges[0]) == 4


@pytest.mark.parametrize("name", list(QUICK))
def test_a_leak_does_not_hide_in_a_large_rows_allowance(tmp_path, name):
    need_solver(name)
    deck = "var n integer <= 1000\nvar x\nminimize z: 500 * n + x\n"
    model = load(tmp_path, deck + "row L: x <= 1e8 * n\nrow N: x >= 1e8 + 5")
    solution = solve(model, solver=name)
    assert (solution.status, solution.value("n")) == ("optimal", 2)


LINKS = {
    "divided": "row LINK[i in 1..2]: x[i] / {0} <= z[i]",
    "whole": "var n[i in 1..2] integer\nrow N[i in 1..2]: x[i] <= n[i]\n"
    "row LINK[i in 1..2]: n[i] / {0} <= z[i]",
    "share": "var y[i in 1..2]\nrow Y[i in 1..2]: y[i] <= z[i]\n"
    "row LINK[i in 1..2]: x[i] <= {0} * y[i]",
    "two steps": "var y[i in 1..2]\nrow Y[i in 1..2]: y[i] <= sqrt({0}) * z[i]\n"
    "row LINK[i in 1..2]: x[i] <= sqrt({0}) * y[i]",
}


def linked(folder, link, big):
    lines = [line for line in FIXED_CHARGE.splitlines() if "LINK" not in line]
    return load(folder, "\n".join([*lines, LINKS[link].format(big)]))


@pytest.mark.parametrize("big", [1e7, 1e9])
@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("name", list(QUICK))
def test_a_fixed_charge_is_paid_however_its_row_is_written(tmp_path, name, link, big):
    need_solver(name)
    solution = solve(linked(tmp_path, link, big), solver=name)
    assert (solution.status, solution.objective) == ("optimal", approx(910))


@pytest.mark.parametrize("link", ["divided", "whole"])
def test_a_big_m_that_divides_earns_no_allowance(tmp_path, link):
    model = linked(tmp_path, link, 1e9)
    values = np.array([0, 5, 0, 0, 0, 5.0])[: len(model.columns)]
    found = verify(model, Solution(status="feasible", solver="", values=values))
    assert [violation.name for violation in found.violations] == ["LINK[2]"]


def test_a_divided_rows_dual_and_range_are_in_its_own_units(tmp_path):
    deck = "var x\nvar z binary\nmaximize v: 3 * x - z\nrow L: x / 1e6 - z <= 0\nrow U: x <= 2e6"
    solution = solve(load(tmp_path, deck), ranging=True)
    assert solution.dual("L") == approx(3e6)
    assert [ends[0] for ends in solution.rhs_ranges] == approx([-1, 1])


@pytest.mark.parametrize("said", ["unbounded", "infeasible", "unknown"])
def test_a_solver_lost_in_tight_tolerances_branches_with_its_usual_ones(
    tmp_path, monkeypatch, said
):
    ask, lost = timed_solver.Solver.ask, Solution(status=said, solver="highs")

    def astray(self, model, strict=False, start=None):
        at_root = (model.column_upper[2:] - model.column_lower[2:] == 1).all()
        return lost if strict and (at_root or said != "infeasible") else ask(self, model)

    monkeypatch.setattr(timed_solver.Solver, "ask", astray)
    solution = solve(load(tmp_path, FIXED_CHARGE.format(1e7)))
    assert (solution.status, solution.objective) == ("optimal", 910)


def answering(monkeypatch, name, **fields):
    """The solver gives this answer to every model with integers."""
    backend = importlib.import_module(f"solver_bridge.solvers.{name}")
    real, said = backend.solve, Solution(solver=name, **fields)
    monkeypatch.setattr(
        backend, "solve", lambda model, asked: said if model.integer.any() else real(model, asked)
    )


@pytest.mark.parametrize(("limit", "status"), [("", "feasible"), ("row ONE: z[2] <= 0", "unknown")])
def test_a_leak_that_stays_is_a_failure_that_names_its_row(
    cli, deck_file, monkeypatch, limit, status
):
    answering(monkeypatch, "highs", status="optimal", objective=10, values=np.array([0, 5, 0, 0.0]))
    outcome = cli("solve", deck_file(FIXED_CHARGE.format(1e7) + limit), "--json")
    assert (outcome.status, outcome.json["status"]) == (1, status)
    assert outcome.json["objective"] == (910 if status == "feasible" else None)
    assert "LINK[2] is 5, above its upper limit 0" in outcome.json["notes"][0]


def test_a_leaking_plan_at_a_limit_is_repaired(tmp_path, monkeypatch):
    leaking = {"objective": 10, "values": np.array([0, 5, 0, 5e-7]), "bound": 5}
    answering(monkeypatch, "highs", status="feasible", reason="time_limit", **leaking)
    solution = solve(load(tmp_path, FIXED_CHARGE.format(1e7)))
    assert (solution.status, solution.objective, solution.bound) == ("feasible", 910, 5)


def test_unbounded_needs_a_ray(tmp_path, monkeypatch):
    answering(monkeypatch, "highs", status="unbounded")
    solution = solve(load(tmp_path, FIXED_CHARGE.format(10)))
    assert (solution.status, solution.reason) == ("unknown", "numerics")


@pytest.mark.parametrize(
    "said",
    [
        {"status": "infeasible"},
        {"status": "optimal", "objective": 1005, "values": np.array([5.0, 0, 1, 0])},
    ],
)
def test_a_claim_about_big_m_rows_gets_a_second_opinion(tmp_path, monkeypatch, said):
    answering(monkeypatch, "cbc", **said)
    solution = solve(load(tmp_path, FIXED_CHARGE.format(1e8)), solver="cbc")
    assert (solution.status, solution.objective, solution.solver) == ("optimal", 910, "highs")
    assert "cbc wrongly found" in " ".join(solution.notes)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("highs", "mip_abs_gap=400"),
        ("cbc", "ratioGap=0.05"),
        ("cbc", "allow=400"),
        ("glpk", "mipgap=0.05"),
        ("lp_solve", "ga=400"),
        ("lp_solve", "gr=0.05"),
        ("scip", "limits/gap=0.05"),
        ("gurobi", "MIPGapAbs=4000"),
        ("xpress", "mipabsstop=4000"),
        ("xpress", "miprelcutoff=0.05"),
        ("cplex", "mip.tolerances.objdifference=400"),
    ],
)
def test_a_gap_by_option_is_not_optimal(name, option):
    need_solver(name)
    solution = solve(mpsgen.compile(KNAPSACK), solver=name, options=dict([option.split("=")]))
    assert (solution.status, solution.reason) == ("feasible", "gap")
    assert solution.objective <= 7715 <= (solution.bound or np.inf)


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("cbc", "cutoff"),
        ("lp_solve", "b"),
        ("cplex", "mip.tolerances.uppercutoff"),
        ("xpress", "mipabscutoff"),
    ],
)
def test_a_cutoff_that_no_plan_meets_is_not_infeasibility(name, option):
    need_solver(name)
    solution = solve(mpsgen.compile(KNAPSACK), solver=name, options={option: -8000})
    assert solution.status == "limit"
    assert option in solution.notes[0]


@pytest.mark.parametrize(("name", "option"), [("cbc", "ratioGap=0"), ("glpk", "mipgap=0")])
def test_other_options_leave_a_proof_standing(name, option):
    need_solver(name)
    solution = solve(mpsgen.compile(KNAPSACK), solver=name, options=dict([option.split("=")]))
    assert (solution.status, solution.objective) == ("optimal", approx(7715))


@pytest.mark.parametrize(
    ("name", "deck", "best"),
    [
        ("glpk", "large_constant", 1e9 + 7451),
        ("lp_solve", "large_constant", 1e9 + 7451),
        ("xpress", "close_costs", 110007126.33),
        ("glpk", "close_costs", 110007126.33),
        ("xpress", "close_costs_smaller", 1107126.33),
    ],
)
def test_defaults_that_prune_are_set_aside(name, deck, best):
    need_solver(name)
    solution = solve(mpsgen.compile(CASES / f"{deck}.deck"), solver=name)
    assert (solution.status, solution.objective) == ("optimal", approx(best, abs=1e-3))


@pytest.mark.parametrize("name", ["glpk", "lp_solve"])
def test_a_large_cost_that_every_plan_pays_hides_nothing(tmp_path, name):
    need_solver(name)
    deck = (CASES / "large_constant.deck").read_text().replace("+ K", "+ K * rent")
    solution = solve(load(tmp_path, deck.replace("var x", "var rent <= 1\nvar x")), solver=name)
    assert (solution.status, solution.objective) == ("optimal", approx(1e9 + 7451, abs=1e-3))


@pytest.mark.parametrize("rest", ["100", "z"])
@pytest.mark.parametrize("gap", [0, 1e-4])
def test_lp_solve_keeps_the_optimum_beside_a_continuous_cost(tmp_path, rest, gap):
    need_solver("lp_solve")
    deck = (
        f"var x[j in 1..3] binary\nvar z <= 100\nmaximize v: 7*x[1] + 4*x[2] + 12*x[3] + {rest}\n"
    )
    model = load(tmp_path, deck + "row K: 2*x[1] + 3*x[2] + 3*x[3] <= 4")
    solution = solve(model, solver="lp_solve", gap=gap)
    assert (solution.objective, solution.solver) == (112, "lp_solve")


SMALL = "var a binary\nvar b binary\nmaximize worth: 5 * a + 4 * b\nrow W: 3 * a + 2 * b <= 4"


@pytest.mark.parametrize(("name", "option"), [("glpk", "max"), ("lp_solve", "max")])
def test_an_option_that_reverses_the_sense_gives_no_false_optimum(tmp_path, name, option):
    need_solver(name)
    solution = solve(load(tmp_path, SMALL), solver=name, options={option: True})
    assert solution.objective == 5 if solution.status == "optimal" else solution.objective > 0


@pytest.mark.parametrize(("a", "status"), [(0, "feasible"), (1, "optimal")])
@pytest.mark.parametrize("deck", [SMALL, SMALL.replace("binary", "<= 1") + "\nrow B: b <= 0"])
@pytest.mark.parametrize("duals", [None, False])
def test_a_file_in_the_opposite_sense_is_not_reported_optimal(tmp_path, deck, a, status, duals):
    model, file = load(tmp_path, deck), tmp_path / "cbc.sol"
    file.write_text(f"Optimal - objective value {5 * a}.00000000\n 0 a {a} 5\n 1 b 0 4\n")
    solution = reportgen.build(model, read_solution(file, model), duals=duals).solution
    assert solution.status == status
    assert ("not optimal" in " ".join(solution.notes)) == (status == "feasible")


@pytest.mark.parametrize(
    ("deck", "values"),
    [
        ("var z <= 123456789\nminimize o: -z\nrow R: z <= 2e8", [123456789]),
        (
            "var x integer\nvar y\nmaximize p: 2 * x + y\nrow A: x <= 1234567\n"
            "row B: 3 * y + x <= 1234567 + 3703705",
            [1234567, 3703705 / 3],
        ),
    ],
)
def test_the_six_digits_of_lp_solve_are_restored(cli, deck_file, tmp_path, deck, values):
    need_solver("lp_solve")
    saved = tmp_path / "plan.sol"
    solved = cli("solve", deck_file(deck), "--solver", "lp_solve", "-o", saved, "--json").json
    assert list(solved["values"].values()) == approx(values, rel=1e-12)
    assert cli("verify", deck_file(deck), saved, "--tolerance", "1e-9").status == 0


def printed(folder, model, objective, heading=""):
    file = folder / "lp_solve.txt"
    lines = "".join(f"{name} {value}\n" for name, value in objective[1].items())
    head = (
        f"{heading}\nValue of objective function: {objective[0]}\n\nActual values of the variables:"
    )
    file.write_text(f"{head}\n{lines}")
    return read_solution(file, model)


def test_a_files_six_digits_are_restored_or_marked(tmp_path):
    deck = (
        "var x\nvar y\nminimize o: -x - y\nrow A: 3 * x + 3 * y <= 1000000\nrow B: 7 * x <= 1000000"
    )
    model, objective = load(tmp_path, deck), "-333333.33333333"
    corner = printed(tmp_path, model, (objective, {"x": 142857, "y": 190476}))
    assert "rounded to 6 significant digits" in str(verify(model, corner))
    exact = reportgen.build(model, corner).solution
    assert exact.values == approx([1e6 / 7, 1e6 / 3 - 1e6 / 7], rel=1e-12)
    assert "rounded" not in " ".join(exact.notes)
    # Nothing tells where a plan in the middle of an edge was.
    between = printed(tmp_path, model, (objective, {"x": 111111, "y": 222222}))
    marked = reportgen.build(model, between).solution
    assert marked.values.tolist() == [111111, 222222]
    assert "rounded to 6 significant digits" in " ".join(marked.notes)


def test_short_values_are_not_called_rounded(tmp_path):
    model = load(tmp_path, models.WORKSHOP)
    plan = replace(solve(model), precision=Solution.precision._replace(digits=6), notes=())
    assert verify(model, plan).notes == ()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["bell5", "blend2", "dcmulti", "egout", "flugpl", "gen", "noswot", "p0548", "pp08a", "vpm2"],
)
def test_a_solvers_own_plan_passes_on_miplib(solver, name):
    model = mpsgen.read(public_models() / "miplib3" / f"{name}.mps.gz")
    found = timed_solver.Solver(solver, timed_solver.Request(3)).ask(model)
    assert found.values is None or verify(model, found).violations == []
