"""What users stored with a release opens whole. Each release wrote the files in its own folder.

By hand: São Paulo makes 3, 4, 4 at 1 each, gas 0, 2, 5 at 2 each, opening both costs 8, and the
spares bring 5, so the profit is 100 - 11 - 14 - 8 + 5 = 72.
"""

import shutil

import pytest

import mpsgen
import reportgen
import solver_bridge
from tests.release.surface import STORED

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")

MODELS = ["plan.deck", "fixed.mps", "free.mps", "objsense.mps"]
HOURS = ["2025-03-01T23:00", "2025-03-02", "2025-03-02T01:00"]
SECOND = STORED["a941f91"]


def opened(path):
    return (mpsgen.compile if path.suffix == ".deck" else mpsgen.read)(path)


def stored_by_each(names):
    return [(commit, name) for commit in STORED for name in names]


@pytest.mark.parametrize(
    ("commit", "name"),
    [*stored_by_each(MODELS), ("a941f91", "model.lp"), ("a941f91", "plan-results/plan.mps")],
)
def test_a_model_keeps_its_families_and_optimum(commit, name):
    model = opened(STORED[commit] / name)
    assert (model.maximize, model.constant) == (True, 100)
    assert [family.name for family in model.rows.families] == ["MEET", "LINK", "piecewise"]
    make, _, spare = model.columns.families
    assert [make.key(n) for n in range(3)] == [("São Paulo", hour) for hour in HOURS]
    assert spare.key(1) == (2,)
    assert solver_bridge.solve(model).objective == pytest.approx(72)
    assert mpsgen.diff(model, opened(STORED[commit] / "plan.deck")).total == 0


@pytest.mark.parametrize(
    ("commit", "solution_file"),
    [*stored_by_each(["deck.sol", "free.sol", "cbc.sol"]), ("a941f91", "plan-results/plan.sol")],
)
@pytest.mark.parametrize("name", ["plan.deck", "fixed.mps"])
def test_a_solution_file_still_belongs_to_its_model(name, commit, solution_file):
    model = opened(STORED[commit] / name)
    solution = solver_bridge.read_solution(STORED[commit] / solution_file, model)
    assert solution.objective == pytest.approx(72)
    assert [solution.value("make", "Gas, old", hour) for hour in HOURS] == [0, 2, 5]
    assert solver_bridge.verify(model, solution).feasible
    assert "São Paulo" in str(reportgen.build(model, solution))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(SECOND, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_names_in_a_solution_file_survive_a_sorted_table(folder):
    heading, *units = (folder / "units.csv").read_text(encoding="utf-8").splitlines()
    (folder / "units.csv").write_text("\n".join([heading, *reversed(units)]), encoding="utf-8")
    solution = solver_bridge.read_solution("deck.sol", mpsgen.compile("plan.deck"))
    assert [solution.value("make", "Gas, old", hour) for hour in HOURS] == [0, 2, 5]


@pytest.mark.parametrize("name", ["shapes.deck", "shapes.mps"])
def test_a_model_with_helper_columns_keeps_its_solution(name):
    """São Paulo makes 3, 4, 4 at 1 and gas 0, 2, 5 at 2, with 0.5 for each of 5 units of change."""
    model = opened(SECOND / name)
    solution = solver_bridge.read_solution(SECOND / "shapes.sol", model)
    assert solver_bridge.verify(model, solution).objective == pytest.approx(27.5)
    assert solver_bridge.solve(model).objective == pytest.approx(27.5)


@pytest.mark.parametrize(
    ("name", "data"), [("haul.mod", "haul.dat"), ("haul-results/haul.mps", None)]
)
def test_a_mathprog_runs_solution_still_belongs_to_its_model(folder, name, data):
    """Old Mill sends its 5 north at 1. Växjö sends 1 north at 3, and 3 south at 2."""
    model = mpsgen.load(name, data=data)
    solution = solver_bridge.read_solution("haul-results/haul.sol", model)
    assert solver_bridge.verify(model, solution).objective == pytest.approx(14)
    assert solution.value("haul", "Växjö", "south") == 3
    assert solution.dual("received", "north") == 3


def test_a_mathprog_model_prints_the_same_files(cli, folder):
    assert cli("run", "haul.mod", "-d", "haul.dat", "-o", "again").status == 0
    for name in ["prices.txt", "hauls.csv"]:
        stored = (SECOND / "haul-results" / name).read_text(encoding="utf-8")
        assert (folder / "again" / name).read_text(encoding="utf-8") == stored


@pytest.mark.parametrize(
    ("stem", "words"),
    [("plan", "plan.deck --set include=7"), ("haul", "haul.mod -d haul.dat --set toll=7")],
)
def test_a_new_run_knows_the_stored_runs_files_from_the_users(cli, folder, stem, words):
    results = folder / f"{stem}-results"
    (results / "notes.txt").write_text("mine")
    before = {path.name for path in results.iterdir()}
    done = cli("run", *words.split(), "--save", "txt")
    assert done.status == 0
    assert "kept" not in done.err
    assert {path.name for path in results.iterdir()} == before - {f"{stem}-report.json"}
    stored = SECOND / results.name / f"{stem}.sol"
    assert (results / stored.name).read_bytes() != stored.read_bytes()
