from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import pytest

from mpsgen import MpsgenError
from mpsgen.tables.sources import from_frame
from tests.mpsgen.tables.reading import entries, request
from tests.support import need_module

pytestmark = pytest.mark.filterwarnings("error")

COLUMNS = {
    "K": ["007", " 1", "NA"],
    "number": [1.5, None, float("inf")],
    "id": [9007199254740993, 2, 3],
    "day": [date(2024, 3, 5), None, date(2024, 3, 6)],
    "hour": [datetime(2024, 3, 5), datetime(2024, 3, 5, 13), None],
    "zoned": [datetime(2024, 3, 5, tzinfo=UTC), None, None],
    "flag": [True, False, True],
    "label": ["a", None, "b"],
    "price": [Decimal("1.10"), None, Decimal(2)],
}
ENTRIES = [
    (
        "007",
        1.5,
        "9007199254740993",
        "2024-03-05",
        "2024-03-05",
        "2024-03-05T00:00+00:00",
        1,
        "a",
        1.1,
    ),
    (1, None, 2, None, "2024-03-05T13:00", None, 0, None, None),
    ("NA", float("inf"), 3, "2024-03-06", None, None, 1, "b", 2),
]


@pytest.mark.parametrize("library", [None, "pandas", "polars"])
def test_every_kind_of_column(library):
    frame = need_module(library).DataFrame(COLUMNS) if library else COLUMNS
    assert entries(from_frame(frame, request())) == ENTRIES


def test_numpy_arrays():
    columns = {
        "k": np.array(["a", "b"]),
        "day": np.array(["2024-03-05", "NaT"], "datetime64[ns]"),
        "masked": np.ma.array([1, 2], mask=[True, False]),
        "range": range(2),
    }
    assert entries(from_frame(columns, request())) == [
        ("a", "2024-03-05", None, 0),
        ("b", None, 2, 1),
    ]


def test_the_callers_array_is_not_shared():
    values = np.array([1.0, 2.0])
    assert not np.shares_memory(
        from_frame({"k": values}, request()).read([]).keys[0].numbers, values
    )


def test_long_ids_beside_a_gap_keep_their_digits():
    pandas, polars = need_module("pandas"), need_module("polars")
    ids = [9007199254740993, None]
    for frame in (
        pandas.DataFrame({"k": pandas.Categorical(["a", "b"]), "v": pandas.array(ids, "Int64")}),
        polars.LazyFrame({"k": ["a", "b"], "v": ids}),
    ):
        assert entries(from_frame(frame, request())) == [("a", "9007199254740993"), ("b", None)]


def test_a_pandas_index_holds_keys():
    pandas = need_module("pandas")
    tall = pandas.DataFrame({"p": ["a", "b"], "m": [1, 2], "v": [5, 6]})
    expected = [("a", 1, 5), ("b", 2, 6)]
    assert entries(from_frame(tall.set_index(["p", "m"]).v, request("p,m"))) == expected
    wide = tall.pivot(index="p", columns="m", values="v")
    assert entries(from_frame(wide, request("p,m", grid=True))) == expected
    assert entries(from_frame(wide.rename_axis(None), request("p,m", grid=True))) == expected


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        ({}, "plan.deck:3: table T is empty"),
        ({"j": [1]}, 'no column "k"'),
        ({"k": [1, 2], "v": [1]}, "differ in length: k has 2, v has 1"),
        ({"k": [1, None], "v": [1, 2]}, '<table T>:2:1: the key "k" of table T is blank'),
        ({"k": [[1], [2]]}, "holds a list"),
        ({"k": "abc"}, "is a str"),
        ([1, 2], "was given a list"),
    ],
)
def test_refusals(frame, message):
    with pytest.raises(MpsgenError, match=message):
        entries(from_frame(frame, request()))


def test_long_decimals_and_wide_integers_keep_their_digits():
    polars = need_module("polars")
    ids = [Decimal("123456789012345678"), Decimal("123456789012345679")]
    frame = {"k": ids, "v": polars.Series([1, 2**70], dtype=polars.Int128)}
    assert entries(from_frame(frame, request())) == [(str(ids[0]), 1), (str(ids[1]), str(2**70))]
