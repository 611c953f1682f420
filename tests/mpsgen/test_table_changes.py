"""Changes that need another line or cell in a table. The optima are sums of the cells."""

import pickle
from pathlib import Path

import pytest

import mpsgen
import reportgen
from mpsgen import MpsgenError
from solver_bridge import keep, solve

pytestmark = pytest.mark.filterwarnings("error")
DECK = """\
table COVER[shift, day] from "cover.csv" grid need {default}
set SHIFTS = {{s for (s, d) in COVER}}
var staff[(s, d) in COVER]
minimize total: staff[*, *]
row NEED[(s, d) in COVER]: staff[s, d] >= need[s, d]
scenario quiet: COVER from "quiet.csv"
"""
FILLED = 'change COVER from "filled.csv"'


@pytest.fixture
def roster(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cover.csv").write_text("shift,Fri,Sat\nEarly,3,1\nLate,4,\n")
    (tmp_path / "filled.csv").write_text("shift,Fri,Sat\nEarly,3,1\nLate,4,2\n")
    (tmp_path / "quiet.csv").write_text("shift,Fri,Sat\nEarly,1,1\nLate,1,\n")

    def write(default="", more=""):
        (tmp_path / "roster.deck").write_text(DECK.format(default=default) + more)
        return "roster.deck"

    return write


def total(deck, *changes, **options):
    return solve(mpsgen.compile(deck, changes=changes, **options)).objective


def test_a_value_for_a_blank_cell_is_not_lost_in_silence(roster):
    with pytest.warns(mpsgen.MpsgenWarning, match=r"need\[Late,Sat\] has no entry"):
        assert total(roster(), 'change need[s in SHIFTS, "Sat"] = 2') == 9
    with pytest.warns(mpsgen.MpsgenWarning, match=r"need\[Late,Sat\] .* is not in COVER"):
        assert total(roster("default 0"), 'change need["Late", "Sat"] = 2') == 8
    with pytest.raises(MpsgenError, match="change TABLE from"):
        total(roster(), 'change need["Late", "Sat"] = 2')


@pytest.mark.parametrize("default", ["", "default 0"])
def test_scaling_the_cells_that_exist_needs_no_warning(roster, default):
    assert total(roster(default), 'change need[s in SHIFTS, "Sat"] = 2 * need[s, "Sat"]') == 9


def test_a_new_entry_needs_no_warning_if_the_table_is_only_looked_up():
    text = """\
table COST[p] default 1
  | p | cost |
  | a | 5    |
set P = {"a", "b"}
var x[p in P] >= 1
minimize total: sum(cost[p] * x[p] for p in P)
"""
    assert solve(mpsgen.compile(text=text, changes="change cost[p in P] = 3")).objective == 6


def test_whatif_tries_another_file(roster):
    answer = reportgen.whatif(roster(), FILLED)
    assert [report.solution.objective for report in answer.reports.values()] == [8, 10]
    assert answer.reports["changed"].solution.model.changes == (FILLED,)


def test_the_deck_then_the_scenario_then_a_given_table_then_the_callers_change(roster):
    deck = roster(more=FILLED)
    assert total(deck) == 10
    assert total(deck, scenario="quiet") == 3
    assert total(deck, scenario="quiet", tables={"COVER": "cover.csv"}) == 8
    assert total(deck, FILLED, scenario="quiet", tables={"COVER": "cover.csv"}) == 10
    assert total(deck, FILLED, 'change need["Late", "Sat"] = 5') == 13


def test_the_other_file_goes_to_a_worker_and_both_are_inputs(roster, tmp_path):
    program = mpsgen.prepare(roster(), changes=FILLED)
    inputs = {Path(path).name for path in program.bind().inputs}
    assert {"cover.csv", "filled.csv"} <= inputs
    sent = pickle.dumps(program)
    (tmp_path / "filled.csv").unlink()
    assert solve(pickle.loads(sent).bind()).objective == 10


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ('change need from "filled.csv"', "the deck has no table need"),
        ('change COVER from "filed.csv"', 'did you mean "filled.csv"'),
        ('COVER from "filled.csv"', 'write: change COVER from "file"'),
    ],
)
def test_a_wrong_change_of_file(roster, change, message):
    with pytest.raises(MpsgenError, match=message):
        total(roster(), change)


@pytest.mark.parametrize("selection", ['staff["Late", "Sat"]', "need", "staff staff", "staff["])
def test_an_error_in_what_is_kept_quotes_what_was_typed(roster, selection):
    model = mpsgen.compile(roster())
    with pytest.raises(MpsgenError) as caught:
        keep(model, solve(model), selection)
    assert selection in [line.strip() for line in str(caught.value).splitlines()]
    assert "fix" not in str(caught.value)
