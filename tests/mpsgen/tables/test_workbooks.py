import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter

from mpsgen import Limits, MpsgenError, MpsgenWarning
from mpsgen.tables.sources import from_bytes
from tests.mpsgen.tables.reading import entries, members, opened, read, request

pytestmark = pytest.mark.filterwarnings("error")


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def with_formula(*stored):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet("S")
        sheet.write_row(0, 0, ["k", "v"])
        sheet.write(1, 0, "a")
        sheet.write_formula(1, 1, "=6*7", None, *stored)
    return stream.getvalue()


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return stream.getvalue()


def test_cells_mean_what_they_do_in_a_csv_file():
    rows = [
        ["Title"],
        [],
        [None, "K ", "v"],
        [None, 1.0, 0.1 + 0.7],
        [None, " 2", "8.2%"],
        [None, "007", None],
        [None, date(2024, 3, 5), True],
        [None, datetime(2024, 3, 5, 13), "1,200.5"],
    ]
    table = read(workbook(S=rows))
    assert entries(table) == [
        (1, 0.1 + 0.7),
        (2, 0.082),
        ("007", None),
        ("2024-03-05", 1),
        ("2024-03-05T13:00", 1200.5),
    ]
    assert table.place(1, 0)[:2] == ("t.csv[S]", 5)


def test_a_header_with_titles_over_groups_of_columns():
    def change(sheet):
        for cells in ("A1:A2", "B1:C1"):
            sheet.merge_cells(cells)

    data = workbook(change, S=[["k", "Demand"], [None, 2025, 2026], ["a", 1, 2]])
    assert entries(read(data, "k,year", grid=True)) == [("a", 2025, 1), ("a", 2026, 2)]


def test_padded_and_merged_cells_are_read_as_they_look():
    def change(sheet):
        sheet.merge_cells("A2:A3")
        sheet["A2"].number_format = "000"

    data = workbook(change, S=[["k", "j", "v"], [7, 1, 5], [None, 2, 6]])
    assert entries(read(data, "k,j")) == [("007", 1, 5), ("007", 2, 6)]


def test_a_doubtful_number_stored_as_text_is_warned_of():
    with pytest.warns(MpsgenWarning, match=r"read as 26.55, not 26550"):
        assert entries(read(workbook(S=[["k", "v"], ["a", "26.550"]]))) == [("a", 26.55)]


def test_a_grid():
    data = workbook(S=[[None, 2024, date(2024, 3, 5)], ["a", 1], ["b", None, 2]])
    assert entries(read(data, "p,m", grid=True)) == [("a", 2024, 1), ("b", "2024-03-05", 2)]


def test_choosing_the_sheet():
    notes, first, second = [["read me"]], [["k"], ["a"]], [["k"], ["b"]]
    assert entries(read(workbook(Notes=notes, One=first))) == [("a",)]
    assert entries(read(workbook(One=first, t=second))) == [("b",)]
    both = workbook(One=first, Two=second)
    assert entries(read(both, sheet="two")) == [("b",)]
    with pytest.warns(MpsgenWarning, match='"Two" would fit too'):
        assert entries(read(both)) == [("a",)]
    with pytest.raises(
        MpsgenError, match=r'(?s)plan.deck:3: .*no sheet "Twoo".*did you mean "Two"'
    ):
        read(both, sheet="Twoo")


def test_stored_values_of_formulas():
    assert entries(read(with_formula(42))) == [("a", 42)]
    calculated = edited(with_formula(0), b' fullCalcOnLoad="1"', b"")
    assert entries(read(calculated)) == [("a", 0)]
    empty_text = edited(with_formula("x"), b"<v>x</v>", b"<v></v>")
    assert entries(read(empty_text)) == [("a", None)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lambda: workbook(S=[["k", "v"], ["a", "=6*7"]]), "formula in B2 was never calculated"),
        (with_formula, "formula in B2 was never calculated"),
        (lambda: with_formula("#DIV/0!"), "B2 holds the error #DIV/0!"),
        (lambda: workbook(S=[["k", "v"], ["a", "#N/A"]]), "B2 holds the error #N/A"),
    ],
)
def test_a_cell_without_a_value_is_an_error_once_its_column_is_used(data, message):
    table = opened(data())
    assert members(table.read([]).keys[0]) == ["a"]
    with pytest.raises(MpsgenError, match=rf"t.csv\[S\]:2:.*{message}"):
        table.read([0])


def test_a_wrong_declared_size_loses_no_rows():
    data = edited(workbook(S=[["k"], ["a"], ["b"]]), b'ref="A1:A3"', b'ref="A1"')
    assert entries(read(data)) == [("a",), ("b",)]


def test_a_far_cell_costs_nothing():
    data = workbook(lambda sheet: sheet.cell(1000, 16384, " "), S=[["k"], ["a"]])
    assert entries(read(data)) == [("a",)]


def test_a_bomb_is_refused_before_it_is_unpacked():
    data = edited(workbook(S=[["k"]]), b"<sheetData>", b"<sheetData>" + b" " * 2_000_000)
    with pytest.raises(MpsgenError, match=r"(?s)unpacks to 2,0.*--max-bytes"):
        from_bytes(data, "t.xlsx", request(), Limits(bytes=64_000_000))


def test_damaged_workbooks():
    data = workbook(S=[["k"], ["a"]])
    for damaged in (data[:-40], edited(data, b"</sheetData>", b"<"), b"PK\x03\x04"):
        with pytest.raises(MpsgenError, match="cannot read this as an xlsx workbook"):
            read(damaged)


def test_a_place_shows_the_letter_of_its_column():
    table = read(workbook(S=[["k", "u", "v", "w"], ["a | b", None, 7]]))
    places = [table.place(0), *(table.place(0, position) for position in range(3))]
    assert list(map(str, places)) == [f"t.csv[S]:2:{letter}" for letter in "ABCD"]


def written(cells, pattern="General", **options):
    """A workbook from XlsxWriter, with these keys in one format."""
    with xlsxwriter.Workbook(stream := io.BytesIO(), options) as book:
        sheet = book.add_worksheet("S")
        sheet.write(0, 0, "k")
        sheet.write_column(1, 0, cells, book.add_format({"num_format": pattern}))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("pattern", "cells", "expected"),
    [
        ("General", ["Seattle\r", "a_x000D_b", "R&D <1>"], ["Seattle", "a_x000D_b", "R&D <1>"]),
        ("hh:mm", [0, 23 / 24, 1], ["00:00", "23:00", "24:00"]),
        ("[h]:mm", [1.5], ["36:00"]),
        ("yyyy-mm-dd hh:mm", [45355.99999997, 45356.5], ["2024-03-05", "2024-03-05T12:00"]),
        ("mmm-yy", [45352, 59], ["2024-03-01", "1900-02-28"]),
        ("00000", [2134], ["02134"]),
        *[(p, [12.5], [12.5]) for p in ('0 "days"', r"0.0\ \h", "0.00E+00", "[Red]0.0 [$kr.-406]")],
    ],
)
@pytest.mark.parametrize("inline", [False, True])
def test_a_cell_is_read_as_it_is_shown(pattern, cells, expected, inline):
    assert members(read(written(cells, pattern, constant_memory=inline)).keys[0]) == expected


def test_dates_that_count_from_1904():
    data = written([datetime(2024, 3, 5, 13)], "d.m.yyyy", date_1904=True)
    assert entries(read(data)) == [("2024-03-05T13:00",)]


def test_a_stored_zero_beside_a_calculated_formula_is_in_doubt():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet("S")
        sheet.write_column(0, 0, ["k", "a", "b"])
        sheet.write_column(0, 1, ["v", "=1+1"])
        sheet.write_formula(2, 1, "=2+3", None, 5)
    with pytest.warns(MpsgenWarning, match="B2 may never have been calculated"):
        assert entries(read(stream.getvalue())) == [("a", 0), ("b", 5)]


@pytest.mark.parametrize(
    "changes",
    [
        [(b' r="A2"', b""), (b' r="B2"', b""), (b'<row r="2"', b"<row")],
        [(b'<c r="B2"', b"<c s='0' r='B2'")],
        [(b"<v>7</v>", b"<!-- <v>8</v> -->\n<v><![CDATA[7]]></v>")],
        [(b"<v>7</v>", b"\n  <v> 7 </v>\n")],
        [(b"<t>ab</t>", b"<r><t>a</t></r><r><t>b</t></r><rPh><t>x</t></rPh>")],
        [
            (b"<worksheet ", b'<worksheet xmlns:x="urn:x" '),
            (b"<c ", b"<x:c "),
            (b"</c>", b"</x:c>"),
        ],
    ],
)
def test_xml_in_other_spellings(changes):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"constant_memory": True}) as book:
        sheet = book.add_worksheet("S")
        sheet.write_row(0, 0, ["k", "v"])
        sheet.write_row(1, 0, ["ab", 7])
    data = stream.getvalue()
    for old, new in changes:
        data = edited(data, old, new)
    assert entries(read(data)) == [("ab", 7)]


def test_a_note_merged_across_stays_a_note():
    rows = [["k", "v", "w"], ["a", 1], ["b", 2, 3], ["Source: survey"]]
    data = workbook(lambda sheet: [sheet.merge_cells(r) for r in ("B2:C2", "A4:C4")], S=rows)
    with pytest.warns(MpsgenWarning, match="taken as a note"):
        assert entries(read(data)) == [("a", 1, 1), ("b", 2, 3)]
