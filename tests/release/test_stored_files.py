"""What users stored with release 0.1.0 opens whole. That release wrote the files in `stored/`.

By hand: São Paulo makes 3, 4, 4 at 1 each, gas 0, 2, 5 at 2 each, opening both costs 8, and the
spares bring 5, so the profit is 100 - 11 - 14 - 8 + 5 = 72.
"""

import pytest

import mpsgen
import reportgen
import solver_bridge
from tests.release.surface import STORED

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")

MODELS = ["plan.deck", "fixed.mps", "free.mps", "objsense.mps"]
HOURS = ["2025-03-01T23:00", "2025-03-02", "2025-03-02T01:00"]


def opened(name):
    return (mpsgen.compile if name.endswith(".deck") else mpsgen.read)(STORED / name)


@pytest.mark.parametrize("name", MODELS)
def test_a_model_keeps_its_families_and_optimum(name):
    model = opened(name)
    assert (model.maximize, model.constant) == (True, 100)
    assert [family.name for family in model.rows.families] == ["MEET", "LINK", "piecewise"]
    make, _, spare = model.columns.families
    assert [make.key(n) for n in range(3)] == [("São Paulo", hour) for hour in HOURS]
    assert spare.key(1) == (2,)
    assert solver_bridge.solve(model).objective == pytest.approx(72)
    assert mpsgen.diff(model, opened("plan.deck")).total == 0


@pytest.mark.parametrize("solution_file", ["deck.sol", "free.sol", "cbc.sol"])
@pytest.mark.parametrize("name", ["plan.deck", "fixed.mps"])
def test_a_solution_file_still_belongs_to_its_model(name, solution_file):
    model = opened(name)
    solution = solver_bridge.read_solution(STORED / solution_file, model)
    assert solution.objective == pytest.approx(72)
    assert [solution.value("make", "Gas, old", hour) for hour in HOURS] == [0, 2, 5]
    assert solver_bridge.verify(model, solution).feasible
    assert "São Paulo" in str(reportgen.build(model, solution))
