"""What is called optimal is proven so. Each expected value is worked out by hand."""

import signal
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import mpsgen
import reportgen
from mpsgen import MpsgenError
from solver_bridge import Solution, read_solution, solve, verify
from solver_bridge.solvers import highs
from tests.solver_bridge.models import FIXED_CHARGE, WORKSHOP, load, need_solver
from tests.support import ROOT, posix_only

DATA = ROOT / "tests" / "data" / "optimality"
QUADRATIC_SOLVERS = [None, "highs", "scip", "gurobi", "cplex", "xpress"]


def solved(name, solver=None, **options):
    need_solver(solver)
    return solve(mpsgen.load(DATA / name), solver=solver, **options)


def test_small_costs(solver):
    assert solved("millions.deck", solver).objective == approx(2.5)


@pytest.mark.parametrize(
    ("name", "objective", "dual"),
    [
        ("meters.deck", 1.5, None),
        ("kw2.deck", 10400, 0.0216),
        ("watts.deck", 10400, 21.6e-6),
        ("money.deck", 80, 0.0016),
        ("dispatch.deck", 1775000, 0.05),
        ("small.deck", -2.5e9, 0),
        ("many.deck", 14997**2 / 5000, None),
        ("long.deck", 0, 0),
    ],
)
def test_a_convex_qp_is_solved_and_proven(name, objective, dual):
    solution = solved(name)
    assert (solution.status, solution.solver, solution.proven) == ("optimal", "clarabel", True)
    assert [solution.objective, solution.bound] == approx([objective] * 2, rel=1e-7, abs=1e-8)
    assert dual is None or solution.duals[0] == approx(dual, rel=1e-7, abs=1e-10)


@pytest.mark.parametrize("solver", QUADRATIC_SOLVERS)
def test_no_solver_ends_in_a_cycle(solver):
    solution = solved("risk.deck", solver, time_limit=20)
    assert (solution.status, solution.objective) == ("optimal", approx(0.00092206, abs=1e-8))


@pytest.mark.parametrize("solver", QUADRATIC_SOLVERS)
def test_an_unbounded_qp(solver):
    assert solved("unb.deck", solver).status == "unbounded"


def test_a_line_through_calendar_years():
    solution = solved("trend.deck")
    assert (solution.status, solution.value("b")) == ("optimal", approx(30000, rel=1e-8))


def test_a_fit_over_the_hours_of_a_year():
    deck = """
        param seen[t in 1..8760] = 500 + (t * 37) % 101
        var x[t in 1..8760] free
        minimize miss: (sum((x[t] - seen[t]) ^ 2 for t in 1..8760)
            + 50 * sum((x[t] - x[t + 1]) ^ 2 for t in 1..8759))
    """
    solution = solve(mpsgen.compile(text=deck))
    assert solution.status == "optimal"
    x, seen = solution.values, 500 + np.arange(1, 8761) * 37 % 101
    steps = np.diff(x, prepend=x[0], append=x[-1])
    assert x - seen == approx(50 * np.diff(steps), abs=1e-6)  # the normal equations


def test_a_saddle_is_refused_whatever_stands_beside_it():
    with pytest.raises(MpsgenError, match="not convex"):
        solved("saddle.deck")


def test_the_duals_of_an_integer_qp():
    solution = solved("commit.deck", "scip")
    assert (solution.objective, solution.dual("D")) == (approx(16800), approx(0.07))


def test_the_report_of_an_exact_qp_solution_has_its_price():
    model = mpsgen.load(DATA / "dispatch.deck")
    solution = reportgen.build(model, read_solution(DATA / "best.csv", model)).solution
    assert (solution.status, solution.dual("DEMAND")) == ("optimal", approx(0.05))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("solver", ["cplex", "xpress"])
def test_linear_and_quadratic_rows_together(solver):
    solution = solved("disc.lp", solver)
    assert solution.objective == approx(1.927051) and not solution.proven
    assert solution.duals is None or solution.dual("d") == approx(0.27639, abs=1e-3)


@pytest.mark.filterwarnings("ignore")
def test_a_cplex_file_with_both_kinds_of_row():
    model = mpsgen.load(DATA / "disc.lp")
    verification = verify(model, read_solution(DATA / "cplex.sol", model))
    assert verification and "quadratic rows" in verification.optimality_detail


def test_verify_says_whether_optimality_is_proven(tmp_path):
    model = load(tmp_path, WORKSHOP)
    best = solve(model)
    assert verify(model, best).proven and verify(model, best).bound == approx(21)
    assert "optimality proven" in str(verify(model, best))
    worse = replace(best, values=np.array([4.0, 0, 0]), objective=20)
    for doubtful in (worse, replace(best, duals=None), replace(best, duals=best.duals / 2)):
        verification = verify(model, doubtful)
        assert verification and not verification.proven and verification.bound is None
    sites = load(tmp_path, FIXED_CHARGE.format(10))
    assert verify(sites, solve(sites)).optimality == "checked with the integers fixed"


def test_a_wrong_claim_in_small_units_is_not_reported_as_optimal():
    model = mpsgen.load(DATA / "millions.deck")
    values = np.array([5e7, 0, 0, 5e7, 0, 0])
    claim = Solution(status="optimal", solver="cbc", values=values, duals=np.zeros(5))
    report = reportgen.build(model, claim)
    assert (report.solution.status, report.solution.duals) == ("feasible", None)
    assert "not proven" in str(report) and "reaches 2.5" in str(report)


def test_what_cannot_be_proven_is_only_feasible(tmp_path, monkeypatch):
    def careless(model, request):
        values = np.clip(0, model.column_lower, model.column_upper)
        values[0] = model.row_upper[0] / model.coefficients[0]
        return Solution(status="optimal", solver="highs", values=values, duals=np.zeros(2))

    monkeypatch.setattr(highs, "solve", careless)
    model = load(tmp_path, WORKSHOP)
    own = solve(model, repair=False, ranging=True)
    assert (own.status, own.reason, own.objective) == ("feasible", "numerics", 20)
    assert (own.duals, own.cost_ranges, own.bound) == (None, None, None)
    repaired = solve(model)
    assert (repaired.status, repaired.solver) == ("optimal", "clarabel")
    assert repaired.objective == approx(21)


def test_without_repair_a_leak_is_labelled_and_not_mended(tmp_path, cli):
    load(tmp_path, FIXED_CHARGE.format(1e7))
    outcome = cli("solve", tmp_path / "model.deck", "--no-repair", "--json")
    assert (outcome.status, outcome.json["status"]) == (1, "unknown")
    assert outcome.json["objective"] < 11 and "LINK" in outcome.json["notes"][0]


def test_without_repair_no_other_solver_runs(tmp_path, monkeypatch, solver):
    if solver != "highs":
        monkeypatch.delattr(highs, "solve")
    assert solve(load(tmp_path, WORKSHOP), solver=solver, repair=False).objective == approx(21)
    sites = load(tmp_path, FIXED_CHARGE.format(10))
    assert solve(sites, solver=solver, repair=False).objective == approx(910)


def test_a_mips_ranges_and_reduced_costs_say_that_the_integers_are_fixed(tmp_path, cli):
    text = cli("run", DATA / "sites.deck", "--ranging", "-o", tmp_path).out
    text = " ".join(text.split())
    assert "lowest and highest, with the integers held fixed." in text
    assert "Reduced costs are with the integers held fixed." in text
    assert "integers held fixed" in cli("solve", DATA / "sites.deck", "--ranging").out


def test_a_program_that_ignores_its_time_limit_is_stopped():
    assert solved("gap.mod", "glpk", time_limit=1).status in ("limit", "infeasible")


@pytest.mark.parametrize("log", ["output_flag=true", "log_file=highs.log"])
def test_no_log_reaches_standard_output(log, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = ["--option", "solver=pdlp", "--option", log]
    assert cli("solve", DATA / "mix.mod", *options, "--json").json["status"] == "optimal"


@posix_only("Ctrl-C for a child")
def test_ctrl_c_stops_the_quadratic_solver_of_highs():
    command = [sys.executable, "-m", "mpsgen_cli", "solve", DATA / "long.deck", "--solver", "highs"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        time.sleep(3)
        child.send_signal(signal.SIGINT)
        try:
            printed = child.communicate(timeout=30)[0]
        finally:
            child.kill()
    assert child.returncode == 130 or b"interrupted" in printed
