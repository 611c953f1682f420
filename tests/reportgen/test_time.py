"""Reports over time: one spelling, series that run down the page, and dates in workbooks."""

import csv
from datetime import datetime

from tests.reportgen.decks import hourly
from tests.reportgen.test_files import workbook


def test_a_long_series_runs_down_with_midnight_spelt_like_other_hours(report_of):
    lines = str(report_of(hourly(48))["Dispatch"]).splitlines()
    assert lines[2:7] == [
        "                  MW by unit",
        "at                coal  gas",
        "----------------  ----  ---",
        "2025-03-01 00:00    50    0",
        "2025-03-01 01:00    51    0",
    ]
    assert lines[-1] == "2025-03-02 23:00    70    3"


def test_a_short_series_stays_across(report_of):
    lines = str(report_of(hourly(2))["Dispatch"]).splitlines()
    assert lines[3] == "unit  2025-03-01 00:00  2025-03-01 01:00"


def test_measures_of_a_long_series_stand_side_by_side(report_of):
    deck = 'var x\nminimize c: x\nreport "R" [g in {"a", "b"}, t in 1..60] across t\n'
    lines = str(report_of(deck + '  p = t\n  q = t * (2 if g == "a" else 3)\n')["R"]).splitlines()
    assert (lines[2], lines[-1]) == (" t  p a  p b  q a  q b", "60   60   60  120  180")


def test_dates_stand_in_time_order_however_the_table_is_sorted(report_of):
    deck = (
        "table DAYS[day]\n  | day | need |\n  | 2025-03-10 | 3 |\n  | 2025-03-02 | 1 |\n"
        "var x[d in DAYS] >= need[d]\nminimize c: x[*]\n"
    )
    assert [line["d"] for line in report_of(deck)["x"].records()] == ["2025-03-02", "2025-03-10"]


def test_csv_has_one_spelling_and_records_keep_their_labels(report_of, tmp_path):
    report = report_of(hourly(2))
    with report.save(tmp_path / "r.csv")[2].open(encoding="utf-8") as stream:
        assert [row["t"] for row in csv.DictReader(stream)] == [
            "2025-03-01T00:00",
            "2025-03-01T01:00",
        ]
    assert report["Prices"].records()[0]["t"] == "2025-03-01"


def test_a_workbook_has_real_dates_down_and_across(report_of, tmp_path):
    sheet = workbook(report_of(hourly(48)), tmp_path)["Dispatch"]
    assert list(sheet.values)[:2] == [
        ("at", "measure", "coal", "gas"),
        (datetime(2025, 3, 1), "MW", 50, 0),
    ]
    assert sheet["A2"].number_format == "yyyy-mm-dd hh:mm"
    header = next(workbook(report_of(hourly(2)), tmp_path)["Dispatch"].values)
    assert header[2:] == (datetime(2025, 3, 1), datetime(2025, 3, 1, 1))


def test_the_hour_that_a_clock_change_repeats_is_told_apart(report_of, tmp_path):
    deck = (
        "table HOURS[at]\n  | at | need |\n  | 2025-10-26T02:00+01:00 | 2 |\n"
        "  | 2025-10-26T02:00+02:00 | 1 |\nvar x[t in HOURS] >= need[t]\nminimize c: x[*]\n"
    )
    report = report_of(deck)
    assert "2025-10-26 02:00+02:00      1" in str(report["x"])
    assert [row[:3] for row in workbook(report, tmp_path)["x"].values][1:] == [
        (datetime(2025, 10, 26, 2), "UTC+02:00", 1),
        (datetime(2025, 10, 26, 2), "UTC+01:00", 2),
    ]


def test_a_workbooks_charts_draw_the_reports_numbers(report_of, tmp_path):
    book = workbook(report_of(hourly(72)), tmp_path)
    (stack,), (line,) = book["Dispatch"]._charts, book["Prices"]._charts
    assert (stack.tagname, stack.grouping, line.tagname) == ("areaChart", "stacked", "lineChart")

    def cells(reference):
        sheet, span = reference.replace("$", "").split("!")
        return [row[0].value for row in book[sheet.strip("'")][span]]

    gas = stack.series[1]
    assert cells(gas.val.numRef.f) == [max(hour % 24 - 20, 0) for hour in range(72)]
    assert cells((gas.cat.numRef or gas.cat.strRef).f)[-1] == datetime(2025, 3, 3, 23)
