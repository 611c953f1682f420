"""Families in other people's files."""

import pytest

import mpsgen
from mpsgen import MpsgenError, MpsgenWarning
from mpsgen.naming import families_of, prefix_families
from tests.mpsgen.formats.support import model_of, read, written
from tests.support import OCPEPS


def with_columns(names, rows=("r",)):
    return model_of([[1] * len(names.split())] * len(rows), columns=names.split(), rows=list(rows))


def keys(families):
    return {
        family.name: {int(at): family.key(entry) for entry, at in enumerate(family.positions)}
        for family in families
    }


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("x(a,1) y x(b_c,2.5)", {"x": {0: ("a", 1), 2: ("b_c", 2.5)}}),
        ("on_off[007,-3] on_off[7,4]", {"on_off": {0: ("007", -3), 1: (7, 4)}}),
        ("x_a_1 x_b_2 total_cost", {"x": {0: ("a", 1), 1: ("b", 2)}}),
        ("max_flow_1 max_flow_2", {"max_flow": {0: (1,), 1: (2,)}}),
        ("x(1) x(1,2) x(2,1)", {"x~2": {0: (1,)}, "x": {1: (1, 2), 2: (2, 1)}}),
        ("Route_('a',_1) Route_('b',_2)", {"Route": {0: ("a", 1), 1: ("b", 2)}}),
        ("x_('a',_1) x_('a',__1) x_('_b',_2)", {"x": {0: ("a", 1), 1: ("a", "_1"), 2: ("_b", 2)}}),
        (
            "c_u_c1(a)_ c_u_c2(a)_ c_u_c2(7)_",
            {"c_u_c1": {0: ("a",)}, "c_u_c2": {1: ("a",), 2: (7,)}},
        ),
        ("a,b(1) a,b(2) 量[東京]", {"a,b": {0: (1,), 1: (2,)}, "量": {2: ("東京",)}}),
        ("X01 (a) x(open _1 _2", {}),
    ],
)
def test_names_are_decoded_by_their_form(names, expected):
    assert keys(families_of(with_columns(names))[1]) == expected


def test_subscripts_with_the_same_members_share_a_letter():
    model = with_columns("x(a,1) x(b,2) d(a,b) d(b,a)", ["t(2)", "t(1)"])
    letters = {f.name: [s.name for s in f.subscripts] for axis in families_of(model) for f in axis}
    assert letters == {"t": ["j"], "x": ["i", "j"], "d": ["i", "k"]}


def test_patterns_decode_positional_names():
    model = with_columns("X01112 X152A4 Y01B X011 Foil_N Fcoals z(1)")
    patterns = ["X{plant:2}{unit}{period}{region}", "Y{plant:2}{period}", "F{fuel:4}{zone}"]
    _, families = families_of(model, patterns)
    assert keys(families) == {
        "X": {0: (1, 1, 1, 2), 1: (15, 2, 10, 4)},
        "Y": {2: (1, 11)},
        "F": {4: ("oil", "N"), 5: ("coal", "s")},
        "z": {6: (1,)},
    }
    assert [s.name for s in families[0].subscripts] == ["plant", "unit", "period", "region"]


def test_a_pattern_replaces_only_the_family_it_fits(tmp_path):
    model = read(written(mpsgen.compile(OCPEPS), tmp_path, "fixed"))
    _, families = families_of(model, ["X{site:3}{when}{load}"])
    first = {family.name: family.subscripts[0].name for family in families}
    assert first == {"B": "i", "Y": "i", "Z": "m", "X": "site"}


def test_shortened_names_are_guessed_from_their_long_form(tmp_path):
    model = read(written(with_columns("shipment(a,1) shipment(b,2)"), tmp_path, "fixed"))
    assert keys(families_of(model)[1]) == {"shipment": {0: ("a", 1), 1: ("b", 2)}}


def test_a_pattern_that_fits_nothing_gets_a_warning():
    with pytest.warns(MpsgenWarning, match="no name fits the pattern"):
        assert families_of(with_columns("X011"), ["X{plant:9}"]) == ((), ())


@pytest.mark.parametrize("pattern", ["X", "X{}", "X{a", "X{a:0}", "X{a:b}", "X{a}}"])
def test_a_malformed_pattern_is_refused(pattern):
    with pytest.raises(MpsgenError, match="cannot read the name pattern"):
        families_of(with_columns("X1"), [pattern])


def test_prefixes_group_what_is_left():
    assert keys(prefix_families(with_columns("X01 X2 y(1) COL.A COL.B LONE1 12 13"))[1]) == {
        "y": {2: (1,)},
        "X": {0: ("01",), 1: (2,)},
        "COL": {3: (".A",), 4: (".B",)},
    }
