"""GLPK's own examples give glpsol's matrix, and for glpsol's plan they print what it prints."""

import re
import shutil

import pytest

import mpsgen
from tests.mpsgen.mathprog import glpsol

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")

SOLVED_QUICKLY = """assign bpp cal cf12b cflsq color cpp csv/transp_csv dea diet dist egypt
    fctp food food2 gap graph maxcut maxflow min01ks money mvcp pbn/pbn plan powplant prod
    qfit queens shikaku spp stigler sudoku train transp xyacfs yacfs zebra""".split()  # noqa: SIM905
SOLVED_SLOWLY = """crypto graceful jssp magic misp pentomino planarity powpl25h
    sat shiftcov todd toto tsp wolfra6d""".split()  # noqa: SIM905
# cf12a prints a number that lies halfway, so the 15 digits of glpsol's plan are too few.
MATRIX_ONLY = ["cf12a", "hashi", "life_goe", "mfasp", "mfvsp", "trick"]
LARGE = ["huge", "numbrix", "tas", "tiling"]


def slow(names):
    return [pytest.param(name, marks=pytest.mark.slow) for name in names]


def copied(name, folder, monkeypatch):
    """The model, in a folder where it may read and write."""
    original = glpsol.examples() / f"{name}.mod"
    for path in [original, *original.parent.glob("*.csv")]:
        shutil.copy(path, folder)
    monkeypatch.chdir(folder)
    return folder / original.name


@pytest.mark.parametrize("name", [*SOLVED_QUICKLY, *SOLVED_SLOWLY, *MATRIX_ONLY, *slow(LARGE)])
def test_the_matrix(name, tmp_path, monkeypatch):
    path = copied(name, tmp_path, monkeypatch)
    ours = glpsol.our_matrix(mpsgen.load(path))
    glpsol.assert_same_matrix(ours, glpsol.their_matrix(path, folder=tmp_path))


@pytest.mark.parametrize("name", [*SOLVED_QUICKLY, *slow([*SOLVED_SLOWLY, "numbrix", "tas"])])
def test_what_is_printed(name, tmp_path, monkeypatch):
    model = mpsgen.load(path := copied(name, tmp_path, monkeypatch))
    plan, printed = glpsol.their_run(path, model, folder=tmp_path)
    text, files = model.script.run(plan) if model.script else ("", ())
    assert text == printed
    assert [file.text for file in files] == [(tmp_path / file.name).read_text() for file in files]


@pytest.mark.parametrize("name", ["sorting", "threads/clustering"])
def test_those_with_random_numbers_have_glpsols_shape(name, tmp_path, monkeypatch):
    path = copied(name, tmp_path, monkeypatch)
    ours, theirs = glpsol.our_matrix(mpsgen.load(path)), glpsol.their_matrix(path, folder=tmp_path)
    assert [part.keys() for part in ours[1:]] == [part.keys() for part in theirs[1:]]


@pytest.mark.parametrize(
    ("name", "driver"),
    [
        ("sql/transp_odbc", "iODBC"),
        ("sql/sudoku_mysql", "MySQL"),
        ("dbf/ForestMgt_Model_I_GIS_dbf", "xBASE"),
    ],
)
def test_other_drivers_are_refused_by_name(name, driver):
    with pytest.raises(mpsgen.MpsgenError, match=re.escape(f"driver {driver} is not supported")):
        mpsgen.load(glpsol.examples() / f"{name}.mod")
