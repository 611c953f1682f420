"""`mpsgen tables`, `Model.tables` and the end of a saved report."""

import pickle
import warnings

import pytest

import mpsgen

PLANTS = """Plan;;;
plant;cap;from;remark
a;1.200,5;01.02.2025;1.5
b;;15.01.2025;
c;inf;03.03.2025;
d;7;03.03.2025;
"""
DECK = """
table P[plant] from "plants.csv" default 0 columns cap, since = "from"
table G[plant, year] grid v
  | plant | 1 | 2 |
  | a     | 1 | 2 |
  | b     | 3 |   |
  | z     | 5 | 7 |
  | Total | 9 | 9 |
var x[p in P if since[p] < "2025-03-01"] <= cap[p] + v[p, 1]
maximize z: x[*]
"""


@pytest.fixture
def deck(deck_file):
    deck_file(PLANTS, "plants.csv")
    return deck_file(DECK)


def test_what_was_read(cli, deck):
    plants, grid = cli("tables", deck, "--json").json["tables"]
    counts = ["header_line", "lines_read", "first_skipped", "lines_unused", "first_unused"]
    assert [plants[key] for key in counts] == [2, 4, [1], 2, [5, 6]]
    assert [grid[key] for key in counts] == [4, 3, [8], 1, [7]]
    assert [list(column.values())[:-1] for column in plants["columns"] + grid["columns"][1:]] == [
        ["plant", "text", None, 0, None, None, None],
        ["cap", "number", ",", 1, 7, "inf", "inf"],
        ["from", "date", None, 0, "2025-01-15", "2025-03-03", None],
        ["year", "number", None, 0, 1, 2, None],
        ["(cells)", "number", None, 1, 1, 7, 18],
    ]


@pytest.mark.filterwarnings("ignore")
def test_the_library_shows_what_the_command_does(cli, deck):
    tables = pickle.loads(pickle.dumps(mpsgen.compile(deck))).tables
    assert f"{tables}\n" == cli("tables", deck).out
    assert "4 lines read, 1 skipped (line 1), 2 never used (lines 5, 6)" in str(tables)


def test_a_saved_report_ends_with_inputs_and_warnings(cli, deck, monkeypatch):
    monkeypatch.chdir(deck.parent)
    assert cli("run", deck).status == 0
    (saved,) = deck.parent.glob("*/*report.txt")
    text = saved.read_text(encoding="utf-8")
    inputs, columns, warnings = (
        text.index(f"\n{title}\n") for title in ("Inputs", "Input columns", "Warnings")
    )
    assert ["P", "plants.csv", "2", "4", "1", "2"] in map(str.split, text[inputs:].splitlines())
    assert "2025-01-15" in text[columns:warnings] and "total" in text[warnings:]


def test_an_empty_export_is_reported_only_if_it_leaves_no_model():
    deck = "table T[k]\nvar x[k in T] <= v[k]\nmaximize z: sum(x[k] for k in T)\n"
    with pytest.warns(mpsgen.MpsgenWarning, match="no columns, and the table T has no lines"):
        mpsgen.compile(text=deck, tables={"T": {"k": [], "v": []}})
    with warnings.catch_warnings(action="error"):
        model = mpsgen.compile(text=deck + "var y\n", tables={"T": {"k": [], "v": []}})
    assert len(model.columns) == 1
