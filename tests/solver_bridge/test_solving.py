import _thread
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import mpsgen
from mpsgen import MpsgenError
from mpsgen.progress import listening
from solver_bridge import read_solution, solve, verify
from solver_bridge.solving import with_duals
from tests.solver_bridge import models
from tests.solver_bridge.models import SAMPLES, load, need_solver
from tests.support import OCPEPS, posix_only

UNBOUNDED = "var x integer\nvar y\nmaximize z: x + y\nrow R: x - y <= 1.5"
# Its relaxation is unbounded, but no whole k fits.
EITHER = "var k integer <= 9\nvar y\nmaximize z: y\nrow R: 0.2 <= 3 * k <= 0.8\nrow S: y >= k"


def test_signs_are_the_models_own(solver, tmp_path):
    solution = solve(load(tmp_path, models.WORKSHOP), solver=solver, time_limit=30)
    assert (solution.status, solution.objective) == ("optimal", approx(21))
    assert solution.values == approx([3, 1, 0])
    assert solution.duals == approx([2.5, 0.5])
    assert solution.reduced_costs == approx([0, 0, -1.5])
    assert not any("do not fit" in note for note in solution.notes)


def test_a_mip_has_the_duals_of_its_fixed_lp(solver):
    solution = solve(mpsgen.read(SAMPLES / "mip.mps"), solver=solver)
    assert (solution.status, solution.objective) == ("optimal", approx(-1225.9003333333))
    assert solution.dual("BALANCE1") == approx(1 / 3)
    assert solution.reduced_cost("BIN00001") == approx(-5)


@pytest.mark.parametrize(("deck", "status"), [(UNBOUNDED, "unbounded"), (EITHER, "infeasible")])
def test_infeasible_is_told_from_unbounded(solver, tmp_path, deck, status):
    solution = solve(load(tmp_path, deck), solver=solver, time_limit=20)
    assert (solution.status, solution.values) == (status, None)


def test_a_bad_option_is_an_error(solver, tmp_path):
    with pytest.raises(MpsgenError, match="option"):
        solve(load(tmp_path, models.WORKSHOP), solver=solver, options={"zzz": "1"})


@pytest.mark.parametrize("option", ["time_limit=fast", "presolve=maybe", "threads=1.5"])
def test_a_bad_value_for_highs_is_an_error(tmp_path, option):
    with pytest.raises(MpsgenError, match="cannot be"):
        solve(load(tmp_path, models.WORKSHOP), options=dict([option.split("=")]))


def test_a_time_limit_keeps_the_best_plan(solver, tmp_path):
    model = load(tmp_path, models.HARD)
    solution = solve(model, solver=solver, time_limit=1)
    assert solution.notes[0] == "The time limit was reached."
    assert (solution.status, solution.reason) == ("feasible", "time_limit")
    assert verify(model, solution).feasible


def test_ctrl_c_keeps_the_incumbent(tmp_path):
    class Impatient:
        """Presses Ctrl-C once the progress line shows a plan."""

        def begin(self, stage):
            threading.Thread(target=self.watch, args=[stage], daemon=True).start()

        def watch(self, stage):
            while stage.done == 0 and ": incumbent" not in stage.detail:
                time.sleep(0.01)
            if stage.done == 0:
                _thread.interrupt_main()

        def end(self, stage):
            stage.done = 1

    model = load(tmp_path, models.HARD)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with listening(Impatient()):
            solution = solve(model, time_limit=60)
    finally:
        signal.signal(signal.SIGINT, before)
    assert (solution.status, solution.interrupted) == ("feasible", True)
    assert verify(model, solution).feasible


def test_a_limit_without_a_plan(tmp_path):
    solution = solve(load(tmp_path, models.HARD), time_limit=0)
    assert (solution.status, solution.values) == ("limit", None)


def test_a_plan_within_a_gap_is_not_called_optimal(tmp_path):
    solution = solve(load(tmp_path, models.HARD), gap=0.9999)
    assert solution.status == "feasible"
    assert 0 < solution.gap <= 0.9999


@pytest.mark.parametrize(
    ("text", "objective", "takers"),
    [
        (models.ORDERED_SET, -6, ["cbc", "scip", *models.COMMERCIAL]),
        (models.INDICATOR, -10, ["scip", *models.COMMERCIAL]),
        (models.QUADRATIC, -12, ["highs", "scip", *models.COMMERCIAL]),
    ],
    ids=["sos", "indicator", "quadratic"],
)
def test_an_extension_is_obeyed_or_refused(solver, tmp_path, text, objective, takers):
    model = load(tmp_path, text)
    if solver in takers:
        solution = solve(model, solver=solver)
        assert solution.objective == approx(objective, abs=1e-4)
        assert verify(model, solution).feasible
    else:
        with pytest.raises(MpsgenError, match=r"cannot take .*(PICK|LIM|COST)"):
            solve(model, solver=solver)


@pytest.mark.parametrize(("need", "best"), [(0, 0), (1, 5), (7.5, 7.5), (3e6, 3e6)])
@pytest.mark.parametrize("sign", [1, -1])
def test_semicontinuous_needs_no_upper_bound(tmp_path, need, best, sign):
    bounds = ">= 5" if sign > 0 else ">= -inf <= -5"
    deck = f"var x semicontinuous {bounds}\nminimize z: {sign} * x\nrow R: {sign} * x >= {need}"
    assert solve(load(tmp_path, deck)).values == approx([sign * best])


def test_small_coefficients_are_kept_or_refused_by_name(tmp_path):
    deck = "var x <= 1e15\nvar y >= 1 <= 1\nmaximize z: x\nrow R: {} * x + y <= 2"
    assert solve(load(tmp_path, deck.format(1e-10))).objective == approx(1e10)
    for size in (1e-13, 1e16):  # beyond HiGHS's range, but not in other units
        assert solve(load(tmp_path, deck.format(size))).objective * size == approx(1)
    crossed = "var x\nvar y\nmaximize z: x + y\nrow R: 1e40 * x + y <= 2\nrow S: x + 1e40 * y <= 2"
    with pytest.raises(MpsgenError, match="coefficient of x in R"):
        solve(load(tmp_path, crossed))


def test_highs_is_not_given_a_saddle(tmp_path):
    with pytest.raises(MpsgenError, match="not convex"):
        solve(load(tmp_path, models.QUADRATIC.replace("X Y 1", "X Y 5")))


def test_no_rows_and_no_columns(tmp_path):
    assert solve(load(tmp_path, "var x <= 4\nmaximize z: 2 * x"), ranging=True).objective == 8
    empty = "NAME E FREE\nROWS\n N COST\n {} R\nCOLUMNS\nRHS\n RHS R 1 COST -3\nENDATA\n"
    assert solve(load(tmp_path, empty.format("L"))).objective == 3
    assert solve(load(tmp_path, empty.format("G"))).status == "infeasible"


def test_a_solve_leaves_no_solver_behind(tmp_path):
    def count():
        gc.collect()
        return sum(type(each).__name__ == "Highs" for each in gc.get_objects())

    model, before = load(tmp_path, models.WORKSHOP), count()
    assert solve(model).status == "optimal"
    assert count() == before


def test_lp_solve_takes_a_model_that_is_only_a_constant(tmp_path):
    need_solver("lp_solve")
    model = load(tmp_path, "var x\npreset x = 2\nminimize z: x + 1")
    assert solve(model, solver="lp_solve").objective == 3


def test_relaxing(tmp_path):
    model = load(tmp_path, "var k integer\nmaximize z: k\nrow R: 2 * k <= 5")
    relaxed = solve(model, relax=True)
    assert (solve(model).objective, relaxed.objective) == (2, 2.5)
    assert verify(model, relaxed).feasible
    assert not verify(model, replace(relaxed, relaxed=False)).feasible


def test_ranges(tmp_path):
    model = load(tmp_path, models.WORKSHOP + 'row SPARE: make["table"] <= 7')
    solution = solve(model, ranging=True)
    # By hand: chairs are (3 WOOD - LABOUR) / 2 and tables (LABOUR - WOOD) / 2, neither negative.
    assert np.transpose(solution.rhs_ranges) == approx(np.array([[2, 6], [4, 12], [1, np.inf]]))
    costs = np.array([[2, 4], [3, 7], [-np.inf, 2.5]])
    assert np.transpose(solution.cost_ranges) == approx(costs)


def test_numbers_by_name(tmp_path):
    solution = solve(load(tmp_path, models.WORKSHOP))
    assert solution.value("make", "chair") == solution.value("make[chair]") == approx(3)
    assert solution.value("make(table)") == approx(1)
    with pytest.raises(MpsgenError, match='did you mean "WOOD"'):
        solution.dual("WOD")


def test_a_solution_survives_pickling():
    solution = pickle.loads(pickle.dumps(solve(mpsgen.compile(OCPEPS), relax=True)))
    assert solution.objective == approx(2521470.7693)
    assert solution.value("B", 1, 1, 0) == 0


def test_an_lp_stopped_early_is_not_finished_for_its_duals(tmp_path):
    model = load(tmp_path, models.WORKSHOP.replace("1 <= make", "make"))
    options = {"presolve": "off", "simplex_strategy": 4, "simplex_iteration_limit": 1}
    solution = with_duals(model, solve(model, options=options))
    assert (solution.status, solution.duals) == ("feasible", None)
    assert "not solved to the end" in solution.notes[-1]


def test_a_missing_solver_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MpsgenError, match="apt install coinor-cbc"):
        solve(load(tmp_path, models.WORKSHOP), solver="cbc")


@posix_only("signals between processes")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_child_and_no_files(tmp_path, number):
    load(tmp_path, models.WORKSHOP)
    scratch, marker, program = tmp_path / "scratch", tmp_path / "pid", tmp_path / "glpsol"
    scratch.mkdir()
    program.write_text(
        f"#!/bin/sh\necho $$ > {marker}.new\nmv {marker}.new {marker}\nexec sleep 60\n"
    )
    program.chmod(0o755)
    run = subprocess.Popen(
        [sys.executable, "-m", "mpsgen_cli", "solve", tmp_path / "model.deck", "--solver", "glpk"],
        env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}", "TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not marker.exists() and run.poll() is None:
        time.sleep(0.05)
    time.sleep(0.2)
    run.send_signal(number)
    assert run.wait(30) == (1 if number == signal.SIGINT else 128 + number)
    assert not list(scratch.iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(marker.read_text()), 0)


@pytest.mark.parametrize("option", ["output_flag", "log_to_console"])
def test_the_log_of_highs_stays_off_standard_output(tmp_path, capfd, option):
    solve(load(tmp_path, models.WORKSHOP), options={option: True}, ranging=True)
    printed = capfd.readouterr()
    assert printed.out == ""
    assert "Optimal" in printed.err


@pytest.mark.parametrize(("bound", "best"), [(2.9999995, 3), (2.999995, 2)])
def test_a_deck_and_a_file_round_an_integers_bound_alike(tmp_path, bound, best):
    deck = f"var n integer <= {bound}\nminimize v: -n"
    mps = f"NAME F FREE\nROWS\n N v\nCOLUMNS\n n v -1\nBOUNDS\n UI B n {bound}\nENDATA\n"
    assert [solve(load(tmp_path, text)).objective for text in (deck, mps)] == [-best, -best]


def test_results_print_as_the_command_does(cli, deck_file, tmp_path):
    deck, saved = deck_file(models.WORKSHOP), tmp_path / "plan.sol"
    solved = cli("solve", deck, "-o", saved).out
    model = mpsgen.compile(deck)
    assert f"{solve(model)}\n" == solved and "make[chair]      3" in solved
    assert solve(model).to_dict() == cli("solve", deck, "--json").json
    verification = verify(model, read_solution(saved, model))
    assert f"{verification}\n" == cli("verify", deck, saved).out
    assert verification.to_dict() == cli("verify", deck, saved, "--json").json
