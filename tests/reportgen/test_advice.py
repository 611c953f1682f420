"""Advice on running the solver stays on the terminal."""

from types import SimpleNamespace

import openpyxl
import pytest

import mpsgen
import reportgen
import solver_bridge
from reportgen.tables.readers import without_advice
from solver_bridge.solvers import highs_race


def test_the_notes_of_a_race_reach_no_page_or_workbook(deck_file, tmp_path, monkeypatch):
    model = mpsgen.load(deck_file("var x >= 1\nminimize c: x\n"))
    monkeypatch.setattr(highs_race, "interior_method", lambda: "ipx")
    race = SimpleNamespace(_rival_started=True, _request=SimpleNamespace(warm=None), _spent=1e6)
    solution = highs_race._Race._with_notes(race, solver_bridge.solve(model), "simplex")
    report = reportgen.build(model, solution)
    for suffix in ("txt", "html", "xlsx"):
        report.save(tmp_path / f"r.{suffix}")
    text, page = ((tmp_path / name).read_text() for name in ("r.txt", "r.html"))
    cells = str([list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")])
    for words in ("Two methods", "--option", "HiPO"):
        assert words in text and words not in page and words not in cells


@pytest.mark.parametrize(
    ("note", "kept"),
    [
        ("In the low and high cases: Use `--gap 0`.", ""),
        ("In k=1: It stopped (a; b). Raise --time-limit.", "In k=1: It stopped (a; b)."),
    ],
)
def test_advice_goes_with_the_cases_that_it_names(note, kept):
    assert without_advice(note) == kept
