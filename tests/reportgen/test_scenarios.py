"""Comparing cases, on each kind of executor."""

import os
import socket
import tempfile
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from mpsgen import progress
from mpsgen.errors import collecting_warnings
from reportgen.scenarios import executors
from reportgen.scenarios.executors import local_processes
from tests.reportgen.decks import POWER, REPORTED
from tests.support import need_module, need_program

# At half the demand coal makes everything: 2 * (10 + 20 + 25).
OBJECTIVES = {"base": 310, "low": 110}


def objectives(comparison):
    return {name: report.solution.objective for name, report in comparison.reports.items()}


class Immediate(Executor):
    """Runs each job as it is submitted, after a hook that may raise."""

    def __init__(self, before):
        self.before = before

    def submit(self, function, job):
        future = Future()
        try:
            self.before(job)
            future.set_result(function(job))
        except Exception as error:
            future.set_exception(error)
        return future


def test_only_what_differs_is_set_side_by_side(deck_file):
    comparison = reportgen.compare(deck_file(REPORTED))
    assert comparison["Scenarios"].records() == [
        {"scenario": name, "status": "optimal", "objective": cost, "change": change, "sets": sets}
        for name, cost, change, sets in [
            ("base", 310, 0, "growth = 1"),
            ("low", 110, -200, "growth = 0.5"),
        ]
    ]
    briefs = ["Output: totals by plant", "Prices"]
    assert list(comparison) == ["Scenarios", *briefs, "Output", "Prices: duals"]
    assert "The same in every case: Owners." in str(comparison)
    assert [line.split() for line in str(comparison["Output"]).splitlines()[3:]] == [
        ["plant", "period", "base", "low"],
        ["-----", "------", "----", "---"],
        *(["coal", "1", "20", "10"], ["2", "30", "20"], ["3", "30", "25"]),
        *(["gas", "2", "10", "0"], ["3", "20", "0"]),
    ]


def test_lines_that_one_case_lacks_are_differences(deck_file):
    deck = POWER + 'report "Used" [(p, t) in make if make[p, t] > 0]\n  firm = owner[p]\n'
    table = reportgen.compare(deck_file(deck), scenarios=["low", "base"])["Used"]
    assert table.records() == [
        {"p": "gas", "t": t, "scenario": "base", "firm": "South"} for t in (2, 3)
    ]
    assert "low" in str(table)


def test_a_sweep_takes_every_combination(deck_file):
    deck = deck_file("param a = 0\nparam b = 0\nvar x >= 10 * a + b\nminimize c: x\n")
    comparison = reportgen.compare(deck, sweep={"a": np.array([1, 2, 1]), "b": [0.5, 3]})
    assert objectives(comparison) == {
        "a=1,b=0.5": 10.5,
        "a=1,b=3": 13,
        "a=2,b=0.5": 20.5,
        "a=2,b=3": 23,
    }


def test_a_failing_case_does_not_stop_the_rest(deck_file, tmp_path):
    stale = tmp_path / "out" / "growth=-1" / "model.sol"
    stale.parent.mkdir(parents=True)
    stale.write_text("from an earlier run")
    comparison = reportgen.compare(
        deck_file(POWER), sweep={"growth": [-1, 9, 1]}, folder=tmp_path / "out", formats=["txt"]
    )
    assert objectives(comparison) == {"growth=9": None, "growth=1": 310}
    assert comparison.errors["growth=-1"].line == 12
    statuses = [case["status"] for case in comparison.to_dict()["scenarios"].values()]
    assert statuses == ["unknown", "infeasible", "optimal"]
    assert not stale.exists()
    assert "model.deck:12" in (stale.parent / "model-report.txt").read_text()
    assert "failed" in (tmp_path / "out" / "model-comparison.txt").read_text()


def test_a_lost_worker_fails_only_its_case(deck_file):
    def fail_base(job):
        if job.case.name == "base":
            raise MemoryError

    comparison = reportgen.compare(deck_file(POWER), executor=Immediate(fail_base))
    assert objectives(comparison) == {"low": 110}
    assert comparison.errors["base"].message == "the worker failed: MemoryError"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sweep": {"growht": [1, 2]}}, 'did you mean "growth"'),
        ({"sweep": {"growth": []}}, "no values"),
        ({"sweep": {"growth": [1]}, "params": {"growth": 2}}, "both set and swept"),
        ({"sweep": dict.fromkeys("abcdef", range(10))}, "1,000,000 cases"),
        ({"scenarios": ["lo"]}, 'did you mean "low"'),
        ({"formats": ["pdf"]}, "no report format"),
    ],
)
def test_refusals(deck_file, options, message):
    with pytest.raises(mpsgen.MpsgenError, match=message):
        reportgen.compare(deck_file(POWER), **options)


def test_each_result_is_saved_as_it_arrives_and_counted(deck_file, tmp_path):
    stages, seen = [], []

    class Listener:
        begin = stages.append

        def end(self, stage):
            pass

    class SecondWaits(ThreadPoolExecutor):
        def submit(self, function, job):
            def held():
                deadline = time.monotonic() + 30
                while (
                    job.case.name == "low" and not stages[-1].done and time.monotonic() < deadline
                ):
                    time.sleep(0.01)
                seen.append((tmp_path / "base" / "model.sol").exists())
                return function(job)

            return super().submit(held)

    with progress.listening(Listener()), SecondWaits(1) as executor:
        reportgen.compare(deck_file(POWER), executor=executor, folder=tmp_path, formats=[])
    assert seen == [False, True]
    assert (stages[-1].done, stages[-1].total) == (2, 2)


def test_threads(deck_file):
    with ThreadPoolExecutor(2) as executor:
        assert objectives(reportgen.compare(deck_file(REPORTED), executor=executor)) == OBJECTIVES


def test_processes_outlive_a_crash_and_relay_warnings(deck_file):
    deck = deck_file(POWER + 'row none: make["cole", *] <= 1\n')
    with local_processes(1) as executor:
        with pytest.raises(BrokenExecutor):
            executor.submit(os._exit, 1).result()
        with pytest.warns(mpsgen.MpsgenWarning, match="cole"):
            assert objectives(reportgen.compare(deck, executor=executor)) == OBJECTIVES


def test_leaving_the_pool_stops_a_running_job():
    with local_processes(1) as executor:
        process = executor.submit(os.getpid).result()
        left = Path(executor.submit(tempfile.mkdtemp).result())
        endless = executor.submit(time.sleep, 60)
        while not endless.running():
            time.sleep(0.01)
    assert endless.exception() is not None and not left.exists()
    assert not need_module("psutil").pid_exists(process)


def test_a_job_that_swallows_the_signal_is_stopped_all_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "_SECONDS_TO_STOP", 0.3)
    stubborn = "import os, time\ntry: os.mkdir(began); time.sleep(60)\nfinally: time.sleep(60)"
    with local_processes(1) as executor:
        executor.submit(exec, stubborn, {"began": tmp_path / "began"})
        while not (tmp_path / "began").exists():
            time.sleep(0.01)
        left = time.monotonic()
    assert time.monotonic() - left < 50


def test_dask_workers_need_none_of_the_users_files(cli, deck_file, tmp_path, monkeypatch):
    distributed = need_module("distributed")
    deck_file("item,size\na,2\nb,3\n", "items.csv")
    deck_file(
        'param k = 1\ntable ITEMS[item] from "items.csv"\n'
        "var x[i in ITEMS] >= k * size[i]\nminimize c: x[*]\n"
    )
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address=None,
        local_directory=tmp_path / "dask",
    ) as cluster:
        monkeypatch.chdir(
            tmp_path
        )  # the worker has started elsewhere, so the paths mean nothing there
        address = cluster.scheduler_address
        result = cli("run", "model.deck", "--sweep", "k=1,2,3", "--dask", address, "--json")
        with monkeypatch.context() as newer:
            newer.setattr(mpsgen, "__version__", "9.9")
            unlike = cli("run", "model.deck", "--sweep", "k=1,2", "--dask", address)
        cluster.sync(cluster.scheduler.retire_workers, list(cluster.scheduler.workers))
        idle = cli("run", "model.deck", "--sweep", "k=1,2", "--dask", address, "--strict")
    assert (unlike.status, "install mpsgen 9.9 on every worker" in unlike.err) == (2, True)
    assert (idle.status, "has no workers" in idle.err) == (2, True)
    assert result.status == 0, result.err
    assert [case["objective"] for case in result.json["scenarios"].values()] == [5, 10, 15]
    assert (tmp_path / "model-results" / "k=3" / "model.mps").is_file()


def test_every_threaded_case_warns_whatever_ran_before(deck_file, tmp_path):
    need_program("glpsol")
    (tmp_path / "t.csv").write_text('k,v\np,"1,200"\n')
    deck = deck_file(
        'param a = 1\ntable T[k] from "t.csv"\nvar x[i in T] <= a * v[i]\n'
        "minimize o: -x[*]\nrow r: x[*] <= 1e6\n"
    )
    with ThreadPoolExecutor(2) as threads:
        for _ in range(2):
            with collecting_warnings() as heard:
                reportgen.compare(
                    deck, sweep={"a": range(1, 9)}, executor=threads, solving={"solver": "glpk"}
                )
            assert ["1,200" in warning.message for warning in heard] == [True] * 8


def test_a_scheduler_that_does_not_answer_is_an_error(cli, deck_file, tmp_path, monkeypatch):
    need_module("distributed")
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        result = cli("run", deck_file(POWER), "--all-scenarios", "--dask", address, "-o", tmp_path)
    assert result.status == 2
    assert "cannot reach a Dask scheduler" in result.err


def test_a_failed_cases_warnings_name_no_scratch_folder(cli, deck_file, tmp_path):
    deck = deck_file("param k = 1\nvar x <= k\nmaximize z: x\n")
    result = cli("run", deck, "--sweep", "k=1,2", "--jobs", 2, "--option", "no=1", "-o", tmp_path)
    assert result.status == 2
    assert result.err.startswith("model.mps: warning: the costs are written negated")


@pytest.mark.parametrize("threads", [0, 1])
def test_a_worker_keeps_one_solver_for_all_its_cases(tmp_path, monkeypatch, threads):
    deck = tmp_path / "cap.deck"
    deck.write_text("param cap = 1\nvar x\nmaximize gain: 3 * x\nrow LIMIT: x <= cap\n")
    used, solve = [], solver_bridge.Session.solve

    def solving(session, model, **keywords):
        used.append(session)
        return solve(session, model, **keywords)

    monkeypatch.setattr(solver_bridge.Session, "solve", solving)
    with ThreadPoolExecutor(1) as pool:
        for _ in range(2):
            cases = reportgen.compare(
                deck, sweep={"cap": [1, 2, 3]}, executor=pool if threads else None
            )
            assert [r.solution.objective for r in cases.reports.values()] == [3, 6, 9]
    assert [used.index(session) for session in used] == [0, 0, 0, 3, 3, 3]
