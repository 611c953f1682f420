"""Models made by hand, and what other programs make of the files we write."""

import re
import subprocess
import warnings
from contextlib import contextmanager

import highspy
import numpy as np

import mpsgen
from mpsgen.model import Axis, Model
from tests.support import need_module, need_program

INF = np.inf
FORMATS = ["fixed", "free", "lp"]


def model_of(matrix, *, rows=None, columns=None, **fields):
    """A model from a dense matrix. Rows are at most 1, and columns cost 1, unless told."""
    matrix = np.array(matrix, float)
    height, width = matrix.shape
    owners, indices = np.nonzero(matrix.T)
    arrays = {
        "row_lower": np.full(height, -INF),
        "row_upper": np.ones(height),
        "cost": np.ones(width),
        "column_lower": np.zeros(width),
        "column_upper": np.full(width, INF),
        "integer": np.zeros(width, bool),
        "semicontinuous": np.zeros(width, bool),
    }
    arrays = {key: np.array(fields.pop(key, usual), usual.dtype) for key, usual in arrays.items()}
    usual = {"name": "TEST", "objective_name": "COST", "maximize": False, "constant": 0.0}
    return Model(
        rows=_axis(rows or [f"r{number}" for number in range(height)]),
        columns=_axis(columns or [f"x{number}" for number in range(width)]),
        starts=np.searchsorted(owners, np.arange(width + 1)),
        row_indices=indices,
        coefficients=matrix[indices, owners],
        **arrays,
        **usual | fields,
    )


def _axis(names):
    return Axis(len(names), given=np.array([name.encode() for name in names], "S"))


@contextmanager
def quietly():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mpsgen.MpsgenWarning)
        yield


def written(model, folder, format, **options):
    path = folder / ("model.lp" if format == "lp" else f"{format}.mps")
    with quietly():
        mpsgen.write(model, path, format=format, **options)
    return path


def read(path):
    with quietly():
        return mpsgen.read(path)


def long_names(axis):
    return (axis.given if axis.original is None else axis.original).tolist()


def assert_same_model(one, other, tolerance=0.0):
    for key in ("name", "objective_name", "maximize"):
        assert getattr(one, key) == getattr(other, key), key
    assert long_names(one.rows) == long_names(other.rows)
    assert long_names(one.columns) == long_names(other.columns)
    for key in ("starts", "row_indices", "integer", "semicontinuous"):
        np.testing.assert_array_equal(getattr(one, key), getattr(other, key), key)
    limits = ("row_lower", "row_upper", "column_lower", "column_upper")
    for key in ("coefficients", "cost", "constant", *limits):
        np.testing.assert_allclose(getattr(one, key), getattr(other, key), tolerance, err_msg=key)


def highs_reading(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def highs(path, _format=None):
    solver = highs_reading(path)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getInfo().objective_function_value


def _run(program, *words):
    command = [need_program(program), *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout


def glpk(path, format):
    flag = {"fixed": "--mps", "free": "--freemps", "lp": "--lp"}[format]
    log = _run("glpsol", flag, path, "-w", path.with_suffix(".out"))
    text = path.with_suffix(".out").read_text()
    assert re.search("Status: +(INTEGER )?OPTIMAL", text), log
    return float(re.search(r"^s .* (\S+)$", text, re.MULTILINE)[1])


def cbc(path, _format=None):
    _run("cbc", path, "solve", "solu", path.with_suffix(".cbc"))
    status = path.with_suffix(".cbc").read_text().splitlines()[0]
    assert status.startswith("Optimal")
    return float(status.split()[-1])


def lp_solve(path, format):
    log = _run("lp_solve", "-mps" if format == "fixed" else "-fmps", path, "-S3")
    return float(re.search(r"objective function: *(\S+)", log)[1])


def scip(path, _format=None):
    solver = need_module("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.optimize()
    assert solver.getStatus() == "optimal"
    return solver.getObjVal()
