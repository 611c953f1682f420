"""The array path and the line-by-line path must be impossible to tell apart."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpsgen import MpsgenError
from mpsgen.tables.kinds import bulk, delimited
from tests.mpsgen.tables.reading import members, numbers, read

POOLS = [
    ["1", "22", "-3", "+4", "0", "-0", "", " 5 ", "1200"],
    ["1.5", "-.25", "7.", "0.125", "1.5e+3", "1.e+3", "2E-7", "0.30000000000000004", "1234.567"],
    ["1.200", "-12.500", "+999.999"],
    ["1,5", "-0,125", "7,", ",5", "1,5e-3", "1234,567"],
    ["1,200", "-12,500"],
    ["1,200.5", "1.200,5", "8.2%", "$3", "1 200"],
    ["007", "-01", "00.5", "12E3", "1.5e3", "1e+999", "9007199254740993", "inf", "TRUE", "1" * 50],
    [
        "a",
        "b c",
        " a",
        "é",
        "１",
        'say "x"',
        "two\nlines",
        "x" * 300,
        "\xa0",
        "-",
        "1-2",
        "1e",
        ".",
    ],
    ["2024-03-05", "2024/3/5", "1/2/2024", "1/13/2024", "Total"],
]


@st.composite
def files(draw):
    delimiter = draw(st.sampled_from(",;\t"))
    quote_all = draw(st.booleans())
    pools = [
        [
            cell
            for pool in draw(st.lists(st.sampled_from(POOLS), min_size=1, max_size=2))
            for cell in pool
        ]
        for _ in range(4)
    ]

    def written(cell):
        needs_quotes = quote_all or any(c in cell for c in f'{delimiter}"\n')
        return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell

    rows = [["k", "v", "w"]]
    for width in draw(st.lists(st.sampled_from([3] * 20 + [0, 1, 2, 4]), max_size=10)):
        rows.append([draw(st.sampled_from(pool)) for pool in pools[:width]])
    ending = draw(st.sampled_from(["\n", "\r\n"]))
    lines = [delimiter.join(map(written, row)) for row in rows]
    return ending.join(lines) + draw(st.sampled_from(["", ending]))


def outcome(content, grid, in_bulk):
    """Everything a caller can see: cells, places, warnings and errors."""
    seen = []
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.setattr(delimited, "BULK_BYTES", 0 if in_bulk else 10**9)
        patch.setattr(bulk, "CHUNK_BYTES", 29)
        patch.setattr(bulk, "BATCH_CELLS", 4)
        try:
            table = read(content, "k,m" if grid else "k", grid=grid)
            seen.append(repr(table.summary))
            seen += [(members(key), numbers(key)) for key in table.keys]
            for position, cells in table.columns.items():
                seen += [table.place(e, position) for e in range(len(table.keys[0].numbers))]
                seen.append((members(cells), cells.numbers.tobytes(), list(cells.texts)))
        except MpsgenError as error:
            seen.append(str(error))
    return seen, [str(warning.message) for warning in caught]


@settings(max_examples=500, derandomize=True, deadline=None, database=None)
@given(files(), st.booleans())
def test_both_paths_agree(content, grid):
    delimiter = content.lstrip('"k')[0]
    assert bulk.bulk_sheet(content.replace("\r", "").encode(), "f", delimiter) is not None
    assert outcome(content, grid, True) == outcome(content, grid, False)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(["k,v\n", "k;v\n", ""]),
    st.text('k10,,;."" \n\n-e+', max_size=25),
    st.booleans(),
)
def test_both_paths_agree_on_noise_and_raise_only_our_error(header, noise, grid):
    assert outcome(header + noise, grid, True) == outcome(header + noise, grid, False)


def test_a_large_file_is_read_to_the_last_bit():
    random = np.random.default_rng(1)
    values = (random.standard_normal(70_000) * 10.0 ** random.integers(-9, 9, 70_000)).tolist()
    labels = [f"node {number}" for number in random.integers(0, 30_000, len(values))]
    lines = [f'"{label}",{value!r}\r\n' for label, value in zip(labels, values, strict=True)]
    table = read("\ufeffk,v\r\n" + "".join(lines))
    assert members(table.keys[0]) == labels
    assert list(table.keys[0].texts) == list(dict.fromkeys(labels))
    assert members(table.columns[0]) == values
    assert table.place(69_999).line == 70_001


def test_empty_lines_are_not_held():
    data = b"k,v\na,1\n" + b",\n" * 1_000_000 + b"b,2\n"
    assert len(bulk.bulk_sheet(data, "f", ",").edges) < 100
    table = read(data)
    assert (members(table.keys[0]), table.place(1).line) == (["a", "b"], 1_000_003)
