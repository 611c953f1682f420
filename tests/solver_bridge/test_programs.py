"""Solvers' options, refusals and logs, as a user meets them."""

import importlib.util
import shutil
import sys
from pathlib import Path

import pytest
from pytest import approx

import mpsgen
from mpsgen import MpsgenError
from solver_bridge import solve
from solver_bridge.solvers import child_process, process
from tests.solver_bridge import models
from tests.solver_bridge.models import CASES, KNAPSACK, load, need_solver


@pytest.fixture
def without_packages(monkeypatch):
    find = importlib.util.find_spec
    hidden = ("cplex", "pyscipopt", "gurobipy")
    monkeypatch.setattr(
        importlib.util,
        "find_spec",
        lambda name, *more: None if name in hidden else find(name, *more),
    )


@pytest.fixture
def stand_in(monkeypatch, without_packages):
    """Run this Python text in place of any solver's program."""

    def install(script):
        run = process.Job.run
        monkeypatch.setattr(shutil, "which", lambda name: sys.executable)
        monkeypatch.setattr(
            process.Job, "run", lambda job, _: run(job, [sys.executable, "-c", script])
        )

    return install


@pytest.mark.parametrize(("name", "option"), [("glpk", "log"), ("gurobi", "LogFile")])
def test_a_file_that_an_option_names_is_in_the_users_folder(tmp_path, monkeypatch, name, option):
    need_solver(name)
    model = load(tmp_path, models.WORKSHOP)
    monkeypatch.chdir(tmp_path)
    Path("numpy.py").write_text("raise SystemExit('not the library')")
    solve(model, solver=name, options={option: "my.log"})
    assert "optimal" in Path("my.log").read_text().lower()
    assert {path.name for path in tmp_path.iterdir()} == {"model.deck", "numpy.py", "my.log"}


@pytest.mark.parametrize(("name", "option"), [("scip", "limits/nodes"), ("cbc", "maxNodes")])
def test_another_limit_is_not_called_the_time_limit(tmp_path, name, option):
    need_solver(name)
    solution = solve(load(tmp_path, models.HARD), solver=name, time_limit=100, options={option: 1})
    assert solution.reason == "limit"
    assert "node" in solution.notes[0]


@pytest.mark.parametrize(
    ("name", "file", "best"),
    [
        ("cplex", "ranged_indicator", -27),
        ("cplex", "two_indicators", -4),
        ("cplex", "saddle", -4),
        ("xpress", "saddle", -4),
    ],
)
def test_what_a_solver_would_refuse_is_restated(name, file, best):
    need_solver(name)
    solution = solve(mpsgen.read(CASES / f"{file}.mps"), solver=name)
    assert (solution.status, solution.objective) == ("optimal", approx(best, abs=1e-4))


def test_a_refusal_is_in_the_models_names(tmp_path, stand_in):
    stand_in(
        "lines = [line.split() for line in open('model.mps')]\n"
        "print('Error: Line', lines.index(['L', 'R0']) + 1, 'is bad, as C1 is not convex in OBJ')"
    )
    with pytest.raises(MpsgenError) as refusal:
        solve(load(tmp_path, models.WORKSHOP), solver="glpk")
    assert refusal.value.hint == 'Error: at "L WOOD" is bad, as make[table] is not convex in profit'
    assert refusal.value.line == 4


def test_a_pruned_node_in_the_log_of_cplex_is_no_verdict(stand_in, monkeypatch):
    stand_in("print('     12     3    infeasible\\nMIP - Aborted, no integer solution.')")
    wait = child_process._ends_within

    def interrupted(*arguments):
        wait(*arguments)
        monkeypatch.setattr(child_process, "_ends_within", wait)
        raise KeyboardInterrupt

    monkeypatch.setattr(child_process, "_ends_within", interrupted)
    solution = solve(mpsgen.compile(KNAPSACK), solver="cplex", time_limit=16)
    assert (solution.status, solution.notes) == ("limit", ("The solve was interrupted.",))


def test_the_last_line_of_cplex_is_its_verdict(stand_in):
    ending = "MIP - Time limit exceeded, no integer solution."
    stand_in(f"print('     12     3    infeasible\\n{ending}')")
    assert solve(mpsgen.compile(KNAPSACK), solver="cplex", time_limit=16).status == "limit"


def test_a_false_verdict_of_infeasibility_is_overturned(stand_in, tmp_path):
    stand_in("print('     12     3    infeasible\\nMIP - Integer infeasible.')")
    solution = solve(load(tmp_path, models.FIXED_CHARGE.format(10)), solver="cplex")
    assert (solution.status, round(solution.objective)) == ("optimal", 910)
    assert "This answer is from HiGHS, since cplex wrongly found no solution." in solution.notes


def test_scip_gets_no_line_that_old_versions_take_for_fixed_format(tmp_path):
    model = load(tmp_path, "var x <= 4\nvar y\nminimize c: x + y\nrow r: x + y >= 1")
    with process.job_for("scip", model, process.Request()) as job:
        entries = [line for line in Path(job.model_file).read_text().splitlines() if " C0" in line]
    assert len(entries) >= 3 and min(map(len, entries)) > 14


@pytest.mark.skipif(not shutil.which("scip"), reason="the program scip is not on PATH")
def test_the_scip_program(tmp_path, without_packages):
    model = mpsgen.compile(KNAPSACK)
    for option, words in [("limits/nodes=abc", 'cannot be "abc"'), ("foo=1", 'no option "foo"')]:
        with pytest.raises(MpsgenError, match=words):
            solve(model, solver="scip", options=dict([option.split("=")]))
    best = solve(model, solver="scip", options={"limits/nodes": "1e6", "lp/presolving": False})
    assert (best.status, best.objective, best.bound) == ("optimal", approx(7715), approx(7715))
    short = solve(model, solver="scip", options={"limits/gap": 0.05}, start=best)
    assert (short.reason, short.objective) == ("gap", approx(7715))
    assert 7715 < short.bound <= 1.05 * 7715


@pytest.mark.parametrize(
    "wrong",
    [
        {"gap": "lots"},
        {"gap": "-1%"},
        {"gap": float("nan")},
        {"time_limit": "5"},
        {"solver": 3},
        {"options": ["a=1"]},
        {"gapp": 1},
    ],
)
def test_a_wrong_argument_is_our_error(wrong):
    with pytest.raises(MpsgenError, match=next(iter(wrong))):
        solve(mpsgen.compile(KNAPSACK), **wrong)


def test_a_gap_may_be_a_percentage(tmp_path):
    solution = solve(load(tmp_path, models.HARD), gap="99.99%")
    assert solution.reason == "gap" and 0 < solution.gap <= 0.9999
