"""A family of a solution as a frame, and as labels in JSON."""

import math
from datetime import UTC, date, datetime

import pytest

import mpsgen
import solver_bridge
from tests.support import FIXTURES, need_module

DECK = """
    table NEEDS[city, when]
    var ship[(c, t) in NEEDS] <= 9
    var spare <= 4
    var never[k in 1..0]
    minimize cost: 2 * ship[*, *] - spare
    row MEET[(c, t) in NEEDS]: ship[c, t] >= need[c, t]
    row ALL: ship[*, *] <= 20
"""


def solved(when, deck=DECK):
    needs = {"city": ["Porto", "Porto", "Oslo"], "when": when, "need": [3, 5, 7]}
    return solver_bridge.solve(mpsgen.compile(text=deck, tables={"NEEDS": needs}))


@pytest.fixture(params=["pandas", "polars"])
def lines(request):
    """A family's frame as plain tuples, headings first, with None for what is missing."""
    need_module(request.param)

    def of(solution, *family, **options):
        frame = getattr(solution, f"to_{request.param}")(*family, **options)
        rows = frame.rows() if request.param == "polars" else frame.itertuples(index=False)
        return [tuple(frame.columns), *(tuple(v if v == v else None for v in r) for r in rows)]

    return of


def test_columns_rows_scalars_and_empty_families(lines):
    solution = solved([1, 2, 1])
    assert lines(solution, "ship") == [
        ("c", "t", "value", "reduced_cost"),
        *[("Porto", 1, 3, 0), ("Porto", 2, 5, 0), ("Oslo", 1, 7, 0)],
    ]
    assert lines(solution, "MEET")[:2] == [
        ("c", "t", "activity", "slack", "dual"),
        ("Porto", 1, 3, 0, 2),
    ]
    assert lines(solution, "spare") == [("value", "reduced_cost"), (4, -1)]
    assert lines(solution, "ALL") == [("activity", "slack", "dual"), (15, 5, 0)]
    assert lines(solution, "never") == [("k", "value", "reduced_cost")]


def test_presets_mixed_members_and_a_subscript_called_value(lines):
    deck = 'set S = {1, "a"}\nvar x[value in S] <= 2\npreset x[1] = 1.5\nminimize z: -x[*]\n'
    head, first, second = lines(solver_bridge.solve(mpsgen.compile(text=deck)), "x")
    assert head == ("value_", "value", "reduced_cost")
    assert (str(first[0]), *first[1:], *second) == ("1", 1.5, None, "a", 2, -1)


def test_a_files_families_and_what_is_refused(lines, deck_file):
    mps = "NAME\nROWS\n N z\n G x_1\n G x_2\nCOLUMNS\n x_1 z 1 x_1 1\n x_2 z 3 x_2 1\n"
    solution = solver_bridge.solve(mpsgen.read(deck_file(mps + "RHS\n B x_2 4\nENDATA\n", "a.mps")))
    assert lines(solution, "x", kind="column")[2] == (2, 4, 0)
    assert lines(solution, "x", kind="row")[2] == (2, 4, 0, 3)
    for plan, name, message in [
        (solution, "x", "names both columns and rows"),
        (solved([1, 2, 1]), "shp", 'did you mean "ship"'),
        (solved([1, 2, 1], DECK.replace("20", "1")), "ship", "its status is infeasible"),
    ]:
        with pytest.raises(mpsgen.MpsgenError, match=message):
            lines(plan, name)


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize(
    "timestamp",
    [
        lambda n: date(2025, 3, n),
        lambda n: datetime(2025, 3, 1, n - 1),
        lambda n: datetime(2025, 10, 26, n - 1, tzinfo=UTC),
    ],
    ids=["days", "hours", "zoned"],
)
def test_dates_join_the_users_own(library, timestamp):
    module = need_module(library)
    own = module.DataFrame(
        {
            "city": ["Porto", "Porto", "Oslo"],
            "when": list(map(timestamp, [1, 2, 1])),
            "need": [3, 5, 7],
        }
    )
    if library == "pandas":
        own["when"] = module.to_datetime(own["when"])
    solution = solver_bridge.solve(mpsgen.compile(text=DECK, tables={"NEEDS": own}))
    frame = getattr(solution, f"to_{library}")("ship")
    join = own.merge if library == "pandas" else own.join
    joined = join(frame, left_on=["city", "when"], right_on=["c", "t"])
    assert sorted(zip(joined["need"], joined["value"], strict=True)) == [(3, 3), (5, 5), (7, 7)]


def test_json_labels_say_what_each_name_is(cli, tmp_path):
    deck = FIXTURES / "transport" / "transport.deck"
    cli("compile", deck, "-o", tmp_path / "t.mps")
    for model in (deck, tmp_path / "t.mps"):
        document = cli("solve", model, "--json").json
        assert document["labels"].keys() == {*document["values"], *document["duals"]}
        by_label = {document["labels"][name]: value for name, value in document["values"].items()}
        assert math.isclose(by_label["ship[Porto,Madrid]"], 220)
    assert set(solved([1, 2, 1]).to_dict()["labels"].values()) > {"spare", "ALL", "MEET[Oslo,1]"}
