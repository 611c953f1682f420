"""`explain` on decks with functions of variables, switched rows and quadratic objectives."""

import pytest

import mpsgen
import solver_bridge

CURVE = "piecewise(x, (10, 100), (50, 500), (100, 700))"


@pytest.fixture
def explained(deck_file):
    return lambda *lines: solver_bridge.explain(mpsgen.compile(deck_file("\n".join(lines))))


def changes(found):
    return [(change.name, change.limit, round(change.amount, 6)) for change in found]


def test_a_switched_row_is_shown_and_relaxed_as_written(explained):
    found = explained(
        "var x <= 100", "var y binary <= 0", "row NEED: x >= 20", "row R when not y: x <= 5.1"
    )
    assert "R: x <= 5.1 when not y (model.deck:4)" in str(found)
    assert changes(found.relaxation) == [("NEED", 20, 14.9)]
    assert changes(found.alternatives[0]) == [("R", 5.1, 14.9)]


def test_a_bound_is_blamed_and_not_the_switched_row_that_repeats_it(explained):
    found = explained("var x <= 100", "var y binary", "row N: x >= 120", "row R when y: x <= 5")
    assert [member.text for member in found.conflict] == ["N: x >= 120", "x <= 100"]


@pytest.mark.parametrize(
    ("rows", "remedy"),
    [
        (["row NEED: x >= 130"], ("NEED", 130, 30)),
        (["row CAP: x <= 4"], ("CAP", 4, 6)),
        (["row NEED: x >= 80", f"row BUDGET: {CURVE} <= 550"], ("NEED", 80, 17.5)),
        (["row NEAR: abs(x - 200) <= 30"], ("NEAR", 30, 70)),
    ],
)
def test_helper_rows_never_give_way(rows, remedy, explained):
    found = explained("var x", f"minimize c: {CURVE}", *rows)
    assert changes(found.relaxation) == [remedy]
    assert not any("." in change.name for other in found.alternatives for change in other)
    assert all(member.place.line for member in found.conflict)


def test_a_function_is_one_line_of_the_conflict(explained):
    found = explained("var x", f"minimize c: {CURVE}", "row CAP: x <= 4")
    text = " ".join(str(found).split())
    assert (
        f"c.piecewise is {CURVE}, which holds its argument between its points (model.deck:2)"
        in text
    )
    assert "c.piecewise." not in text
    assert "c.piecewise." in found.text(everything=True)


def test_only_the_decks_own_columns_run_away(explained):
    found = explained(
        "var x free", "var y free", "minimize c: (x - 1) ^ 2 + 3 * abs(2 * y) + 7 * y"
    )
    assert [(each.name, each.direction) for each in found.runaways] == [("y", -1)]
    assert found.objective_rate == pytest.approx(-1)


def test_a_quadratic_objective_has_no_part_in_a_conflict(explained):
    found = explained("var x <= 10", "var n binary", "minimize c: x * n", "row A: x + n >= 30")
    assert changes(found.relaxation) == [("A", 30, 19)]
