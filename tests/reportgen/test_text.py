"""The text layout."""

import numpy as np
import pytest

from mpsgen import MpsgenError
from reportgen.layout.digits import decimals_for, spelled
from reportgen.outputs import text
from tests.reportgen.decks import POWER, REPORTED


def test_across_turns_a_subscript_into_columns(report_of):
    assert str(report_of(REPORTED)["Output"]) == (
        "Output\n"
        "======\n"
        "       MW by period\n"
        "plant   1   2   3\n"
        "-----  --  --  --\n"
        "coal   20  30  30\n"
        "gas     0  10  20"
    )


def test_across_with_two_columns_and_a_ragged_domain(report_of):
    deck = POWER + (
        'report "R" [p in PLANTS, t in (2 if p == "coal" else 1)..2] across t\n'
        "  MW = make[p, t]\n  share = make[p, t] / 40\n"
    )
    assert str(report_of(deck)["R"]).splitlines()[3:] == [
        "plant         1     2",
        "-----  -----  -  ----",
        "coal   MW          30",
        "       share     0.75",
        "gas    MW     0    10",
        "       share  0  0.25",
    ]


def test_a_units_lines_stand_together_under_its_name(report_of):
    deck = POWER + (
        'report "R" [p in PLANTS, t in PERIODS]\n'
        "  firm = owner[p]\n  size = limit[p]\n  MW = make[p, t]\n"
    )
    assert str(report_of(deck)["R"]).splitlines()[2:] == [
        "plant  firm   size  period  MW",
        "-----  -----  ----  ------  --",
        "coal   North    30       1  20",
        "                         2  30",
        "                         3  30",
        "",
        "gas    South    40       1   0",
        "                         2  10",
        "                         3  20",
    ]


def test_wide_characters_align(report_of):
    deck = (
        'var x[c in {"東京都", "Rome"}] >= 1\nminimize c: x[*]\nreport "都" [k in x]\n  v = x[k]\n'
    )
    assert str(report_of(deck)["都"]).splitlines() == [
        *("都", "=="),
        *("k       v", "------  -", "東京都  1", "Rome    1"),
    ]


def test_control_characters_do_not_reach_the_terminal():
    assert text.printable("a\x1b[2Jb\nc") == "a [2Jb c"


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ([1, 2, 1975], ["1", "2", "1975"]),
        ([-0.0, 1e-13, -1e-13, 0.9999999999], ["0", "0", "0", "1"]),
        ([0.5, 12.25], ["0.50", "12.25"]),
        ([1 / 3, 12345.678], ["0.33", "12345.68"]),
        ([-0.0004, 1e6], ["-0.0004", "1000000"]),
        ([0.00012345, 0.002], ["0.0001234", "0.0020000"]),
        ([-464.753142857143], ["-464.75314286"]),
        ([2523915.63671234], ["2523915.6367"]),
        ([np.nan, np.inf, -np.inf, 1e30], ["", "inf", "-inf", "1e+30"]),
    ],
)
def test_digits(column, expected):
    decimals = decimals_for(np.array(column, float))
    assert [spelled(number, decimals) for number in column] == expected


def test_zeros_are_left_out_unless_asked_for(report_of):
    hidden = str(report_of(POWER)["make"])
    assert "gas 1 " not in " ".join(hidden.split())
    assert "1 line of zeros left out; --all" in hidden
    assert "gas 1 0 3" in " ".join(str(report_of(POWER, zeros=True)["make"]).split())


def test_a_long_table_is_cut_with_a_note(report_of):
    report = report_of("var x[i in 1..80] >= 1000 + i\nminimize c: x[*]\n")
    assert "1050" in str(report) and "1051" not in str(report)
    assert "... 30 more lines; get the rest with --all" in str(report)
    assert "1080" in text.render(report, full=True)


def test_a_wide_table_goes_on_below(report_of):
    report = report_of('var x\nminimize c: x\nreport "R" [t in 1..40] across t\n  v = 1000 + t\n')
    page = text.render(report, width=60)
    assert max(map(len, page.splitlines())) <= 60
    shown = [
        word for line in page.splitlines() if line.startswith("v ") for word in line.split()[1:]
    ]
    assert shown == [str(1000 + t) for t in range(1, 41)]


def test_too_many_members_are_not_pivoted(report_of):
    names = ", ".join(f'"n{number}"' for number in range(1, 501))
    deck = f'var x\nminimize c: x\nreport "R" [t in {{{names}}}] across t\n  v = 500\n'
    assert "\nn500  500\nt has too many members" in str(report_of(deck)["R"])


def test_an_empty_table_says_so(report_of):
    deck = POWER + 'report "R" [p in PLANTS, t in PERIODS if t > 9] across t chart bar\n  v = t\n'
    report = report_of(deck)
    assert str(report["R"]) == "R\n=\n(no lines)"
    assert "<h4>R</h4>" in report._repr_html_()


def test_brief_takes_any_whole_width_and_no_other(report_of):
    report = report_of("var x\nminimize c: x\nrow R: x >= 2\n")
    assert "optimal" in report.brief(0)
    with pytest.raises(MpsgenError, match="width must be a whole number"):
        report.brief(float("nan"))


def test_long_text_wraps_within_its_column(report_of):
    remark = " ".join(["sturdy"] * 12)
    deck = f'var x >= 1\nminimize c: x\nreport "R" [k in 1..1]\n  remark = "{remark}"\n  n = 7'
    lines = list(text.table_lines(report_of(deck)["R"]))
    assert lines[-2:] == [f"1  {' '.join(['sturdy'] * 10)}  7", "   sturdy sturdy"]
