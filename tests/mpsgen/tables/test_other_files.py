"""xls, xlsb, ods and Parquet."""

import io
import struct
import sys
import zipfile
from datetime import date, datetime

import pytest
import xlwt

from mpsgen import MpsgenError
from tests.mpsgen.tables.reading import entries, opened, read
from tests.support import need_module

pytestmark = pytest.mark.filterwarnings("error")


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


# Each of these holds one sheet: a header, a key merged down two rows, and an error in column w.


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for column, title in enumerate("kjvw"):
        sheet.write(0, column, title)
    sheet.write_merge(1, 2, 0, 0, "a")
    for row in (1, 2):
        sheet.write(row, 1, date(2024, 3, row), xlwt.easyxf(num_format_str="d-mmm-yy"))
        sheet.write(row, 2, row / 4)
    sheet.row(2).set_cell_error(3, "#DIV/0!")
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(far=""):
    def cell(attributes, text=""):
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    string = 'office:value-type="string"'
    day = 'office:value-type="date" office:date-value="2024-03-0{}"'
    number = 'office:value-type="float" office:value="{}"'
    error = f'table:formula="of:=1/0" {string} office:string-value="" calcext:value-type="error"'
    rows = [
        "".join(cell(string, title) for title in "kjvw"),
        cell(f'{string} table:number-rows-spanned="2"', "a")
        + cell(day.format(1))
        + cell(number.format(0.25)),
        "<table:covered-table-cell/>"
        + cell(day.format(2))
        + cell(number.format(0.5))
        + cell(error, "#DIV/0!"),
    ]
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext")
    )
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows) + far
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def xlsb():
    def record(kind, body=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return head + bytes([len(body)]) + body

    def string(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def link(kind, target):
        one = f'<Relationship Id="rId1" Type="urn:/{kind}" Target="{target}"/>'
        return f"<Relationships>{one}</Relationships>"

    def cell(kind, column, value):
        return record(kind, struct.pack("<II", column, 0) + value)

    cells = record(0, bytes(17)) + b"".join(cell(6, c, string(t)) for c, t in enumerate("kjvw"))
    for row in (1, 2):
        cells += record(0, struct.pack("<I", row) + bytes(13)) + cell(6, 0, string("a")) * (
            row == 1
        )
        cells += cell(6, 1, string(f"2024-03-0{row}")) + cell(5, 2, struct.pack("<d", row / 4))
    start = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 3)) + record(145)
    end = (
        cell(3, 3, b"\7") + record(146) + record(176, struct.pack("<4I", 1, 2, 0, 0)) + record(130)
    )
    sheets = record(156, struct.pack("<II", 0, 1) + string("rId1") + string("S"))
    return zipped(
        {
            "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
            "xl/workbook.bin": record(131) + record(143) + sheets + record(144) + record(132),
            "xl/worksheets/sheet1.bin": start + cells + end,
        }
    )


@pytest.mark.parametrize("make", [xls, ods, xlsb])
def test_a_workbook_keeps_its_dates_merged_cells_and_errors(make):
    table = opened(make(), "k,j")
    assert entries(table.read([0])) == [("a", "2024-03-01", 0.25), ("a", "2024-03-02", 0.5)]
    with pytest.raises(MpsgenError, match=r"t.csv\[S\]:3:D: cell D3 holds the error #DIV/0!"):
        table.read([1])


@pytest.mark.parametrize("make", [xls, ods, xlsb])
def test_a_workbook_that_is_cut_short(make):
    with pytest.raises(MpsgenError, match="cannot read this as"):
        read(make()[:700], "k,j")


def test_an_ods_is_measured_before_it_is_spread_out():
    cell = '<table:table-cell table:number-columns-repeated="9999" office:value-type="float"/>'
    far = f'<table:table-row table:number-rows-repeated="999999">{cell}</table:table-row>'
    with pytest.raises(MpsgenError, match="spans 1,000,002 rows"):
        read(ods(far), "k,j")


def test_an_ods_time_past_midnight():
    cell = '<table:table-cell office:value-type="time" office:time-value="PT26H30M00S"/>'
    table = opened(ods(f"<table:table-row>{cell}</table:table-row>"), "k")
    assert entries(table.read([]))[-1] == ("26:30",)


def test_parquet(monkeypatch):
    frame = need_module("polars").DataFrame({"k": [datetime(2024, 3, 5, 13)], "v": [1.5]})
    frame.write_parquet(stream := io.BytesIO())
    assert entries(read(stream.getvalue())) == [("2024-03-05T13:00", 1.5)]
    with pytest.raises(MpsgenError, match="cannot read this as Parquet"):
        read(stream.getvalue()[:-20])
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(MpsgenError, match="needs polars"):
        read(stream.getvalue())
