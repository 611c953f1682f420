from dataclasses import replace

import numpy as np
import pytest

import mpsgen
from tests.support import OCPEPS, ROOT, public_models

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")

ROWS = " L r; G s; L q"
COLUMNS = " x obj 1 r 2; x s 3; y obj 4 s 5; z q 1"
REST = (
    " rhs r 6 obj -7;BOUNDS; UP b x 8; BV b z;SOS; S2 SOS set; x 1; y 2; z 3;"
    "QUADOBJ; x y 9;QCMATRIX q; y y 2;INDICATORS; IF r z 1"
)


def test_order_and_layout_do_not_count(cli, mps):
    other = mps(
        " L q; G s; L r",
        " z q 1.0 r 0; y s 5 obj 4; x s 3; x r 2e0 obj 1",
        " rhs obj -7; rhs r 6 s 0;BOUNDS; UI b z 1; UP b x 8;SOS; S2 SOS other; z 10; y 20; x 30;"
        "QMATRIX; y x 9; x y 9;QCMATRIX q; y y 2;INDICATORS; IF r z 1",
        name="other.mps",
    )
    assert cli("diff", mps(ROWS, COLUMNS, REST), other)[:2] == (0, "no differences\n")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("ROWS", "OBJSENSE\n MAX\nROWS", [("sense", None, None, "minimize", "maximize")]),
        ("obj -7", "obj -8", [("constant", None, None, 7, 8)]),
        ("r 6", "r 6.5", [("row_upper", "r", None, 6, 6.5)]),
        (" L r", " E r", [("row_lower", "r", None, None, 6)]),
        ("obj 4", "obj -4", [("cost", None, "y", 4, -4)]),
        ("UP b x", "FX b x", [("lower", None, "x", 0, 8)]),
        ("UP b x", "UI b x", [("type", None, "x", "continuous", "integer")]),
        ("UP b x", "SC b x", [("type", None, "x", "continuous", "semicontinuous")]),
        ("s 5", "r 5", [("coefficient", "r", "y", 0, 5), ("coefficient", "s", "y", 5, 0)]),
        (" z q 1", " z q 1\n w s 1", [("column", None, "w", None, "present")]),
        (" L q", " L q\n L t", [("row", "t", None, None, "present")]),
        ("x y 9", "x y 10", [("quadratic_cost", None, "x*y", 9, 10)]),
        ("y y 2", "y y 3", [("quadratic_coefficient", "q", "y*y", 2, 3)]),
        ("IF r z 1", "IF r z 0", [("indicator", "r", None, "if z = 1", "if z = 0")]),
        (" G s\n L q", " L q\nLAZYCONS\n G s", [("row_role", "s", None, None, "lazy")]),
        (
            " z 3",
            " z 1.5",
            [
                ("sos", None, None, "SOS2 set (x, y, z)", None),
                ("sos", None, None, None, "SOS2 set (x, z, y)"),
            ],
        ),
    ],
)
def test_each_kind_of_difference(cli, mps, tmp_path, old, new, expected):
    a, b = mps(ROWS, COLUMNS, REST), tmp_path / "b.mps"
    b.write_text(a.read_text().replace(old, new))
    outcome = cli("diff", a, b, "--json")
    assert outcome.status == 1
    assert [tuple(each.values()) for each in outcome.json["differences"]] == expected
    assert sum(line["differences"] for line in outcome.json["summary"]) == len(expected)
    assert cli("diff", b, a).out.startswith(f"{len(expected)} difference")


def test_an_integers_bounds_count_as_whole_numbers(cli, mps):
    a, b, c = (mps("", " x obj 1", f"BOUNDS; UI b x {v}", f"{v}.mps") for v in (4, 4.5, 5))
    assert (cli("diff", a, b).status, cli("diff", b, c).status) == (0, 1)


def test_tolerance(cli, mps):
    a, b, c = (mps(" L r", f" x r {v}", name=f"{v}.mps") for v in (100, 100.00001, 100.00000000001))
    assert cli("diff", a, b).status == 1
    assert cli("diff", a, b, "--tolerance", "1e-6").status == 0
    assert cli("diff", a, c).status == 0
    assert "100 -> 100.00000000001" in cli("diff", a, c, "--tolerance", "0").out
    assert cli("diff", a, b, "--tolerance", "nan").status == 2


@pytest.mark.parametrize("first", ["fixed", "free"])
@pytest.mark.parametrize("second", ["fixed", "free"])
def test_a_deck_against_its_own_files(cli, ship, tmp_path, first, second):
    one, two = tmp_path / "one.mps", tmp_path / "two.mps"
    for deck in (ship, OCPEPS):
        cli("compile", deck, "-o", one, "--format", first)
        cli("convert", one, two, "--format", second)
        for pair in ((deck, one), (two, deck), (one, two)):
            assert cli("diff", *pair)[:2] == (0, "no differences\n")
        (tmp_path / "one.mps.names").unlink(missing_ok=True)
        assert cli("diff", deck, one)[:2] == (0, "no differences\n")


def test_the_rounding_of_fixed_format_is_no_difference_at_any_size(deck_file, tmp_path):
    model = mpsgen.compile(deck_file("var x[i in 1..3000]\nrow R[i in 1..3000]: x[i] <= 1\n"))
    random = np.random.default_rng(0)
    draws = random.standard_normal((4, 3000)) * 10.0 ** random.integers(-14, 18, (4, 3000))
    draws[0, :30] *= 1e-100
    lower, upper = np.sort(draws[2:], axis=0)
    model = replace(model, cost=draws[0], coefficients=draws[1], row_lower=lower, row_upper=upper)
    mpsgen.write(model, tmp_path / "m.mps")
    written = mpsgen.read(tmp_path / "m.mps")
    assert mpsgen.diff(model, written).differences == ()
    assert mpsgen.diff(replace(model, cost=model.cost * 1.001), written).total == 3000


def test_members_pair_by_value_and_not_by_position(cli, ship, deck_file, tmp_path):
    lines = ship.read_text().splitlines()
    lines[4:6] = lines[5], lines[4]
    cli("compile", deck_file("\n".join(lines)), "-o", tmp_path / "swapped.mps")
    assert cli("diff", ship, tmp_path / "swapped.mps").status == 0
    cli(
        "compile",
        deck_file(ship.read_text().replace("Seattle", "Tacoma")),
        "-o",
        tmp_path / "b.mps",
    )
    assert "row SUPPLY[Tacoma]: only in B" in cli("diff", ship, tmp_path / "b.mps").out


def test_the_summary_counts_what_the_limit_leaves_out(ship):
    diff = mpsgen.diff(mpsgen.compile(ship), mpsgen.compile(ship, params={"scale": 2}), limit=1)
    assert diff == (
        2,
        (("rows", "SUPPLY", "coefficient", 2),),
        (("coefficient", "SUPPLY[Seattle]", "open[Seattle]", -350, -700),),
    )


def assert_survives_conversion(path, folder):
    model = mpsgen.read(path, lenient=True)
    for format in ("fixed", "free"):
        mpsgen.write(model, folder / "m.mps", format=format)
        assert mpsgen.diff(model, mpsgen.read(folder / "m.mps")).differences == (), path


def test_every_dialect_against_its_conversions(tmp_path):
    paths = sorted((ROOT / "tests/data/dialects").glob("*.mps"))
    assert len(paths) > 100
    for path in paths:
        assert_survives_conversion(path, tmp_path)


@pytest.mark.slow
def test_every_public_model_against_its_conversions(tmp_path):
    paths = sorted(
        path for name in ("netlib", "miplib3") for path in public_models().glob(f"{name}/*.mps*")
    )
    assert paths
    for path in paths:
        assert_survives_conversion(path, tmp_path)
