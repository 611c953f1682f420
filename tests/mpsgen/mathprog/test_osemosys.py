"""OSeMOSYS in its several forms: our matrix is glpsol's, and its own tools read our solutions."""

import pytest

import mpsgen
from benchmarks import osemosys
from tests.mpsgen.mathprog.glpsol import assert_same_matrix, our_matrix, their_matrix


def case(form, data, folder):
    try:
        return osemosys.case(form, data, folder)
    except FileNotFoundError as absent:
        pytest.skip(str(absent))


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("form", "data"),
    [
        ("fast 2021", "utopia"),
        ("short 2021", "utopia"),
        ("fast", "utopia"),
        slow("short", "utopia"),
        slow("long 2021", "utopia"),
        slow("long", "utopia"),
        slow("cloud", "utopia"),
        slow("short 2021", "simplicity"),
        slow("long", "simplicity"),
        slow("fast 2021", "sweden"),
        slow("MUIO", "laos_baseline"),
    ],
)
def test_the_matrix_is_glpsols(form, data, tmp_path):
    model, data = case(form, data, tmp_path)
    theirs = their_matrix(model, "-d", data, folder=tmp_path)
    assert_same_matrix(our_matrix(mpsgen.load(model, data=data)), theirs)
