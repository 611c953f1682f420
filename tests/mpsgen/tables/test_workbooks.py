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
