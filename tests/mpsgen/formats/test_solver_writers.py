"""Seeded models through each solver's own MPS and LP writer, and back.

The optimum to meet is HiGHS's, from the arrays. Solvers rename rows and split ranged ones, so
beside it only the columns are compared.
"""

import subprocess

import numpy as np
import pytest

from tests.mpsgen.formats.support import INF, highs_reading, model_of, read, written
from tests.mpsgen.formats.test_round_trips import optimum
from tests.support import need_module, need_program

# Lower bound, upper bound, and whether it is integer.
COLUMNS = [
    *[(0, INF, 0), (0, 4.5, 0), (-3.25, INF, 0), (-INF, 6, 0), (-INF, -2, 0), (-INF, INF, 0)],
    *[(2.5, 2.5, 0), (-7, -1.5, 0), (0, 0, 0), (0, 1, 0)],
    *[(0, 1, 1), (1, 1, 1), (0, 0, 1), (0, INF, 1), (2, INF, 1), (-4, 5, 1), (3, 3, 1)],
    *[(-INF, 3, 1), (-INF, INF, 1)],
]


def seeded_model(seed):
    """Feasible at a drawn point, and bounded by two rows around each column."""
    random, width = np.random.default_rng(seed), len(COLUMNS)
    lower, upper, integer = random.permutation(np.array(COLUMNS, float)).T
    point = random.integers(-5, 6, width).clip(lower, upper)
    mixed = random.integers(-12, 13, (8, width)) / 4 * (random.random((8, width)) < 0.4)
    below, above = np.array([(INF, 2), (3, INF), (0, 0), (1, 4)] * 2).T
    return model_of(
        np.vstack([mixed, np.eye(width), np.eye(width)]),
        row_lower=[*(mixed @ point - below), *[-20] * width, *[-INF] * width],
        row_upper=[*(mixed @ point + above), *[INF] * width, *[20] * width],
        cost=random.integers(1, 13, width) / 4 * random.choice([-1, 1], width),
        column_lower=lower,
        column_upper=upper,
        integer=integer,
        maximize=bool(seed % 2),
    )


def binaries(model):
    return np.flatnonzero(model.integer & (model.column_lower >= 0) & (model.column_upper <= 1))


def gurobi(model, ours, theirs):
    gurobipy = pytest.importorskip("gurobipy")
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(ours), env) as solver:
        for column in binaries(model):
            solver.getVarByName(f"x{column}").VType = "B"
        for level, row in enumerate(solver.getConstrs()[:3], 1):
            row.Lazy = level
        solver.write(str(theirs))


def cplex(model, ours, theirs):
    with pytest.importorskip("cplex").Cplex() as solver:
        solver.read(str(ours))
        solver.write(str(theirs))


def xpress(model, ours, theirs):
    solver = pytest.importorskip("xpress").problem()
    solver.controls.outputlog = 0
    solver.readProb(str(ours))
    columns = binaries(model).tolist()
    solver.chgColType(columns, ["B"] * len(columns))
    for kind, bounds in (("L", model.column_lower), ("U", model.column_upper)):
        solver.chgBounds(columns, [kind] * len(columns), bounds[columns].tolist())
    solver.writeProb(str(theirs), "l" if theirs.suffix == ".lp" else "")


def scip(model, ours, theirs):
    solver = need_module("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(ours))
    solver.writeProblem(str(theirs), verbose=False)


def highs(model, ours, theirs):
    highs_reading(ours).writeModel(str(theirs))


def run(program, *words):
    command = [need_program(program), *map(str, words)]
    subprocess.run(command, capture_output=True, check=True, timeout=60)


def glpk(model, ours, theirs):
    flag = "--wlp" if theirs.suffix == ".lp" else "--wfreemps"
    run("glpsol", "--check", "--freemps", ours, flag, theirs)


def cbc(model, ours, theirs):
    run("cbc", ours, "-presolve", "off", "-export", theirs)


def lp_solve(model, ours, theirs):
    run("lp_solve", "-S1", "-fmps", ours, "-wfmps", theirs)


WRITERS = [
    (writer, suffix)
    for writer in (gurobi, cplex, xpress, scip, highs, glpk, cbc, lp_solve)
    for suffix in (".mps", ".lp")
    if (writer, suffix) != (lp_solve, ".lp")  # another language
]


@pytest.mark.filterwarnings("ignore:.*[Cc]ommunity")
@pytest.mark.parametrize(("writer", "suffix"), WRITERS)
@pytest.mark.parametrize("seed", range(4))
def test_a_solver_s_own_file_holds_the_same_model(tmp_path, writer, suffix, seed):
    model, theirs = seeded_model(seed), tmp_path / f"theirs{suffix}"
    keeps_sense = writer not in (glpk, cbc, lp_solve)  # those are given a maximum negated
    writer(model, written(model, tmp_path, "free", objsense=keeps_sense), theirs)
    back = read(theirs if theirs.exists() else tmp_path / f"{theirs.name}.gz")

    keeps_sense &= (writer, suffix) != (cplex, ".mps")  # it writes a maximum negated
    sign = -1 if model.maximize and not keeps_sense else 1
    assert optimum(back) == pytest.approx(sign * optimum(model), abs=1e-5)
    names = back.columns.given.tolist()
    at = [names.index(name) for name in model.columns.given.tolist()]
    np.testing.assert_array_equal(back.cost[at], sign * model.cost)
    np.testing.assert_array_equal(back.column_lower[at], model.column_lower)
    np.testing.assert_array_equal(back.column_upper[at], model.column_upper)
    can_vary = model.column_lower < model.column_upper
    np.testing.assert_array_equal(back.integer[at][can_vary], model.integer[can_vary])
