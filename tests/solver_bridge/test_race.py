"""The race of LP methods. No test depends on which is faster: each holds one method back."""

import threading

import pytest

import mpsgen
import solver_bridge
from mpsgen.cores import available_cores, using_at_most
from solver_bridge.solvers import highs_race, highs_thread, running_threads
from solver_bridge.solvers.highs_progress import Progress

DECK = """
set T = 1..3000
param price = 1
param money = 1
var spare <= 1
param cost[t in T] = 20 + price * 9 * sin(t / 7) + cos(t)
var make[t in T] <= 40
var stock[t in T] <= 100
maximize profit: money * (spare - sum(cost[t] * make[t] + 0.1 * stock[t] for t in T))
row BALANCE[t in T]: stock[prevw(t)] + make[t] - stock[t] == 25 + 10 * sin(t / 3)
row RAMP[t in T if t > 1]: make[t] - make[t - 1] <= 9
"""


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("race") / "stock.deck"
    path.write_text(DECK)
    return mpsgen.prepare(path)


def optimum(model):
    return pytest.approx(solver_bridge.solve(model, solver="clarabel").objective, rel=1e-8)


@pytest.fixture
def runs(monkeypatch):
    """The method of each run, with no head start. The first is held until it is told to stop, or
    until its rival is done with."""
    methods, rival_closed = [], threading.Event()
    start, listen, close = (
        getattr(highs_thread.Run, name) for name in ("start", "_listen", "close")
    )

    def starting(run):
        run.method = run._highs.getOptionValue("solver")[1]
        run.is_held = not methods
        methods.append(run.method)
        start(run)

    def listening_late(run, *arguments):
        for _ in range(600):
            if not run.is_held or run.stopped_for or rival_closed.wait(0.05):
                break
        listen(run, *arguments)

    def closing(run):
        close(run)
        if run.method != "choose":
            threading.Timer(0.5, rival_closed.set).start()

    monkeypatch.setattr(highs_thread.Run, "start", starting)
    monkeypatch.setattr(highs_thread.Run, "_listen", listening_late)
    monkeypatch.setattr(highs_thread.Run, "close", closing)
    monkeypatch.setattr(highs_race, "HEAD_START", 0)
    monkeypatch.setattr(highs_race, "HEAD_START_ON_ONE_CORE", 0)
    yield methods
    rival_closed.set()
    for thread in running_threads():
        thread.join()


@pytest.mark.parametrize("cores", [1, None])
def test_the_first_proven_answer_wins_and_a_note_names_its_option(program, runs, cores):
    model = program.bind()
    with using_at_most(cores):
        solution = solver_bridge.solve(model, ranging=True)
    method = highs_race.interior_method()
    assert runs == ["choose", method, "choose"]  # the last only factors the basis, for the ranges
    assert solution.proven and solution.objective == optimum(model)
    assert solution.cost_ranges is not None
    assert any(f"--option solver={method}" in note for note in solution.notes)


def test_a_session_goes_on_from_the_winners_basis(program, runs):
    session = solver_bridge.Session()
    session.solve(program.bind())
    assert session._warm.winner.method == highs_race.interior_method()
    assert session._warm.kept.instance.highs.getBasis().valid
    model = program.bind(params={"price": 1.01})
    assert session.solve(model).objective == optimum(model)


def test_an_interior_answer_that_fails_the_proof_does_not_win(program, runs, monkeypatch):
    monkeypatch.setattr(highs_race, "_is_proven", lambda *_: False)
    solution = solver_bridge.solve(model := program.bind())
    assert solution.objective == optimum(model)
    assert any("--option solver=simplex" in note for note in solution.notes)


def test_the_time_limit_stops_both(program, runs, monkeypatch):
    monkeypatch.setattr(highs_race._Race, "_is_open", lambda race, run: len(runs) < 2)
    solution = solver_bridge.solve(program.bind(), time_limit=0)
    assert (solution.reason, len(runs)) == ("time_limit", 2)


def test_ctrl_c_stops_both(program, runs, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(highs_race._Race, "_run_both", interrupt)
    assert solver_bridge.solve(program.bind()).interrupted
    for thread in running_threads():
        thread.join(20)
    assert not running_threads()


@pytest.mark.parametrize(
    ("options", "memory", "raced"),
    [
        ({}, 2**40, True),
        ({"presolve": "off"}, 2**40, True),
        ({}, 2**20, False),
        ({"solver": "simplex"}, 2**40, False),
        ({"simplex_strategy": 4}, 2**40, False),
    ],
)
def test_a_chosen_method_and_scarce_memory_mean_no_race(
    program, monkeypatch, options, memory, raced
):
    rivals = []
    monkeypatch.setattr(highs_race._Race, "_head_start", 0)
    monkeypatch.setattr(
        highs_race._Race, "_is_open", lambda race, run: not rivals or not run.finishes_within(0)
    )
    monkeypatch.setattr(highs_race._Race, "_rival_result", lambda *_: rivals.append(1))
    monkeypatch.setattr(highs_race, "free_memory", lambda: memory)
    if not raced:
        monkeypatch.setattr(
            highs_race._Race, "_is_open", lambda race, run: not run.finishes_within(0)
        )
    assert solver_bridge.solve(program.bind(), options=options).proven
    assert bool(rivals) == raced


def test_a_job_keeps_to_its_share_of_the_cores():
    every = available_cores()
    with using_at_most(1):
        assert available_cores() == 1
    assert available_cores() == every


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize("method", ["simplex", "ipx"])
def test_progress_is_in_the_users_units_and_sense(program, monkeypatch, method, presolve):
    shown, read_log = [], Progress.read_log

    def reading(progress, text):
        read_log(progress, text)
        shown.append(str(progress))

    monkeypatch.setattr(Progress, "read_log", reading)
    model = program.bind(params={"money": 1e-12})
    solver_bridge.solve(model, options={"solver": method, "presolve": presolve})
    last = [text for text in shown if "objective" in text][-1]
    assert any(
        text.startswith("dual simplex" if method == "simplex" else "interior") for text in shown
    )
    assert "infeasibilit" in last
    objective = float(last.split("objective ")[1].split(",")[0])
    assert objective / 1e-12 == pytest.approx(optimum(program.bind()).expected, rel=1e-5)
