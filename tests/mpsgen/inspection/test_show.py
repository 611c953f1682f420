import pytest

import mpsgen
from mpsgen.inspection.algebra import column_text, row_text
from tests.support import OCPEPS


def labels(model, *names):
    return [item.label for item in mpsgen.show(model, *names).items]


def test_a_row_with_its_statement(cli, ship):
    assert cli("show", ship, "DEMAND[2]").out.splitlines()[1:] == [
        "  -0.142857142857 <= ship[Seattle,2] + ship[San Diego,2] "
        "- 3.33333333333e-05 slack <= 333333.333333",
        f"  from {ship}:13",
        "    row DEMAND[d in DAYS]:",
        "      -1 / 7 <= ship[*, d] - slack / 30000 <= 1000000 / 3",
    ]


def test_a_column(cli, ship):
    (item,) = cli("show", ship, "open[San Diego]", "--json").json["items"]
    assert item["text"] == "0 <= open[San Diego] <= 1, integer"
    assert (item["cost"], item["rows"]) == (-100 / 3, {"SUPPLY[San Diego]": -600})
    assert item["place"]["line"] == 9


def test_the_objective_and_short_forms(ship):
    model = mpsgen.compile(ship)
    text = mpsgen.show(model, "profit").items[0].text
    assert text.startswith("maximize 3 ship[Seattle,1] + ")
    assert text.endswith(" - 33.3333333333 open[San Diego] + 7")
    assert row_text(model, 0, 1) == "SUPPLY[Seattle]: ship[Seattle,1] + ... (2 more) <= 0"
    assert column_text(model, 6) == "slack free"


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("DEMAND", ["DEMAND[1]", "DEMAND[2]"]),
        ('ship["San Diego", 2.0]', ["ship[San Diego,2]"]),
        ("ship[*,1]", ["ship[Seattle,1]", "ship[San Diego,1]"]),
        ("*[Se*]", ["SUPPLY[Seattle]", "open[Seattle]"]),
        ("ship(Seattle,1)", ["ship[Seattle,1]"]),
        ("sl?ck", ["slack"]),
    ],
)
def test_names_in_a_deck_and_in_its_file(cli, ship, tmp_path, name, found):
    cli("compile", ship, "-o", tmp_path / "ship.mps")
    assert labels(mpsgen.compile(ship), name) == found
    assert labels(mpsgen.read(tmp_path / "ship.mps"), name) == found


def test_pattern_names_and_the_limit():
    model = mpsgen.compile(OCPEPS)
    assert labels(model, "X01112") == ["X[1,1,1,2]"]
    shown = mpsgen.show(model, "X*")
    assert (len(shown.items), shown.matches) == (20, 491)
    assert len(mpsgen.show(model, "X*", limit=None).items) == 491


def test_other_peoples_names(mps):
    names = ["a*b", "axb", "x_1_2", "x_1_3", "é1", "a" * 100]
    model = mpsgen.read(mps(" L r", ";".join(f" {name} r 1" for name in names)))
    assert labels(model, "a*b") == ["a*b"]
    assert labels(model, "a?b", "?1") == ["a*b", "axb", "é1"]
    assert labels(model, "x[1,3]") == ["x_1_3"]
    with pytest.raises(mpsgen.MpsgenError, match="no row or column"):
        labels(model, "*a" * 30 + "c")


def test_indicators_and_quadratics(cli, mps):
    rest = " rhs r 4;BOUNDS; BV b z;QCMATRIX q; x x 2; x z 1.5; z x 1.5;INDICATORS; IF r z 1"
    items = cli("show", mps(" L r; G q", " x r -1 q 1; z obj 1", rest), "r", "q", "--json").json[
        "items"
    ]
    assert [item["text"] for item in items] == ["z = 1 -> -x <= 4", "x + 2 x^2 + 3 x*z >= 0"]


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("SUPLY", 'did you mean "SUPPLY"?'),
        ("DEMAND[3]", "DEMAND[1] to DEMAND[2]"),
        ("", "wildcards"),
    ],
)
def test_no_match(cli, ship, name, hint):
    outcome = cli("show", ship, name)
    assert outcome.status == 2
    assert hint in outcome.err
