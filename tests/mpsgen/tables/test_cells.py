"""Numbers, keys and dates, however they are spelt."""

from math import inf

import pytest

from mpsgen import MpsgenError, MpsgenWarning
from tests.mpsgen.tables.reading import entries, members, numbers, read

pytestmark = pytest.mark.filterwarnings("error")


def values(*cells, delimiter=","):
    lines = [f'{row}{delimiter}"{cell}"' for row, cell in enumerate(cells)]
    return read("\n".join([f"k{delimiter}v", *lines])).columns[0]


def keys(*cells):
    return members(read("k,v\n" + "".join(f"{cell},1\n" for cell in cells)).keys[0])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[("-.5", -0.5), ("+5.", 5), ("1e5", 1e5), ("2.5E-3", 0.0025), ("−3", -3), ("1.200", 1.2)],
        *[("8.2%", 0.082), ("8,2 %", 0.082), ("－８．２％", -0.082), ("0,125", 0.125)],
        *[("1,234,567", 1234567), ("1.234.567,5", 1234567.5), ("12,34,567", 1234567)],
        *[("1\u202f234,5", 1234.5), ("1'234.5", 1234.5), ("-$1,200.50", -1200.5), ("12 €", 12)],
        *[("inf", inf), ("-Infinity", -inf), ("TRUE", 1), ("false", 0)],
    ],
)
def test_numbers(cell, value):
    assert members(values(cell)) == [value]


@pytest.mark.parametrize(
    "cell",
    [
        "nan",
        "NaN",
        "NA",
        "#N/A",
        "-",
        "1_000",
        "0x10",
        "1e999",
        "10²",
        "1,2,3",
        "12 kg",
        "1 2",
        "5,",
    ],
)
def test_text_is_no_number(cell):
    column = values("1", cell)
    assert (members(column), numbers(column)) == ([1, cell], [1, None])


def test_two_currencies_are_not_added_up():
    assert numbers(values("$5", "€5", "7")) == [None, None, 7]


def test_one_member_in_many_spellings():
    assert keys("1", "1.0", " 1", "１", "1e+00", "+1") == [1] * 6
    table = read("k,v\nCafe\u0301,1\nCaf\xe9 ,2\n")
    assert list(table.keys[0].texts) == ["Caf\xe9"]


def test_keys_that_stay_as_typed():
    typed = ["007", "NA", "nan", "inf", "12E3", "TRUE", "9007199254740993", "9007199254740992"]
    assert keys(*typed) == typed
    assert keys('="007"', '"1,2"', '"1,10"') == ["007", "1,2", "1,10"]


def test_a_code_is_text_as_a_member_and_a_number_in_arithmetic():
    column = values("007", "INF", "sales")
    assert (members(column), numbers(column)) == (["007", "INF", "sales"], [7, inf, None])


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ('k,v,w\na,"1,200",2.5\n', 1200),
        ('k,v,w\na,"1,200","2,5"\n', 1.2),
        ("k;v;w\na;1,200;2.5\n", 1200),
        ("k;v;w\na;1,200;2,5\n", 1.2),
        ("k;v;w\na;1.200;2,5\n", 1200),
        ("k;v\na;1.200\nb;1.200.000\n", 1200),
        ("k\tv\na\t1,200\nb\t0,125\n", 1.2),
    ],
)
def test_the_file_settles_a_doubtful_mark(content, value):
    assert entries(read(content))[0][1] == value


def test_a_comma_separated_file_suggests_thousands_and_says_so():
    with pytest.warns(MpsgenWarning, match=r't.csv:3:3: "1,200" is read as 1200, not 1.2'):
        assert members(values("600", "1,200")) == [600, 1200]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("k;v\na;600\nb;1,200\n", 't.csv:3:3: "1,200" could be 1200 or 1.2'),
        ("k;v\na;1.200\n", '"1.200" could be 1.2 or 1200'),
        ("k\tv\na\t1,200\n", "could be"),
        ("k;v;w;x\na;1,200;2,5;2.5\n", "could be"),
        ('k,v,w\na,1.125,"1,2"\n', "could be"),
        (
            'k,v\na,2.5\nb,"1,20"\n',
            't.csv:3:3: "1,20" has another decimal mark than "2.5" on line 2',
        ),
        ("k,v\n1/2/2024,1\n", '"1/2/2024" could be 2024-02-01 or 2024-01-02'),
        ("k,v\n1/2/2024,1\n13/1/2024,1\n1/13/2024,1\n", "could be"),
    ],
)
def test_what_the_file_does_not_settle_is_refused(content, message):
    with pytest.raises(MpsgenError, match=message):
        entries(read(content))


@pytest.mark.parametrize(
    "cell",
    [
        *["2024-03-05", "2024/3/5", "2024.03.05", "05.03.2024", "2024年3月5日", "２０２４/３/５"],
        *["5 March 2024", "05-Mar-2024", "5-Mar-24", '"Mar 5, 2024"', "March 5th 2024"],
        *["2024-03-05 00:00:00", "2024-03-05T00:00:00.000", "2024/3/5 12:00 AM"],
    ],
)
def test_one_date_in_many_spellings(cell):
    assert keys(cell) == ["2024-03-05"]


def test_times_and_things_that_only_look_like_dates():
    assert keys("2024-03-05 13:00:00", "5.3.2024 1:00 PM") == ["2024-03-05T13:00"] * 2
    assert keys("2024-03-05T13:00Z", "2024-03-05 13:00:00+0000") == ["2024-03-05T13:00+00:00"] * 2
    typed = ["2024-02-30", "2024-03", "1/2/3", "5 Marks 2024", "8:00"]
    assert keys(*typed) == typed


def test_the_column_or_the_file_settles_day_and_month():
    assert keys("1/2/2024", "13/2/2024") == ["2024-02-01", "2024-02-13"]
    assert keys("1/2/2024", "1/13/2024") == ["2024-01-02", "2024-01-13"]
    assert entries(read("k,v\n1/2/2024,1/31/2024\n")) == [("2024-01-02", "2024-01-31")]
