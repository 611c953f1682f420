"""CSV, workbooks and JSON, read back by other libraries."""

import csv
import json

import pytest

import mpsgen
from reportgen.outputs import xlsx
from reportgen.outputs.saving import file_safe
from tests.reportgen.decks import AWKWARD, AWKWARD_LABELS, POWER, REPORTED
from tests.support import need_module


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def workbook(report, tmp_path):
    return need_module("openpyxl").load_workbook(*report.save(tmp_path / "r.xlsx"))


def test_csv_is_a_tidy_file_a_table(report_of, tmp_path):
    index, output, prices, owners = report_of(REPORTED).save(tmp_path / "r.csv")
    assert output.read_text().startswith("p,t,MW\ncoal,1,20\ncoal,2,30\n")
    assert prices.read_text() == "t,price,first with gas\n1,2,\n2,5,2\n3,5,2\n"
    assert owners.read_text() == "p,firm,most\ncoal,North,30\ngas,South,40\n"
    assert ["objective", "310.0", ""] in rows_of(index)
    assert ["table", "Prices", "r-Prices.csv"] in rows_of(index)


def test_a_lone_table_gets_the_name_asked_for(report_of, tmp_path):
    deck = 'var x\nminimize c: x\nreport "R" [t in 1..70000]\n  v = (-1) ^ t / t\n  w = t * inf\n'
    (path,) = report_of(deck).save(tmp_path / "r.csv")
    header, *rows = rows_of(tmp_path / "r.csv")
    assert (path.name, header) == ("r.csv", ["t", "v", "w"])
    assert [(int(t), float(v), w) for t, v, w in rows] == [
        (t, (-1) ** t / t, "inf") for t in range(1, 70001)
    ]


def test_csv_leaves_out_zeros_unless_asked(report_of, tmp_path):
    assert len(rows_of(report_of(POWER).save(tmp_path / "r.csv")[1])) == 1 + 5
    assert len(rows_of(report_of(POWER, zeros=True).save(tmp_path / "r.csv")[1])) == 1 + 6


def test_csv_text_stays_text(report_of, tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    paths = report_of(AWKWARD).save(folder / "r.csv")
    assert sorted(tmp_path.rglob("*.csv")) == sorted(paths)
    assert {path.parent for path in paths} == {folder}
    guarded = [f"'{label}" if label[0] in "=@" else label for label in AWKWARD_LABELS]
    assert rows_of(paths[1]) == [["i", "'=A1"], *([g, str(n)] for n, g in enumerate(guarded, 1))]
    assert [row[1] for row in rows_of(paths[3])[1:]] == guarded
    assert paths[1].read_bytes().startswith(b"\xef\xbb\xbf")


def test_file_names_are_safe_and_distinct():
    titles = ["../x", "X", "a/b\\c", "..", "", "NUL", "rate=0.1,k=2", "Cost, yen", "長" * 300]
    assert file_safe(titles) == [
        *("x", "X_2", "a_b_c", "table", "table_2", "_NUL", "rate=0.1,k=2", "Cost_yen", "長" * 60)
    ]


def test_workbook_has_a_sheet_a_table(report_of, tmp_path):
    book = workbook(report_of(REPORTED), tmp_path)
    assert book.sheetnames == [
        "Summary",
        "Output",
        "Prices",
        "Owners",
        "Inputs",
        "Input columns",
        "Chart data",
    ]
    assert list(book["Output"].values) == [
        ("plant", "measure", "period 1", "period 2", "period 3"),
        ("coal", "MW", 20, 30, 30),
        ("gas", "MW", 0, 10, 20),
    ]
    assert list(book["Prices"].values)[1] == (1, 2, None)
    assert book["Output"].freeze_panes == "C2"
    assert ("Objective", 310, "minimize total") in book["Summary"].values


def test_workbook_has_the_reports_numbers(ocpeps_report, tmp_path):
    sheets = workbook(ocpeps_report, tmp_path).worksheets[1 : 1 + len(ocpeps_report)]
    for sheet, table in zip(sheets, ocpeps_report.values(), strict=True):
        header, *rows = sheet.values
        if table.across:
            found = [row[c] for row in rows for c, h in enumerate(header) if h[-1].isdigit()]
        else:
            found = [row[header.index(title)] for row in rows for title in table.columns]
        wanted = [record[title] for record in table.records() for title in table.columns]
        numbers = [
            sorted(v for v in side if isinstance(v, int | float)) for side in (found, wanted)
        ]
        assert numbers[0] and numbers[0] == pytest.approx(numbers[1], rel=1e-15)


def test_a_sheets_name_fits_excels_count_of_characters(report_of, tmp_path):
    title = "📈 Production by plant and by month of the year"
    book = workbook(report_of(f'var x\nminimize c: x\nreport "{title}"\n  v = x\n'), tmp_path)
    assert book.sheetnames[1] == "📈 Production by plant and by m"


def test_workbook_text_stays_text(report_of, tmp_path):
    book = workbook(report_of(AWKWARD), tmp_path)
    assert len({name.lower() for name in book.sheetnames[:-3]}) == 4
    assert [row[0] for row in book.worksheets[1].values] == ["item", *AWKWARD_LABELS]
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}


def test_a_table_too_long_for_a_sheet_goes_on_over_several(report_of, tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "LINES_ON_A_SHEET", 10)
    monkeypatch.setattr(xlsx, "_BLOCK", 4)
    report = report_of("var x[i in 1..25] >= i\nminimize c: x[*]\n")
    with pytest.warns(mpsgen.MpsgenWarning, match="several sheets"):
        book = workbook(report, tmp_path)
    assert book.sheetnames == ["Summary", "x", "x (2)", "x (3)"]
    values = [row[1] for sheet in book.worksheets[1:] for row in list(sheet.values)[1:]]
    assert values == list(range(1, 26))
    assert ("x (3)", "x", "Lines 21 to 25 of 25.") in book["Summary"].values


def test_json(report_of, tmp_path):
    (path,) = report_of(REPORTED).save(tmp_path / "r.JSON")
    document = json.loads(path.read_text())
    assert (document["status"], document["objective"], document["verified"]) == (
        "optimal",
        310,
        True,
    )
    assert len(document["values"]) == len(document["reports"]["Output"]) == 6


@pytest.mark.parametrize("suffix", ["txt", "html", "xlsx", "csv", "json"])
def test_the_same_report_gives_the_same_bytes(report_of, tmp_path, suffix):
    path = tmp_path / f"r.{suffix}"
    first, second = ([p.read_bytes() for p in report_of(REPORTED).save(path)] for _ in range(2))
    assert first == second


def test_an_unknown_suffix_is_refused(report_of, tmp_path):
    with pytest.raises(mpsgen.MpsgenError, match=r"\.html"):
        report_of(POWER).save(tmp_path / "r.pdf")
    assert not (tmp_path / "r.pdf").exists()
