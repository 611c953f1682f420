"""Which tables a report has, and what is in them."""

import sys
from dataclasses import replace

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from reportgen.building import builder as assembly
from tests.reportgen.decks import POWER, REPORTED
from tests.support import need_module

FOREIGN = """\
NAME          OTHERS
ROWS
 N  COST
 G  NEED
COLUMNS
    X0111     COST      1              NEED      1
    X0112     COST      2              NEED      1
    X021A     COST      3              NEED      1
    B011      COST      1
    B021      COST      1
    SPARE     COST      1
RHS
    RHS       NEED      9
BOUNDS
 UP BND       X0111     4
 UP BND       X0112     3
 LO BND       B021      1
ENDATA
"""
PATTERNS = ["X{plant:2}{unit}{period}", "B{plant:2}{unit}"]


@pytest.fixture
def power(deck_file):
    return mpsgen.compile(deck_file(POWER))


def from_a_file(values, **fields):
    values = np.array(values, float)
    return solver_bridge.Solution(
        status="optimal", solver="cbc", values=values, source="x.sol", **fields
    )


def lines(table):
    return [tuple(record.values()) for record in table.records()]


def test_report_statements_are_tidy_records(report_of):
    reports = report_of(REPORTED).to_dict()["reports"]
    assert list(reports) == ["Output", "Prices", "Owners"]
    assert reports["Output"][2:4] == [
        {"p": "coal", "t": 3, "MW": 30},
        {"p": "gas", "t": 1, "MW": 0},
    ]
    assert type(reports["Output"][0]["t"]) is int
    assert reports["Prices"][0] == {"t": 1, "price": 2, "first with gas": None}
    assert reports["Owners"][1] == {"p": "gas", "firm": "South", "most": 40}


def test_without_statements_each_family_is_a_table(report_of):
    report = report_of(POWER)
    assert list(report) == ["make", "MEET"]
    assert report["make"].records()[3] == {"p": "gas", "t": 1, "value": 0, "reduced_cost": 3}
    assert lines(report["MEET"]) == [(1, 20, 0, 2), (2, 40, 0, 5), (3, 50, 0, 5)]


def test_presets_and_scalars_are_shown(report_of):
    report = report_of(
        "var stock[t in 0..1]\npreset stock[0] = 5\nvar buy\nminimize c: buy\n"
        "row keep: stock[1] = stock[0] + buy\nrow room: stock[1] <= 9\nrow need: buy >= 2\n"
    )
    assert lines(report["stock"]) == [(0, 5, None), (1, 7, 0)]
    assert lines(report["Single columns"]) == [("buy", 2, 0)]
    assert lines(report["Single rows"]) == [("keep", 5, 0, 0), ("room", 7, 2, 0), ("need", 2, 0, 1)]


def test_a_subscript_called_value_does_not_hide_the_value(report_of):
    report = report_of("var x[value in 1..1] >= 7\nminimize c: x[*]\n")
    assert report["x"].records() == [{"value": 1, "value (2)": 7, "reduced_cost": 1}]


def test_families_are_regrouped_by_subscript(report_of):
    deck = (
        "set S = {(2, 1), (1, 5), (2, 0), (1, 3)}\nvar x[(a, b) in S] >= 1\nminimize c: x[*, *]\n"
    )
    assert [line[:2] for line in lines(report_of(deck)["x"])] == [(1, 3), (1, 5), (2, 0), (2, 1)]


@pytest.mark.parametrize("by", ["period", "t", ["period"]])
def test_by_takes_a_name_or_a_label(report_of, by):
    columns, _, rows = report_of(POWER, by=by).values()
    assert lines(columns)[:3] == [
        (1, "make", "coal", 20),
        (1, "make", "gas", 0),
        (2, "make", "coal", 30),
    ]
    assert lines(rows)[1] == (2, "MEET", 40, 0, 5)


def test_by_finds_a_subscript_that_runs_over_a_range(report_of):
    deck = POWER + "var stock[t in 0..3]\npreset stock[0] = 5\nvar other[t in 7..9]\n"
    report = report_of(deck, by="period")
    assert lines(report["Columns by period"])[0] == (0, "stock", None, 5)
    assert "other" in report


@pytest.mark.parametrize(
    ("by", "message"),
    [("plnt", 'did you mean "plant"'), ("plant,plant", "twice"), ("plant,p", "has all of")],
)
def test_a_wrong_by_is_refused(report_of, by, message):
    with pytest.raises(mpsgen.MpsgenError, match=message):
        report_of(POWER, by=by)


def test_patterns_decode_a_foreign_file_and_drop_nothing(deck_file):
    model = mpsgen.read(deck_file(FOREIGN, "others.mps"))
    solution = solver_bridge.solve(model)
    report = reportgen.build(model, solution, patterns=PATTERNS, by="plant,unit")
    assert lines(report["Columns by plant, unit"]) == [
        (1, 1, "X", 1, 4),
        (1, 1, "X", 2, 3),
        (1, 1, "B", None, 0),
        (2, 1, "X", 10, 2),
        (2, 1, "B", None, 1),
    ]
    assert "SPARE" in str(report["Other columns"])
    assert lines(report["Rows"]) == [("NEED", 9, 0, 3)]
    assert len(reportgen.build(model, solution)["Columns"]) == 6


def test_a_failed_verification_comes_first(power):
    report = reportgen.build(power, from_a_file([20, 30, 30, 0, 10, 19], objective=305.0))
    assert str(report).startswith("VERIFICATION FAILED, with 1 violation: MEET[3] is 49")
    assert lines(report["Violations"])[0][:3] == ("MEET[3]", 1, "row")
    assert report.to_dict()["verified"] is False


def test_missing_duals_are_computed_with_a_note(power):
    report = reportgen.build(power, from_a_file([20, 30, 30, 0, 10, 20]))
    assert [record["dual"] for record in report["MEET"].records()] == [2, 5, 5]
    assert report.to_dict()["objective"] == 310
    assert "computed with HiGHS" in str(report)


def test_a_large_model_gets_duals_only_on_request(power, monkeypatch):
    monkeypatch.setattr(assembly, "MOST_NONZEROS_FOR_DUALS", 5)
    solution = from_a_file([20, 30, 30, 0, 10, 20])
    report = reportgen.build(power, solution)
    assert "dual" not in report["MEET"].fields()
    assert "--duals" in str(report)
    assert "dual" in reportgen.build(power, solution, duals=True)["MEET"].fields()


def test_duals_can_be_left_out(report_of):
    assert report_of(POWER, duals=False)["make"].fields() == ["p", "t", "value"]


def test_a_files_rounding_is_no_slack(deck_file):
    model = mpsgen.compile(deck_file("var x\nmaximize c: x\nrow cap: 3 * x <= 100000\n"))
    solution = from_a_file([33333.333])
    rounded = replace(solution, precision=solution.precision._replace(digits=8))
    assert lines(reportgen.build(model, rounded)["Single rows"])[0][:3] == ("cap", 100000, 0)


def test_ranging_tables(report_of):
    report = report_of(REPORTED, ranging=True)
    # Gas stays out of period 1 until it is as cheap as coal; period 2's price holds from 30 to 70.
    assert lines(report["Cost ranging: make"])[3] == ("gas", 1, 0, 5, 2, None)
    assert lines(report["Right-side ranging: MEET"])[1] == (2, 5, 40, 30, 70)
    assert "inf" in str(report["Cost ranging: make"])


def test_no_plan_gives_no_tables(report_of):
    report = report_of(REPORTED.replace("param growth = 1", "param growth = 9"))
    assert (len(report), report.verification) == (0, None)
    assert "infeasible" in str(report)


def test_a_missing_title_is_named(report_of):
    with pytest.raises(KeyError, match='did you mean "Prices"') as raised:
        report_of(REPORTED)["Price"]
    assert isinstance(raised.value, mpsgen.MpsgenError)


def test_frames(report_of):
    need_module("pandas"), need_module("polars")
    report = report_of(REPORTED)
    frame = report["Output"].to_pandas()
    assert frame.groupby("p")["MW"].sum().to_dict() == {"coal": 80, "gas": 30}
    assert frame["t"].dtype.kind == "i"
    assert report["Prices"].to_polars().rows() == [(1, 2, None), (2, 5, 2), (3, 5, 2)]
    assert report["Owners"].to_polars()["firm"].to_list() == ["North", "South"]


def test_a_missing_frame_library_says_how_to_get_it(report_of, monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(mpsgen.MpsgenError, match="pip install polars"):
        report_of(POWER)["make"].to_polars()


def test_a_decks_slack_is_that_of_the_rows_table(deck_file):
    deck = "var x >= 1 <= 1\nvar y >= 1 <= 1\nminimize z: x\nrow R: 0.1 * x + 0.2 * y <= 0.3\n"
    own = 'report "Own"\n  activity = activity(R)\n  slack = slack(R)\n'
    for text, title in [(deck, "Single rows"), (deck + own, "Own")]:
        model = mpsgen.compile(deck_file(text))
        (line,) = reportgen.build(model, solver_bridge.solve(model))[title].records()
        assert (line["activity"], line["slack"]) == (0.3, 0)
