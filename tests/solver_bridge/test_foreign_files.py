"""Files as real tools write them, read as those tools mean them. The optima are by hand."""

import subprocess
from dataclasses import replace

import highspy
import pytest
from pytest import approx

import mpsgen
from solver_bridge import read_solution, solve, verify, write_solution
from solver_bridge.solution import Precision
from tests.solver_bridge import models
from tests.solver_bridge.models import SAMPLES, load
from tests.support import need_program

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
FOREIGN = SAMPLES.parent / "foreign"
OBJECTIVE = "minimize o: 2*a + 3*b"
NEED, BAND = "s.t. need: a + b >= 4", "s.t. band: a <= 3"


def run(folder, command):
    program, *words = command.split()
    return subprocess.run(
        [need_program(program), *words], cwd=folder, capture_output=True, check=True
    ).stdout


def by_glpsol(folder, *statements):
    (folder / "m.mod").write_text(";\n".join(["var a >= 0; var b >= 0", *statements, "end;\n"]))
    run(folder, "glpsol -m m.mod --wfreemps m.mps -w plain.sol -o printable.sol")
    return mpsgen.read(folder / "m.mps")


@pytest.mark.parametrize(
    "statements",
    [
        (OBJECTIVE, NEED, BAND),
        (OBJECTIVE, NEED, "s.t. band: 1 <= a <= 3"),
        (NEED, OBJECTIVE, "s.t. band: 1 <= a <= 3"),
        (NEED, BAND, OBJECTIVE),
        (OBJECTIVE, "minimize other: a + b", NEED, BAND),
        (OBJECTIVE + " + 5", NEED, BAND),
    ],
)
def test_glpk_layouts_that_list_objectives_as_rows(tmp_path, statements):
    model = by_glpsol(tmp_path, *statements)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "m.mps"))
    highs.run()
    for style in (2, 3):
        highs.writeSolution(str(tmp_path / f"highs{style}.sol"), style)
    for name in ("plain", "printable", "highs2", "highs3"):
        solution = read_solution(tmp_path / f"{name}.sol", model)
        assert (solution.status, solution.objective) == ("optimal", 9)
        assert (solution.dual("need"), solution.dual("band")) == (3, -1)
        assert verify(model, solution).feasible


@pytest.mark.parametrize("name", ["plain.sol", "printable.sol"])
def test_a_maximum_is_no_optimum_of_the_file_that_lost_the_sense(tmp_path, name):
    model = by_glpsol(tmp_path, "maximize o: 2*a + b", "s.t. cap: a + b <= 4")
    solution = read_solution(tmp_path / name, model)
    assert (solution.status, solution.objective) == ("feasible", 8)
    assert "--maximize" in solution.notes[-1]
    assert read_solution(tmp_path / name, replace(model, maximize=True)).status == "optimal"


def test_glpsol_quotes_members_that_are_not_plain(tmp_path):
    members = "set P := {'San Diego', 'it''s', 'b'}; var x{p in P} >= length(p)"
    mps = by_glpsol(tmp_path, members, "minimize o: sum{p in P} x[p]", "s.t. c{p in P}: x[p] <= 9")
    for model in (mps, mpsgen.load(tmp_path / "m.mod")):
        solution = read_solution(tmp_path / "printable.sol", model)
        assert (solution.objective, sorted(solution.values)[-3:]) == (14, [1, 4, 9])


def test_a_minimum_is_no_optimum_of_a_maximisation(tmp_path):
    model = load(tmp_path, "var a integer >= 1 <= 4\nmaximize worth: 5 * a\nrow W: a <= 3")
    mpsgen.write(replace(model, maximize=False), tmp_path / "m.mps")
    run(tmp_path, "glpsol --mps m.mps -o m.txt")
    solution = read_solution(tmp_path / "m.txt", model)
    assert (solution.status, solution.objective) == ("feasible", 5)
    assert "minimised" in solution.notes[-1]


def test_an_lp_that_gurobi_stopped_has_no_plan(tmp_path):
    text = (FOREIGN / "gurobi_stopped_lp.json").read_text()
    for objective in ("1e+100", "0"):
        (tmp_path / "s.json").write_text(text.replace("1e+100", objective))
        solution = read_solution(tmp_path / "s.json", load(tmp_path, models.WORKSHOP))
        assert (solution.status, solution.reason, solution.values) == ("limit", "time_limit", None)


@pytest.mark.parametrize(
    ("tool", "maximize", "objective"), [("mip", True, 44.125), ("cplex", False, -44.125)]
)
def test_a_solution_beside_the_tools_own_model(tool, maximize, objective):
    model = mpsgen.read(FOREIGN / f"{tool}_base.mps", maximize=maximize)
    solution = read_solution(FOREIGN / f"{tool}_base.sol", model)
    assert solution.objective == objective
    assert verify(model, solution).feasible


@pytest.mark.parametrize(
    ("sample", "proven", "stopped"),
    [
        ("mip.cbc.sol", "Optimal", "Optimal (within gap tolerance)"),
        ("mip.scip-shell.sol", "optimal solution found", "gap limit reached"),
        ("mip.cplex.sol", 'StatusValue="101"', 'StatusValue="102"'),
    ],
)
def test_a_stop_at_a_gap_is_feasible(tmp_path, sample, proven, stopped):
    (tmp_path / "s").write_text((SAMPLES / sample).read_text().replace(proven, stopped))
    solution = read_solution(tmp_path / "s", mpsgen.read(SAMPLES / "mip.mps"))
    assert (solution.status, solution.reason) == ("feasible", "gap")


def test_scips_halved_squares_are_added():
    model = mpsgen.read(FOREIGN / "scip_halves.mps")
    assert model.quadratic_rows[0].coefficients.tolist() == [1]


@pytest.mark.parametrize("writing", ["-wmps", "-wfmps"])
@pytest.mark.parametrize("text", ["min: 2x+3y+10; c: x+y>=4;", "max: 2x+10; c: x+y<=4;"])
def test_lp_solves_own_files(tmp_path, text, writing):
    (tmp_path / "m.lp").write_text(text)
    (tmp_path / "m.txt").write_bytes(run(tmp_path, f"lp_solve m.lp -S3 {writing} m.mps"))
    model = mpsgen.read(tmp_path / "m.mps")
    assert (model.maximize, solve(model).objective) == (text.startswith("max"), approx(18))
    solution = read_solution(tmp_path / "m.txt", model)
    assert (solution.objective, solution.notes) == (18, ())


def test_rounded_values_are_saved_as_rounded(tmp_path):
    model = load(tmp_path, "var x\nminimize z: 0 * x\nrow R: 3 * x = 4")
    (tmp_path / "s").write_text("x 1.33333\n")
    write_solution(read_solution(tmp_path / "s", model), tmp_path / "ours.sol", model)
    again = read_solution(tmp_path / "ours.sol", model)
    assert again.precision == Precision(digits=6)
    assert verify(model, again).feasible
