"""A written file means what its deck means, to the solvers that were known to misread it."""

import itertools
import random
import subprocess
import warnings
from dataclasses import replace

import highspy
import numpy as np
import pytest
from pytest import approx

import mpsgen
from mpsgen import MpsgenWarning
from tests.support import need_program

THIRDS = "var x[p in 1..{n}] {bound}\nminimize cost: x[*]\nrow DEMAND: {row}"


def compiled(tmp_path, text):
    (tmp_path / "m.deck").write_text(text)
    return mpsgen.compile(tmp_path / "m.deck")


def highs_optimum(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@pytest.mark.parametrize(
    ("n", "bound", "row", "optimum"),
    [
        (3, "<= 1000000 / 3", "x[*] >= 1000000", 1e6),
        (3, "<= 100000 / 3", "x[*] = 100000", 1e5),
        (3, ">= 2000000 / 3", "x[*] <= 2000000", 2e6),
        (3, ">= -1000000 / 3", "x[*] <= -1000000", -1e6),
        (3000, "<= 1000 / 3", "x[*] >= 1000000", 1e6),
        (1, "<= 3000000", "x[*] / 3 >= 1000000", 3e6),
        (1, "", "x[*] / 3 >= 1000000\nrow CAP: 2 * x[*] / 3 <= 2000000", 3e6),
        (1, ">= 3000000", "2 * x[*] / 3 <= 2000000", 3e6),
        (1, ">= 1000000", "1 / 7 <= x[*] / 3 * 3 - 2000000 / 3 <= 1000000 / 3", 1e6),
    ],
)
def test_plans_survive_twelve_characters(tmp_path, n, bound, row, optimum):
    model = compiled(tmp_path, THIRDS.format(n=n, bound=bound, row=row))
    with warnings.catch_warnings(action="error"):
        mpsgen.write(model, tmp_path / "m.mps")
    assert highs_optimum(tmp_path / "m.mps") == approx(optimum, rel=1e-9)


@pytest.mark.parametrize(
    "rows",
    [
        "row EACH[p in 1..3]: x[p] = 1000000 / 3\nrow ALL: x[*] = 1000000",
        "row EACH[p in 1..3]: x[p] = x[4] / 3\nrow ALL: x[4] = 1000000",
    ],
)
def test_an_equation_that_rounding_moves_is_told_by_write_check_and_diff(tmp_path, rows):
    model = compiled(tmp_path, f"var x[p in 1..4]\nminimize z: x[1]\n{rows}")
    with pytest.warns(MpsgenWarning, match=r"(?s)can move EACH\[1\].*--format free"):
        mpsgen.write(model, tmp_path / "m.mps")
    assert [found.kind for found in mpsgen.check(model) if found.changes_answer] == [
        "fixed_rounding"
    ]
    back = mpsgen.read(tmp_path / "m.mps")
    assert mpsgen.diff(model, back).total == mpsgen.diff(back, model).total >= 3
    with warnings.catch_warnings(action="error"):
        mpsgen.write(model, tmp_path / "free.mps", format="free")
    assert mpsgen.diff(model, mpsgen.read(tmp_path / "free.mps")).total == 0


@pytest.mark.parametrize(
    ("exact", "written", "differences"),
    [
        (1e6, 333333.33333, 3),
        (1e6, 333333.33334, 0),
        (1e5, 33333.333333, 3),
        (1e5, 33333.333334, 0),
        (1, 0.33333333333, 0),
    ],
)
def test_diff_sees_a_rounded_bound_that_can_cut_plans_off(tmp_path, exact, written, differences):
    model = compiled(tmp_path, THIRDS.format(n=3, bound=f"<= {exact} / 3", row=f"x[*] >= {exact}"))
    assert mpsgen.diff(model, replace(model, column_upper=np.full(3, written))).total == differences


@pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize("format", ["fixed", "free"])
def test_lp_solve_finds_the_best_knapsack_despite_a_constant(tmp_path, format):
    chance = random.Random(1)
    for _ in range(25):
        items = [(chance.randint(1, 20), chance.randint(1, 9)) for _ in range(4)]
        constant, room = chance.choice([100, -7.5, 1000]), sum(w for _, w in items) // 2
        worth, weight = (
            " + ".join(f"{item[k]} * x[{j}]" for j, item in enumerate(items)) for k in (0, 1)
        )
        deck = f"var x[j in 0..3] binary\nvar idle\nmaximize v: {worth} + {constant}\n"
        deck += f"row K: {weight} + idle <= {room}"
        mpsgen.write(compiled(tmp_path, deck), tmp_path / "m.mps", format=format)
        command = [
            need_program("lp_solve"),
            "-mps" if format == "fixed" else "-fmps",
            tmp_path / "m.mps",
            "-S1",
        ]
        printed = subprocess.run(command, capture_output=True, text=True).stdout
        picks = np.array(list(itertools.product((0, 1), repeat=4))) @ items
        assert -float(printed.split()[-1]) == approx(picks[picks[:, 1] <= room, 0].max() + constant)


def test_a_linear_model_with_a_constant_stays_linear(tmp_path):
    mpsgen.write(compiled(tmp_path, "var x\nminimize z: x + 4"), tmp_path / "m.mps")
    assert "MARKER" not in (tmp_path / "m.mps").read_text()


def test_objsense_is_written_with_a_word_on_cbc(tmp_path):
    with pytest.warns(MpsgenWarning, match="CBC ignores OBJSENSE"):
        mpsgen.write(
            compiled(tmp_path, "var x <= 1\nmaximize z: x"), tmp_path / "m.mps", objsense=True
        )


@pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
def test_a_semicontinuous_column_with_crossed_bounds_is_zero(tmp_path):
    (tmp_path / "in.mps").write_text(
        "NAME s FREE\nROWS\n N o\n L r\nCOLUMNS\n x o -1 r 1\n y o -1 r 1\nRHS\n rhs r 4\n"
        "BOUNDS\n LO b x 3\n SC b x 2\n UP b y 1\nENDATA\n"
    )
    mpsgen.write(model := mpsgen.read(tmp_path / "in.mps"), tmp_path / "out.mps")
    assert highs_optimum(tmp_path / "out.mps") == -1
    assert mpsgen.diff(model, mpsgen.read(tmp_path / "out.mps")).total == 0


def test_run_takes_a_pattern_too_long_for_fixed_format(tmp_path, cli):
    compiled(
        tmp_path,
        'var flow[i in 1..2, j in 1..2] <= 4 name "FLOW{i:3}{j:3}"\nmaximize v: flow[*, *]',
    )
    done = cli("run", tmp_path / "m.deck", "-o", tmp_path / "out", "--json")
    assert (done.json["objective"], done.json["values"]["FLOW002001"]) == (16, 4)
    assert "free MPS" in done.err
    assert cli("verify", tmp_path / "out/m.mps", tmp_path / "out/m.sol").status == 0


def by_gurobi(path):
    gurobipy = pytest.importorskip("gurobipy")
    model = gurobipy.read(path, gurobipy.Env(params={"OutputFlag": 0}))
    model.optimize()
    return model.ObjVal


def by_xpress(path):
    problem = pytest.importorskip("xpress").problem()
    problem.controls.outputlog = 0
    problem.readProb(path)
    problem.optimize()
    return problem.attributes.objval


def by_scip(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(path)
    model.optimize()
    return model.getObjVal()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("optimum_of", [highs_optimum, by_scip, by_gurobi, by_xpress])
def test_lp_files_that_some_reader_took_amiss(tmp_path, optimum_of):
    def solved(model):
        mpsgen.write(model, tmp_path / "m.lp")
        return optimum_of(str(tmp_path / "m.lp"))

    model = compiled(
        tmp_path, "var x integer <= 8\nvar y\nminimize c: 2*x + 3*y\nrow r: 2*x + y >= 5"
    )
    for name in (b"scenario", b"g.c.", b"(1)", b"{a}", b")"):
        columns = replace(model.columns, families=(), given=np.array([name, b"y"]))
        assert solved(replace(model, columns=columns)) == approx(6)
    semi = replace(model, semicontinuous=np.array([True, False]), column_lower=np.array([2.0, 0]))
    assert solved(semi) == approx(6)
    if optimum_of is not highs_optimum:  # which reads no cuts
        model = compiled(
            tmp_path, "var x integer <= 10\nminimize c: -x\nrow r: x <= 8.5\nrow cut: x <= 8"
        )
        assert solved(replace(model, user_cuts=(1,))) == approx(-8)
