"""Totals, units and number formats, which hold in text, page and workbook."""

import pytest

import mpsgen
from reportgen.outputs import text
from tests.reportgen.decks import POWER
from tests.reportgen.test_files import workbook

BOTH = 'report "R" [p in PLANTS, t in PERIODS]'


def test_totals_down_and_across(report_of):
    table = report_of(POWER + BOTH + " across t total p total t\n  MW = make[p, t]\n")["R"]
    assert str(table).splitlines()[3:] == [
        "plant   1   2   3  Total",
        "-----  --  --  --  -----",
        "coal   20  30  30     80",
        "gas     0  10  20     30",
        "Total  20  40  50    110",
    ]
    assert len(table.records()) == 6


def test_a_subtotal_follows_its_group_and_only_the_column_that_asks(report_of):
    columns = "\n  firm = owner[p]\n  MW = make[p, t] total t total p\n  price = cost[p]\n"
    lines = [line.split() for line in str(report_of(POWER + BOTH + columns)["R"]).splitlines()]
    assert [line for line in lines[4:] if line] == [
        *(["coal", "North", "1", "20", "2"], ["2", "30", "2"], ["3", "30", "2"], ["Total", "80"]),
        *(["gas", "South", "1", "0", "5"], ["2", "10", "5"], ["3", "20", "5"], ["Total", "30"]),
        *(["Total", "1", "20"], ["2", "40"], ["3", "50"], ["Total", "110"]),
    ]


def test_a_measure_that_is_not_added_up_gets_no_line_of_totals(report_of):
    deck = POWER + BOTH + " across t\n  MW = make[p, t] total p\n  price = cost[p] * t\n"
    assert str(report_of(deck)["R"]).splitlines()[-1].split() == ["Total", "MW", "20", "40", "50"]


def test_a_table_that_is_cut_keeps_its_total(report_of):
    report = report_of('var x\nminimize c: x\nreport "R" [t in 1..3000] total t\n  v = t\n')
    assert "Total  4501500\n... 2,000 more lines" in text.render(report)


def test_a_member_called_total_is_no_total(report_of):
    deck = 'var x\nminimize c: x\nreport "R" [firm in {"BP", "Total"}] total firm\n  v = 2\n'
    report = report_of(deck)
    assert str(report["R"]).split()[-6:] == ["BP", "2", "Total", "2", "Total", "4"]
    assert report["R"]._repr_html_().count('<tr class="total">') == 1


@pytest.mark.parametrize(
    ("code", "value", "shown", "in_workbook"),
    [
        ("0", "2.5", "3", "0"),
        ("#,##0.00", "1234567.005", "1,234,567.01", "#,##0.00"),
        ("0.0%", "0.1234", "12.3%", "0.0%"),
        ("$#,##0", "-1500.4", "-$1,500", "\\$#,##0"),
        ("0.0 m3", "-0.01", "0.0 m3", "0.0\\ \\m\\3"),
    ],
)
def test_a_format_and_a_unit_hold_everywhere(report_of, tmp_path, code, value, shown, in_workbook):
    deck = f'var x\nminimize c: x\nreport "R"\n  v = {value} unit "kg" format "{code}"\n'
    report = report_of(deck)
    _, _, heading, _, line = str(report["R"]).splitlines()
    assert (heading.strip(), line.strip()) == ("v (kg)", shown)
    assert f">{shown}</td>" in report._repr_html_() and ">v (kg)</th>" in report._repr_html_()
    heading, cell = workbook(report, tmp_path)["R"]["A"]
    assert (heading.value, cell.value, cell.number_format) == ("v (kg)", float(value), in_workbook)
    assert report["R"].records() == [{"v": float(value)}]


def test_a_workbooks_totals_stay_out_of_its_filter(report_of, tmp_path):
    deck = POWER + 'report "R" [p in PLANTS] total p\n  MWh = make[p, *]\n'
    sheet = workbook(report_of(deck), tmp_path)["R"]
    assert list(sheet.values)[-1] == ("Total", 110)
    assert (sheet.auto_filter.ref, sheet["B4"].font.b) == ("A1:B3", True)


def test_the_new_words_are_still_names(report_of):
    deck = (
        "param total = 2\nparam unit = 3\nset format = 1..2\nvar x\nminimize c: x\n"
        'report "R" [k in format]\n  unit = total\n  total = unit * k\n  format = total total k\n'
    )
    table = report_of(deck)["R"]
    assert table.records()[1] == {"k": 2, "unit": 2, "total": 6, "format": 2}
    assert str(table).split()[-2:] == ["Total", "4"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("total q", "the report has no subscript q"),
        ('format "%.2f"', '"%.2f" is not a number format'),
        ('format "0,0"', '"0,0" is not a number format'),
        ('unit "a" unit "b"', "`unit` is given twice"),
    ],
)
def test_slips_are_refused_at_their_place(deck_file, words, message):
    with pytest.raises(mpsgen.MpsgenError, match=message) as raised:
        mpsgen.compile(
            deck_file(f'var x\nminimize c: x\nreport "R" [k in 1..2]\n  v = k {words}\n')
        )
    assert raised.value.line == 4
