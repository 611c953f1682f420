"""An earlier plan, as a start or as presets."""

import numpy as np
import pytest
from pytest import approx

import mpsgen
from mpsgen import MpsgenError
from solver_bridge import Solution, solve, write_solution
from solver_bridge.solving.timed_solver import Request, Solver
from tests.solver_bridge import models
from tests.solver_bridge.models import load

# Only the plan that the right sides were made from has no miss, and no solver finds it in a hurry.
NEEDLE = """
set ITEMS = {{{}}}
param a[i in 1..6, j in ITEMS] = (7919 * i * i * j + 31 * j ^ 3 + 1009 * i * j * j) % 9973 % 100
var x[j in ITEMS] binary
var miss[i in 1..6]
minimize total: miss[*] + 1
row SPLIT[i in 1..6]:
  sum(a[i, j] * x[j] for j in ITEMS) + miss[i] = sum(a[i, j] for j in 1..50 if j * j % 7 < 2)
"""


def needle(folder, items=range(1, 51)):
    return load(folder, NEEDLE.format(", ".join(map(str, items))))


def best_plan(model):
    values = np.append(np.arange(1, 51) ** 2 % 7 < 2, np.zeros(6))
    return Solution(status="feasible", solver="any", objective=1, values=values, model=model)


def test_a_start_reaches_the_solver_or_it_says_so(solver, tmp_path):
    model = needle(tmp_path)
    if solver in ("glpk", "lp_solve"):
        model = load(tmp_path, models.FIXED_CHARGE.format(10))
        solution = solve(model, solver=solver, start=solve(model))
        assert f"{solver} cannot take a start, so it began afresh." in solution.notes
    else:
        answer = Solver(solver, Request(5)).ask(model, start=best_plan(model).values)
        assert (answer.status, answer.objective) == ("optimal", approx(1))


@pytest.mark.parametrize("saved", [False, True])
def test_a_start_is_matched_by_subscripts(tmp_path, saved):
    start = best_plan(needle(tmp_path))
    if saved:
        write_solution(start, tmp_path / "plan.sol", start.model)
    changed = needle(tmp_path, [77, *range(50, 0, -1)])
    solution = solve(changed, start=tmp_path / "plan.sol" if saved else start, time_limit=5)
    assert (solution.status, solution.objective) == ("optimal", approx(1))
    assert [solution.value("x", j) for j in (1, 2, 6, 7, 77)] == [1, 0, 1, 1, 0]
    assert "The start gave 56 of 57 columns." in solution.notes


def test_a_start_is_the_plan_if_there_is_no_time(tmp_path):
    model = needle(tmp_path)
    assert solve(model, start=best_plan(model), time_limit=0).objective == approx(1)


def test_a_start_that_no_longer_holds_does_no_harm(solver, tmp_path):
    start = solve(load(tmp_path, models.FIXED_CHARGE.format(10)))
    changed = load(tmp_path, models.FIXED_CHARGE.format(10) + "row SHUT: z[2] <= 0")
    solution = solve(changed, solver=solver, start=start)
    assert (solution.status, solution.objective) == ("optimal", approx(1005))


def test_an_lp_takes_a_start(tmp_path):
    start = solve(load(tmp_path, models.WORKSHOP))
    changed = load(tmp_path, models.WORKSHOP.replace("<= 4", "<= 5"))
    assert solve(changed, start=start).objective == approx(21 + 2.5)


def test_a_start_that_is_none_is_refused(tmp_path):
    model = load(tmp_path, models.WORKSHOP)
    for start, words in [
        (Solution(status="infeasible", solver="any"), "holds no solution"),
        (solve(load(tmp_path, "var y <= 1")), "none of the start's columns"),
        (Solution(status="feasible", solver="any", values=np.zeros(2)), "no model to match"),
        (tmp_path / "absent.sol", r"absent\.sol"),
        ([1, 2, 3], "start must be"),
    ]:
        with pytest.raises(MpsgenError, match=words):
            solve(model, start=start)


def test_the_commands_start_from_their_last_plan(cli, deck_file, tmp_path):
    deck, folder = deck_file(models.FIXED_CHARGE.format(10)), tmp_path / "out"
    assert cli("run", deck, "-o", folder, "--save", "txt").status == 0
    plan = folder / "model.sol"
    again = cli("run", deck, "-o", folder, "--save", "txt", "--start", plan)
    assert (again.status, "The start gave 4 of 4 columns." in again.out) == (0, True)
    assert "The start gave 4 of 4" in cli("solve", deck, "--start", plan).out
    assert "is an input" in cli("solve", deck, "--start", plan, "-o", plan).err


@pytest.mark.parametrize(
    ("kind", "given", "taken"),
    [
        ("<= 2/3", 0.666667, 2 / 3),
        ("", -1e-9, 0),
        ("binary", 0.999999, 1),
        ("integer <= 5", 5.000002, 5),
        ("semicontinuous >= 2 <= 3", 1e-8, 0),
        ("<= 2/3", 0.6667, None),
        ("binary", 0.999, None),
        ("integer <= 5000000", 5000001, None),
    ],
)
def test_a_preset_is_taken_as_the_verifier_would(tmp_path, kind, given, taken):
    deck = f"var x[k in 1..2] {kind}\npreset x[1] = {given}\nminimize v: x[*]"
    if taken is None:
        with pytest.raises(MpsgenError, match="the preset x"):
            load(tmp_path, deck)
    else:
        assert solve(load(tmp_path, deck)).value("x", 1) == taken


def test_a_row_of_rounded_presets_holds():
    deck = "var x[k in 1..4]\npreset x[1..3] = {}\nminimize v: x[4]\nrow R: x[1..3] = 2"
    assert len(mpsgen.compile(text=deck.format(0.666667)).rows) == 0
    with pytest.raises(MpsgenError, match="does not hold"):
        mpsgen.compile(text=deck.format(0.6667))
