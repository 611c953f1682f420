"""A model is never changed by us, and no report, solve or compile owes anything to another."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from solver_bridge import Solution
from tests.support import EXAMPLES

CAPPED = """
    var x <= 4
    var on binary
    maximize z: x + on
    row CAP: x <= 10
    row SWITCHED when on: x <= 9
    report "R"
      spare = slack(CAP)
      switched = slack(SWITCHED)
"""


def test_a_report_goes_by_the_bounds_of_the_model_that_it_is_given():
    model = mpsgen.compile(text=CAPPED)
    tighter = replace(model, row_upper=model.row_upper - [4, 1])
    for each, slacks in [(tighter, [2, 4]), (model, [6, 5])]:
        (line,) = reportgen.run(each)["R"].records()
        assert [line["spare"], line["switched"]] == slacks


def test_every_report_gives_its_warnings():
    text = 'var y[i in 1..3] <= 1\nmaximize z: y[*]\nreport "R"\n  late = y[7..9]'
    model = mpsgen.compile(text=text)
    for _ in range(2):
        with pytest.warns(mpsgen.MpsgenWarning, match="matches no entry"):
            reportgen.run(model)


def test_printouts_on_threads_keep_to_their_own_solutions(deck_file):
    lines = "".join(f'param p{n} := x + {n}; printf "%d\\n", p{n};' for n in range(40))
    model = mpsgen.load(deck_file(f"var x >= 0; minimize z: x;\nsolve; {lines}", "m.mod"))

    def printed(value):
        solution = Solution(status="feasible", solver="", values=np.array([100.0 * value]))
        return reportgen.build(model, solution, duals=False).printout.text.split()

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(printed, range(16)))
    assert found == [[str(100 * value + n) for n in range(40)] for value in range(16)]


def test_a_solution_for_another_quadratic_term_is_not_optimal():
    program = mpsgen.prepare(text="param k = 1\nvar x\nminimize z: k * x ^ 2 - 4 * x")
    models = {str(k): program.bind(params={"k": k}) for k in (1, 2)}
    plans = {name: solver_bridge.solve(model) for name, model in models.items()}
    reports = reportgen.compare_plans(models["2"], plans).reports
    assert [report.solution.status for report in reports.values()] == ["feasible", "optimal"]


def test_a_long_chain_of_lets_pickles():
    chain = "\n".join(f"let v{n} = v{n - 1} + 1" for n in range(1, 301))
    text = f'var v0 >= 2\n{chain}\nminimize z: v0\nreport "R"\n  last = v300'
    model = pickle.loads(pickle.dumps(mpsgen.compile(text=text)))
    assert reportgen.run(model)["R"].records() == [{"last": 302}]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("deck", EXAMPLES, ids=lambda deck: deck.stem)
def test_nothing_writes_to_a_models_arrays(deck, tmp_path):
    model = mpsgen.compile(deck)
    for field in fields(model):
        if isinstance(array := getattr(model, field.name), np.ndarray):
            array.flags.writeable = False
    solver = "scip" if model.quadratic_objective and model.integer.any() else None
    assert reportgen.run(model, tmp_path, solver=solver, ranging=True).verification
    mpsgen.write(model, tmp_path / "again.lp")
    assert mpsgen.info(model) and mpsgen.check(model) is not None
    assert solver_bridge.explain(model).status == "feasible"


def test_a_session_notices_what_the_caller_writes_to_a_model():
    model, session = (
        mpsgen.compile(text=CAPPED.replace(" binary", " <= 1").replace(" when on", "")),
        solver_bridge.Session(),
    )
    assert session.solve(model).objective == 5
    model.row_upper[0] = 3
    assert session.solve(model).objective == 4
    model.coefficients[0], model.cost[1] = 2, -1
    assert session.solve(model).objective == 1.5


SETTINGS = """
import gc, locale, os, signal, sys, threading, warnings
from concurrent.futures import ThreadPoolExecutor
import matplotlib, matplotlib.figure, numpy, scipy.sparse.linalg
import mpsgen, reportgen

def settings():
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    return [
        sys.getrecursionlimit(), list(warnings.filters), numpy.geterr(), gc.get_threshold(),
        dict(os.environ), os.getcwd(), handlers, locale.setlocale(locale.LC_ALL),
        threading.active_count(), matplotlib.rcParams["font.size"],
    ]

before = settings()
with ThreadPoolExecutor(4) as pool:
    reportgen.compare(sys.argv[1], sweep={"k": range(1, 9)}, executor=pool, folder=sys.argv[2])
assert settings() == before, [(a, b) for a, b in zip(before, settings()) if a != b]
"""


def test_the_library_leaves_the_process_as_it_found_it(deck_file, tmp_path):
    deep = "(1 + " * 190 + "k" + ")" * 190
    deck = deck_file(
        f"param k = 1\nvar x[i in 1..3] >= {deep}\nminimize z: x[*]\n"
        'report "電力"[i in 1..3] chart bar\n  "電力" = x[i]'
    )
    subprocess.run([sys.executable, "-c", SETTINGS, deck, tmp_path / "out"], check=True)
