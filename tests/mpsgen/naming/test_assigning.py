"""The names that rows and columns get in each format."""

import pytest

import mpsgen
from mpsgen import MpsgenError
from mpsgen.arrays import name_index
from mpsgen.arrays.name_index import repeats
from mpsgen.arrays.names import decoded, encoded
from mpsgen.naming import model_names, spellings
from tests.mpsgen.formats.support import model_of
from tests.support import OCPEPS

SHIP = """
var ship[p in {"Seattle", "San Diego"}, m in {"Boston", "Zürich", "東京"}]
var stock[t in 1..40]
var spare
minimize total_cost: ship[*, *] + stock[*] + spare
row SUPPLY[p in {"Seattle", "San Diego"}]: ship[p, *] <= 5
"""


def columns(model, style="fixed"):
    return decoded(model_names(model, style).columns)


def test_the_papers_names():
    names = set(columns(mpsgen.compile(OCPEPS)))
    assert {"X01112", "Y0111", "Z0114", "B0111", "B151B"} <= names


@pytest.mark.parametrize(
    ("declaration", "expected"),
    [
        ('x[k in {0, 9, 10, 35}] name "P{k}"', ["P0", "P9", "PA", "PZ"]),
        ('x[k in {7, 10, -5}] name "P{k:3}"', ["P007", "P010", "P-05"]),
        ('x[f in {"oil", "a b", "é"}] name "{f:4}."', ["oil_.", "a_b_.", "e___."]),
        ('x[k in 1..2] name "T{2020 + 5 * k:4}"', ["T2025", "T2030"]),
        ('x name "ALONE"', ["ALONE"]),
    ],
)
def test_pattern_fields(compiled, declaration, expected):
    assert columns(compiled(f"var {declaration}")) == expected


@pytest.mark.parametrize(
    ("declarations", "message"),
    [
        ('var x[k in 35..36] name "X{k}"', "x[36] cannot be named: k is 36, which does not fit"),
        ('var x[k in 99..100] name "X{k:2}"', "x[100] cannot be named: k is 100"),
        ('var x[f in {"coal"}] name "X{f:3}"', 'x[coal] cannot be named: f is "coal"'),
        ('var x[k in 1..2] name "CAPACITY{k}"', 'x[1] gets the name "CAPACITY1", of 9 characters'),
        ('var x[i in 1..2, j in 1..2] name "X{i}"', 'x[1,1] and x[1,2] both get the name "X1"'),
        (
            'var y[i in 1..2] name "X1{i}"\nvar x[i in 10..11] name "X{i:2}"',
            'y[1] and x[11] both get the name "X11"',
        ),
        ('var x[f in {"me"}] name "na{f:2}"', 'x[me] gets the name "name", which some solvers'),
        ('var x[k in 1..2] name "$X{k}"', 'x[1] gets the name "$X1", which some solvers'),
        ('var x[k in 1..2] name "X {k}"', 'x[1] gets the name "X 1", which some solvers'),
    ],
)
def test_pattern_faults_name_the_entries_and_show_the_pattern(compiled, declarations, message):
    with pytest.raises(MpsgenError) as caught:
        columns(compiled(declarations))
    error = caught.value
    assert message in error.message
    assert error.line == declarations.count("\n") + 1
    assert error.column >= error.place.text.index('name "') + 1


def test_a_long_pattern_serves_everywhere_but_fixed_format(compiled):
    model = compiled('var x[k in 1..2] name "CAPACITY{k}"')
    assert columns(model, "free") == columns(model, "plain") == ["CAPACITY1", "CAPACITY2"]
    assert len(list(spellings(model))) == 1


def test_generated_names_pack_positions_in_base_36(compiled):
    names = model_names(compiled(SHIP), "fixed")
    listed = decoded(names.columns)
    assert listed[:7] == [*(f"s000000{n}" for n in range(6)), "st000000"]
    assert listed[-5:] == ["st000010", "st000011", "st000012", "st000013", "spare"]
    assert (names.objective, names.rows.tolist()) == ("total_co", [b"S0000000", b"S0000001"])


def test_readable_names(compiled):
    assert columns(compiled(SHIP), "free")[2:7] == [
        "ship(Seattle,u6771u4EAC)",
        "ship(San_Diego,Boston)",
        "ship(San_Diego,Zurich)",
        "ship(San_Diego,u6771u4EAC)",
        "stock(1)",
    ]


def test_members_that_would_be_spelt_alike_are_told_apart(compiled):
    model = compiled('var x[m in {"a b", "a,b", "a_b", "a_b~1"}]')
    assert columns(model, "free") == ["x(a_b~1~2)", "x(a_b~2)", "x(a_b)", "x(a_b~1)"]


@pytest.mark.parametrize(("style", "longest"), [("free", 159), ("lp", 100)])
def test_long_labels_are_cut_and_stay_distinct(compiled, style, longest):
    labels = ", ".join(f'"{"w" * 200}{number}"' for number in range(12))
    names = columns(compiled(f"set L = {{{labels}}}\nvar x[a in L, b in L, k in 1..2]"), style)
    assert len(set(names)) == 288
    assert max(map(len, names)) <= longest


def test_generated_names_keep_clear_of_chosen_ones(compiled):
    model = compiled(
        'var a[k in 0..1] name "x{k:7}"\nvar x[k in 1..3]\nvar xx000001\nvar name\nvar RHS\n'
        'var CONSTANT\nvar b[k in 1..1] name "y({k})"\nvar y[k in 1..1]\n'
        'minimize R1: x[*] + 1\nrow r[k in 1..1] name "R{k}": x[k] <= 1\n'
        "row xs[k in 1..3]: x[k] <= 2"
    )
    for style in ("fixed", "free", "lp"):
        names = model_names(model, style)
        everything = [*columns(model, style), *decoded(names.rows), names.objective]
        everything.append(names.constant_column)
        assert len(set(everything)) == len(everything)
        assert {"x0000000", "xx000001", "RHS", "CONSTANT", "y(1)", "R1"} <= set(everything)
        assert "name" not in everything


def test_hundreds_of_families_with_one_initial(compiled):
    deck = "".join(f"var capacity_{n}[k in 1..2]\nvar capacity_of_{n}\n" for n in range(400))
    names = columns(compiled(deck))
    assert len(set(names)) == 1200
    assert {len(name) for name in names} == {8}


def test_a_files_legal_names_are_kept():
    model = model_of([[1] * 4], columns=["short", "much_too_long", "C0000001", "x[1]"])
    assert columns(model) == ["short", "C0000001".swapcase(), "C0000001", "x[1]"]
    assert columns(model, "lp") == ["short", "much_too_long", "C0000001", "x(1)"]
    assert [decoded(names.columns)[1] for names in spellings(model)] == [
        "much_too_long",
        "c0000001",
        "much_too_long",
    ]


def test_names_with_equal_hashes_are_not_confused(monkeypatch):
    real = name_index._keys
    monkeypatch.setattr(name_index, "_keys", lambda words, seed: real(words, seed) * (seed > 0))
    names = encoded([f"a_long_name_{number % 70}" for number in range(72)])
    assert repeats(names).tolist() == [70, 71]
