"""Delimiters, headers, grids and the lines around a table."""

import pytest

from mpsgen import MpsgenError, MpsgenWarning
from mpsgen.errors import Place
from mpsgen.tables.kinds import delimited
from mpsgen.tables.sources import from_cells
from tests.mpsgen.tables.reading import entries, opened, read, request

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True, params=["line by line", "in bulk"])
def path(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr(delimited, "BULK_BYTES", 0)


@pytest.mark.parametrize(
    "content",
    [
        "k,v\na,1.5\nb,1200\n",
        "k,v\r\na,1.5\r\nb,1200",
        "k,v\ra,1.5\rb,1200\r",
        "k,v\r\r\na,1.5\r\r\nb,1200\r\r\n\x1a",
        "k\tv\na\t1.5\nb\t1,200\n",
        "k;v\na;1,5\nb;1.200\n",
        "k|v\na|1.5\nb|1200\n",
        'k,v\na,"1,5"\nb,1200\n',
        '"k","v"\n"a","1.5"\n"b","1,200"\n',
        ' K , V \n a , 1.5\n "b" , "1200" \n',
        "sep=;\nk;v\na;1,5\nb;1 200\n",
        "Supply, by plant; 2024\n\nk,v\na,1.5\nb,1200\n",
        "K\nk;v\na;1.5\nb;1200\n",
        'The "big" plan,,\n,,\nk,v,\n\na,1.5,\n , ,\n"","",""\nb,1200,\n,,\n',
        "k,v\na,1.5,,\nb,1200,\n",
        ",k,v\n0,a,1.5\n1,b,1200\n",
        "v,k\n1.5,a\n1200,b\n",
        "ｋ,ｖ\n\u3000a,１．５\nb\xa0,１２００\n",
        "k\tv\r\na\t1.5\r\nb\t1200\r\n".encode("utf-16"),
        "供給\nk,v\na,１.５\nb,1200\n".encode("cp932"),
        b"\xef\xbb\xbfk,v\na,1.5\nb,1200\n",
    ],
)
def test_every_form_of_one_table(content):
    table = opened(content)
    assert entries(table) == [("a", 1.5), ("b", 1200)]
    assert table.find("v") == 0


def test_quoted_cells_and_their_places():
    table = read('k,v\n"a,\n""b""",1\nc, 2\n')
    assert entries(table) == [('a,\n"b"', 1), ("c", 2)]
    assert table.place(1, 0) == Place("t.csv", 4, 4, "c, 2")
    assert table.place(0, 0).line == 3


def test_export_details_that_mention_a_key_are_not_the_header():
    assert entries(read("K,2024,\n,,\nk,v,w\na,1,2\n")) == [("a", 1, 2)]


def test_a_quote_inside_a_cell_is_a_character():
    assert entries(read('k,v\n5" pipe,1\n6" pipe,2\n')) == [('5" pipe', 1), ('6" pipe', 2)]


def test_plain_list_and_empty_table():
    assert entries(read("Plants\nk\na\n\nb;c\n")) == [("a",), ("b;c",)]
    assert entries(read("k,v\n")) == []


def test_unused_columns_cause_no_error():
    table = opened("k;x;X;mixed;v\na;1;1;1,5;1\nb;2;2;2.5;2\n")
    assert table.read([table.find("V")]).columns[3].numbers.tolist() == [1, 2]
    assert table.find("w") is None
    with pytest.raises(MpsgenError, match=r't.csv:1:5: table T has two columns headed "x"'):
        table.find("x")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "table T is empty"),
        ("Title\nkk,v\na,1\n", '(?s)t.csv:2: table T has no column "k".*did you mean "kk"'),
        ("k,v\na,1\nk,v\nb,2\n", "t.csv:3:1: this line repeats the header"),
        ("k,k\na,1\n", "two columns"),
        ("k,v\na,1\nb,1,200\n", "t.csv:3:5: this line has more cells"),
        ("k,v,\nb,1,200,\n", "t.csv:2:5: this line has more cells"),
        ("k,v\na,1\n,2\n", 't.csv:3:1: the key "k" of table T is blank'),
        ('k,v\na,1\n"b,2\nc,3\n', "t.csv:3:1: this quote is never closed"),
        (b"k,v\na,1\n\0\0\0", "t.csv:3: this line holds a NUL"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(MpsgenError, match=message):
        read(content)


def test_a_short_line_is_warned_of():
    with pytest.warns(MpsgenWarning, match=r"t.csv:3:4: this line has fewer cells"):
        assert entries(read("k,v,w\na,1,2\nb,3")) == [("a", 1, 2), ("b", 3, None)]


@pytest.mark.parametrize(
    "footer",
    ["Total,3\n", "Source: survey\n", "\nAll figures in MW\n", "合計,3\n* estimate\n", "```"],
)
def test_a_footer_is_left_out_with_a_warning(footer):
    with pytest.warns(MpsgenWarning, match="left out"):
        assert entries(read("k,v\na,1\nb,2\n" + footer)) == [("a", 1), ("b", 2)]


def test_a_last_entry_that_is_no_footer_stays():
    assert entries(read("k,v\na,1\nb,2\ntotal,5\n"))[-1] == ("total", 5)
    assert entries(read("k,v\na,1\nSalt Lake City,\n"))[-1] == ("Salt Lake City", None)


@pytest.mark.parametrize(
    "content",
    [
        "p,x,2\na,1.5,\nb,0,4\n",
        ",x,2\na,1.5,\nb,0,4\n",
        "Distances, km\nfrom/to;x;2.0\na;1,5;\nb;0;4\n",
        "Distances,,,,\n,,x,2,\n,a,1.5,,\n,b,0,4,\n",
    ],
)
def test_grid(content):
    table = read(content, "p,m", named=["x"], grid=True)
    assert entries(table) == [("a", "x", 1.5), ("b", "x", 0), ("b", 2, 4)]
    place = table.place(2, 0)
    assert place.text[place.column - 1] == "4"


def test_grids_of_one_and_three_keys():
    assert entries(read("1,2\n5,6\n", "t", grid=True)) == [(1, 5), (2, 6)]
    assert entries(read("j,i,1,2\nb,a,,6\n", "i,j,t", grid=True)) == [("a", "b", 2, 6)]


def test_a_grid_cell_under_no_member_is_refused():
    with pytest.raises(MpsgenError, match=r"t.csv:2:5: this cell of the grid has no m above it"):
        read("p,x,,y\na,1,2,3\n", "p,m", grid=True)


def test_a_decks_lines():
    lines = [["K", "v"], ["---", "--:"], ['"1"', "8.2%"], ["1", ""], ['"2024/1/5"', "inf"]]
    rows = [
        [(text, Place("plan.deck", line, column)) for column, text in enumerate(cells)]
        for line, cells in enumerate(lines)
    ]
    table = from_cells(rows, request()).read([0])
    assert entries(table) == [("1", 0.082), (1, None), ("2024/1/5", float("inf"))]
    assert table.place(1, 0) == Place("plan.deck", 3, 1)


@pytest.mark.parametrize("lines", [2, 2000])
def test_a_grids_column_of_totals_is_left_out(lines):
    text = "k;x;y;Total\n" + "".join(f"r{n};{n},5;;{n},5\n" for n in range(lines)) + "z;1;2;3\n"
    with pytest.warns(MpsgenWarning, match="t.csv:1:7: this column is taken as the total"):
        table = read(text, "k,m", grid=True)
    assert entries(table)[lines - 1 :] == [
        (f"r{lines - 1}", "x", lines - 0.5),
        ("z", "x", 1),
        ("z", "y", 2),
    ]


def test_a_member_named_total_stays_in_a_grid():
    assert ("a", "Total", 9) in entries(read("k,BP,Shell,Total\na,1,2,9\n", "k,m", grid=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("market,Linz,Porto\nLyon,1,2\n", '"market" is read as the key plant'),
        ("Lyon,plant,Milan\n1,Linz,2\n", '"Lyon" stands before a key'),
        ("Lyon,Milan,plant\n1,2,Linz\n", '"plant" is read as a member of market'),
        ("plant,market,km\nLinz,Lyon,2\n", '"market" is read as a member of market'),
    ],
)
def test_a_grid_that_looks_laid_out_otherwise_gets_a_warning(text, message):
    with pytest.warns(MpsgenWarning, match=message):
        read(text, "plant,market", grid=True)
