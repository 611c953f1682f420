import numpy as np
import pytest

import mpsgen
from mpsgen.model import Scaling, algebra, fit_scaling, is_well_scaled, scaled
from tests.solver_bridge.models import FIXED_CHARGE, load
from tests.support import ROOT

MIXED = """
var x[i in 1..6] >= 1, <= 9
var n[i in 1..2] integer <= 4
minimize cost: sum(i * x[i] + x[i] ^ 2 for i in 1..6) + x[1] * x[2] + 3 * n[*] + 7
row PAIR[i in 1..5]: 2 * x[i] + 3 * x[i + 1] >= 6
row ALL: x[*] + 2 * n[*] = 20
"""


def in_random_units(model, seed):
    random = np.random.default_rng(seed)
    rows, columns = (10 ** random.uniform(-6, 6, len(a)) for a in (model.rows, model.columns))
    columns[model.integer] = 1
    return scaled(model, Scaling(rows, columns, 10 ** random.uniform(-6, 6)))


def sizes(*arrays):
    numbers = np.abs(np.concatenate(arrays))
    return numbers[(numbers > 0) & np.isfinite(numbers)]


def test_a_scaled_model_gives_the_same_objective_and_activities(tmp_path):
    model = in_random_units(load(tmp_path, MIXED), 0)
    scaling = fit_scaling(model)
    other, values = scaled(model, scaling), np.arange(1.0, 9)
    own = values * scaling.columns
    expected = scaling.objective * algebra.objective_value(model, own)
    assert algebra.objective_value(other, values) == expected
    assert (other.activities(values) == scaling.rows * model.activities(own)).all()
    assert (other.column_upper * scaling.columns == model.column_upper).all()
    assert (other.row_lower == scaling.rows * model.row_lower).all()


@pytest.mark.parametrize("seed", range(10))
def test_the_fit_undoes_any_units(tmp_path, seed):
    model = in_random_units(load(tmp_path, MIXED), seed)
    scaling = fit_scaling(model)
    other = scaled(model, scaling)
    assert not is_well_scaled(model)
    assert is_well_scaled(other)
    numbers = sizes(other.coefficients, other.cost, other.row_lower, other.column_upper)
    assert numbers.min() > 1 / 30 and numbers.max() < 30
    assert (scaling.columns[model.integer] == 1).all()
    assert (np.frexp([*scaling.rows, *scaling.columns, scaling.objective])[0] == 0.5).all()


@pytest.mark.parametrize("cap", ["1e9", "1e15", "1e30"])
@pytest.mark.parametrize("row", ["x[*] >= 5", "x[*] <= 5"])
def test_generous_bounds_do_not_set_the_units(tmp_path, cap, row):
    model = load(tmp_path, f"var x[i in 1..999] <= {cap}\nminimize c: 1e-8 * x[*]\nrow R: {row}")
    columns = fit_scaling(model).columns
    assert columns.min() >= 1 / 64 and columns.max() <= 64


def test_a_big_m_does_not_set_the_units(tmp_path):
    model = load(tmp_path, FIXED_CHARGE.format("1e9"))
    assert is_well_scaled(model)
    assert fit_scaling(model).columns.max() <= 256


def test_a_bound_that_stands_for_none_stays_so(tmp_path):
    model = load(tmp_path, "var x <= 1e20\nminimize c: x\nrow R: x >= 1e9")
    assert scaled(model, fit_scaling(model)).column_upper[0] >= 1e20


# OSeMOSYS's deck is no model, but charts to add to one.
DECKS = [deck for deck in sorted(ROOT.glob("fixtures/*/*.deck")) if deck.parent.name != "osemosys"]


@pytest.mark.parametrize("deck", DECKS, ids=lambda path: path.stem)
def test_ordinary_models_are_well_scaled(deck):
    assert is_well_scaled(mpsgen.compile(deck))
