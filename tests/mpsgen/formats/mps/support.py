"""What the reader's tests share."""

import dataclasses
from pathlib import Path

import highspy
import numpy as np

from tests.support import ROOT

DIALECTS = ROOT / "tests" / "data" / "dialects"
SAMPLES = Path(__file__).parent / "samples"


def contents(value):
    """A model as plain lists and dicts, for comparing."""
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.name != "source"]
        return {name: contents(getattr(value, name)) for name in names}
    if isinstance(value, dict):
        return {key: contents(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [contents(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


def names(axis):
    return [name.decode() for name in axis.given.tolist()]


def cells(model):
    """{(row name, column name): coefficient}"""
    rows, columns = names(model.rows), names(model.columns)
    owners = np.repeat(np.arange(len(columns)), np.diff(model.starts))
    entries = zip(model.row_indices, owners, model.coefficients.tolist(), strict=True)
    return {(rows[row], columns[column]): value for row, column, value in entries}


def quiet_highs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def optimum(model, *, relax=False):
    """The optimum of a linear model by HiGHS, handed the arrays; or "unbounded"."""
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = len(model.rows), len(model.columns)
    lp.sense_ = highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
    lp.col_cost_, lp.offset_ = model.cost, model.constant
    lp.col_lower_, lp.col_upper_ = model.column_lower, model.column_upper
    lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_ = model.starts, model.row_indices
    lp.a_matrix_.value_ = model.coefficients
    holds_zero = (model.column_lower < 0) & (model.column_upper >= 0)  # HiGHS fails on these
    kinds = model.integer + 2 * (model.semicontinuous & ~holds_zero)
    if kinds.any() and not relax:
        lp.integrality_ = [highspy.HighsVarType(kind) for kind in kinds.tolist()]
    highs = quiet_highs()
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.passModel(lp)
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    return highs.getObjectiveValue() if status == "optimal" else status
