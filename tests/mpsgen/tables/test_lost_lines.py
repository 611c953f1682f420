"""No line or key of a table vanishes without a word."""

import io
import json

import pandas as pd
import polars as pl
import pytest

from mpsgen import MpsgenWarning, compile
from mpsgen.tables.sources import from_frame
from tests.mpsgen.tables.outcomes import outcome
from tests.mpsgen.tables.reading import entries, read, request

pytestmark = pytest.mark.filterwarnings("error")

BLEND = """
table ING[ingredient, nutrient] from "feed.csv" grid content columns cost default 0
set I = {}
var use[i in I]
minimize total: sum(cost[i] * use[i] for i in I)
row BATCH: use[*] = 100
row PROTEIN: sum(content[i, "protein"] * use[i] for i in I) >= 8
"""


def test_a_grid_line_of_blanks(tmp_path):
    feed = "ingredient,cost,protein,fat\nBeef,0.008,0.2,0.1\nRice,0.002,,0.01\nGel,0.001,,\n"
    (tmp_path / "feed.csv").write_text(feed)
    (deck := tmp_path / "blend.deck").write_text(BLEND.format("{i for (i, n) in ING}"))
    with pytest.warns(MpsgenWarning, match='feed.csv:4:1.*"Gel" has only blank cells'):
        (summary,) = compile(deck).tables
    assert (summary.lines_unused, summary.first_unused) == (1, (4,))
    deck.write_text(BLEND.format("{i for i in cost}"))
    assert outcome(deck) == (pytest.approx(40 * 0.008 + 60 * 0.001), "")


@pytest.mark.parametrize(
    ("keys", "text", "is_lost"),
    [
        ("a, b", ",x,y,z\nx,,1,2\ny,,,3\nz,,,\n", False),
        ("a, b, c", "a,b,x\nn,u,1\nn,v,\ns,v,2\n", True),
        ("a, b", "a,x\nn,\n", True),
    ],
)
def test_a_blank_line_is_lost_unless_its_key_stands_elsewhere(tmp_path, keys, text, is_lost):
    (tmp_path / "t.csv").write_text(text)
    deck = f'table T[{keys}] from "t.csv" grid v\nvar x[({keys}) in T] >= v[{keys}]\nvar y\n'
    (tmp_path / "t.deck").write_text(deck)
    assert ("only blank cells" in outcome(tmp_path / "t.deck")[1]) == is_lost


@pytest.mark.parametrize("padding", [0, 2000])
@pytest.mark.parametrize("lines", ['b,2,"\nc,4,"', 'b,2,"big\nc,4,\ne,5,12"', '"b,2,x\nc",4,y'])
def test_stray_quotes(padding, lines):
    text = "k,v,note\n" + "".join(f"p{n},1,x\n" for n in range(padding)) + lines
    with pytest.warns(MpsgenWarning, match=f":{padding + 2}:.*this quote runs on"):
        read(text)


@pytest.mark.parametrize("padding", [0, 2000])
def test_a_cell_of_several_lines_is_no_stray_quote(padding):
    text = 'k,v,"postal\naddress"\na,1,"12 Main St\nSalem, OR, US"\n'
    table = read(text + "".join(f"p{n},1,x\n" for n in range(padding)))
    assert entries(table)[0] == ("a", 1, "12 Main St\nSalem, OR, US")


def grid(frame):
    return entries(from_frame(frame, request("year,zone", grid=True)))


def test_a_range_index_as_a_grids_key():
    frame = pd.DataFrame({"north": [10, 11]}, index=range(2030, 2050, 10))
    assert grid(frame) == [(2030, "north", 10), (2040, "north", 11)]
    assert grid(pd.DataFrame({"Year": [1, 2], "north": [10, 11]})[1:]) == [(2, "north", 11)]
    assert grid(pd.DataFrame({"when": ["a", "b"], "north": [10, 11]})[1:]) == [("b", "north", 11)]
    with pytest.warns(MpsgenWarning, match='"north" is read as the key year'):
        grid(pd.DataFrame({"north": [10, 11], "south": [20, 21]}))


def parquet(columns, index=(), fields=()):
    described = json.dumps({"index_columns": index, "columns": fields})
    pl.DataFrame(columns).write_parquet(stream := io.BytesIO(), metadata={"pandas": described})
    return stream.getvalue()


@pytest.mark.parametrize(("freq", "count", "key"), [("Y-DEC", 55, 2025), ("M", 660, "2025-01")])
def test_periods_in_parquet(freq, count, key):
    field = {"name": "k", "field_name": "k", "numpy_type": f"period[{freq}]"}
    assert entries(read(parquet({"k": [count], "v": [10]}, fields=[field]))) == [(key, 10)]


def test_an_index_in_parquet():
    years = {"kind": "range", "name": "k", "start": 2025, "stop": 2027, "step": 1}
    assert entries(read(parquet({"v": [10, 20]}, [years]))) == [(2025, 10), (2026, 20)]
    level = "__index_level_0__"
    data = parquet({"north": [10], level: [2030]}, [level], [{"name": None, "field_name": level}])
    assert entries(read(data, "year,zone", grid=True)) == [(2030, "north", 10)]


@pytest.mark.parametrize("huge", [1e30, 999999])
def test_two_lines_with_no_limit_are_no_total(huge):
    table = read(f"k,v\nupper,50\nlower,{huge}\nside,70\nweir,{huge}\npond,90\n")
    assert [v for _, v in entries(table)] == [50, huge, 70, huge, 90]
