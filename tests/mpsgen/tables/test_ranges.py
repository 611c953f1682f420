"""`range` on a workbook table, and a table's own marks for a blank."""

import io
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt

from mpsgen import MpsgenError
from mpsgen.tables.sources import from_frame
from tests.mpsgen.tables.outcomes import outcome
from tests.mpsgen.tables.reading import entries, read, request
from tests.mpsgen.tables.test_other_files import ods, xls, xlsb, zipped
from tests.mpsgen.tables.test_workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error")

FEED = [
    ["Whiskas recipe, client copy"],
    ["Batch size (g)", 100],
    [],
    ["Ingredient", "Cost ($/g)", "Protein", "Fat", "Fibre", "Salt", "Use (g)"],
    ["Chicken", 0.013, 0.1, 0.08, 0.001, 0.002],
    ["Beef", 0.008, 0.2, 0.1, 0.005, 0.005],
    ["Mutton", 0.01, 0.15, 0.11, 0.003, 0.007],
    ["Rice", 0.002, 0, 0.01, 0.1, 0.002],
    ["Wheat", 0.005, 0.04, 0.01, 0.15, 0.008],
    ["Gel", 0.001],
    [],
    [],
    ["Nutrient", "Min", "Max"],
    ["Protein", 8],
    ["Fat", 6],
    ["Fibre", None, 2],
    ["Salt", None, 0.4],
]
BLEND = """
table BATCH from "feed.xlsx" range "B2" columns size
table ING[ingredient, nutrient] from "feed.xlsx" range "A4:F10" grid content columns cost = "Cost ($/g)" default 0
table SPEC[nutrient] from "feed.xlsx" range "A13:C17"
var use[i in cost]
minimize total: sum(cost[i] * use[i] for i in cost)
row WEIGHT: use[*] = size[1]
row LEAST[n in min]: sum(content[i, n] * use[i] for i in cost) >= min[n]
row MOST[n in max]: sum(content[i, n] * use[i] for i in cost) <= max[n]
"""  # noqa: E501


def test_a_blend_from_three_ranges_of_one_sheet(tmp_path):
    (tmp_path / "feed.xlsx").write_bytes(workbook(Feed=FEED))
    (tmp_path / "blend.deck").write_text(BLEND)
    assert outcome(tmp_path / "blend.deck") == (pytest.approx(0.52), "")


def named():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        first, second = book.add_worksheet("S"), book.add_worksheet("Ann's")
        for row, cells in enumerate([["k", "v", "k", "v"], ["x", 9, "a", 1], ["y", 8, "b", 2]]):
            second.write_row(row + 1, 0, cells)
        columns = [{"header": "k", "total_string": "Both"}, {"header": "v"}]
        first.add_table("B2:C4", {"name": "Listed", "columns": columns, "total_row": True})
        first.write_row("B3", ["t", 5])
        first.add_table("F1:G2", {"name": "Bare", "header_row": False})
        book.define_name("Prices", "='Ann''s'!$C$2:$D$4")
        book.define_name("S!Own", "=S!$B$2:$C$3")
        book.define_name("Own", "='Ann''s'!$A$2:$B$3")
        book.define_name("Split", "=S!$A$1:$B$2,S!$A$4:$B$5")
        book.define_name("Moving", "=OFFSET(S!$A$1,0,0,3,2)")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("cells", "sheet", "expected"),
    [
        *((c, "Ann's", [("a", 1), ("b", 2)]) for c in ("C2:D4", "d4:c2", "C:D", "C2:D", "Prices")),
        ("'Ann''s'!$C$2:$D$3", None, [("a", 1)]),
        ("prices", None, [("a", 1), ("b", 2)]),
        ("Listed", None, [("t", 5)]),
        ("Own", None, [("x", 9)]),
        ("Own", "S", [("t", 5)]),
        ("2:3", "S", [("t", 5)]),
    ],
)
def test_cells_names_and_excel_tables(cells, sheet, expected):
    assert entries(read(named(), cell_range=cells, sheet=sheet)) == expected


@pytest.mark.parametrize(
    ("cells", "sheet", "message"),
    [
        ("Price", None, "neither a range of cells nor a name"),
        ("A0:B", None, "neither a range"),
        ("", None, "neither a range"),
        ("Prices", "S", "is on the sheet"),
        ("Split", None, "cannot be a range"),
        ("Moving", None, "cannot be a range"),
        ("Bare", None, "no header row"),
        ("X1:Z9", "S", "is empty"),
        ("C3", "S", "is one cell"),
        ("C3", None, "several sheets"),
        ("C3:D4", "Ann's", 'no column "k"'),
    ],
)
def test_a_range_that_cannot_be_read(cells, sheet, message):
    with pytest.raises(MpsgenError, match=message):
        read(named(), cell_range=cells, sheet=sheet)


@pytest.mark.parametrize("make", [xls, ods, xlsb])
def test_cells_of_other_workbooks(make):
    assert entries(read(make(), "j", cell_range="B1:C2")) == [("2024-03-01", 0.25)]


def test_names_of_other_workbooks():
    names = (
        '<table:named-expressions><table:named-range table:name="Part" '
        'table:cell-range-address="$S.$B$1:.$C$2"/></table:named-expressions></office:spreadsheet>'
    )
    archive = zipfile.ZipFile(io.BytesIO(ods()))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    parts["content.xml"] = parts["content.xml"].replace("</office:spreadsheet>", names)
    assert entries(read(zipped(parts), "j", cell_range="Part")) == [("2024-03-01", 0.25)]
    with pytest.raises(MpsgenError, match="names in an xlsb workbook are not read"):
        read(xlsb(), cell_range="Part")
    with pytest.raises(MpsgenError, match="not a workbook"):
        read("k,v\na,1\n", cell_range="A1:B2")


def test_a_merged_key_reaches_into_the_range():
    rows = [[None, "k", "j", "v"], ["a", None, "x", 1], [None, None, "y", 2]]
    data = workbook(lambda sheet: sheet.merge_cells("A2:B3"), S=rows)
    assert entries(read(data, "k,j", cell_range="B1:D3")) == [("a", "x", 1), ("a", "y", 2)]


@pytest.mark.parametrize("copies", [1, 1000])
@pytest.mark.parametrize(("delimiter", "mark"), [",.", ";,"])
def test_marks_for_a_blank(copies, delimiter, mark):
    cells = [f"-999{mark}0", " - ", "n/a", "-999", f"2{mark}5", "-3"] * copies
    text = f"k{delimiter}v\n" + "".join(f"p{n}{delimiter}{c}\n" for n, c in enumerate(cells))
    table = read(text, blanks=("-", "n/a", "-999"))
    assert [v for _, v in entries(table)] == [None, None, None, None, 2.5, -3] * copies


def test_marks_spare_keys_and_work_in_grids_workbooks_and_frames():
    marks = ("NA", "#N/A", "-1")
    rows = [["k", "NA", "ZA"], ["NA", "NA", 2], ["ZA", 3, "#N/A"], ["BW", -1, 4]]
    expected = [("NA", "ZA", 2), ("ZA", "NA", 3), ("BW", "ZA", 4)]
    assert entries(read(workbook(S=rows), "k,j", grid=True, blanks=marks)) == expected
    frame = from_frame({"k": [-1, 2], "v": [5, -1]}, request(blanks=marks))
    assert entries(frame) == [(-1, 5), (2, None)]


def test_a_name_in_an_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row, cells in enumerate([["k", "v"], ["a", 1], ["b", 2]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column + 1, cell)
    sheet.write(9, 0, xlwt.Formula("S!B1"))  # gives the sheet a link that the name can use
    # xlwt writes no names, so a NAME record for S!$B$1:$C$2 goes in after the links.
    area = struct.pack("<B5H", 0x3B, 1, 0, 1, 1, 2)
    body = struct.pack("<HBBHHH4B", 0, 0, 4, len(area), 0, 0, 0, 0, 0, 0) + b"\0Part" + area
    links = book._Workbook__all_links_rec
    book._Workbook__all_links_rec = lambda: links() + struct.pack("<HH", 0x18, len(body)) + body
    book.save(stream := io.BytesIO())
    assert entries(read(stream.getvalue(), cell_range="Part")) == [("a", 1)]
