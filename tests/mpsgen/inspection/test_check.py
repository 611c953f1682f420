import pytest

import mpsgen
from tests.support import OCPEPS, ROOT

DIALECTS = ROOT / "tests/data/dialects"


def kinds(source):
    return {finding.kind: finding.changes_answer for finding in mpsgen.check(source)}


@pytest.mark.parametrize(
    "case",
    ["obj_const", "objsense_two_lines", "int_no_bounds", "up_negative", "sets_rhs", "num_tiny"],
)
def test_files_that_solvers_answer_differently(cli, case):
    outcome = cli("check", DIALECTS / f"{case}.mps", "--json")
    first = outcome.json["findings"][0]
    assert (outcome.status, first["kind"], first["changes_answer"]) == (1, case, True)
    assert "HiGHS" in first["readers"]
    assert outcome.err == ""


@pytest.mark.parametrize("case", ["portable_fixed", "portable_free", "blank_lines", "empty_row"])
def test_advice_alone_exits_0(cli, case):
    assert cli("check", DIALECTS / f"{case}.mps").status == 0


def test_a_damaged_file_is_an_error(cli):
    assert cli("check", DIALECTS / "dup_cell.mps").status == 2
    assert cli("check", DIALECTS / "dup_cell.mps", "--lenient").status == 1


@pytest.mark.parametrize(
    ("rows", "columns", "rest", "found"),
    [
        ("", "", "", {}),
        ("", "", "BOUNDS; LO b x 2; UP b x 1", {"crossed_bounds": True}),
        (" L e", "", "", {"empty_row": False}),
        (" G e", " z r 1 e 0", " rhs e 1", {"impossible_row": True}),
        ("", " z obj 1", "", {"unused_column": False}),
        ("", " z obj -1", "", {"unbounded_column": True}),
        (" L s", " z r 1 s 2", "", {"singleton_row": False}),
        ("", " z r 1e8", "", {"wide_coefficient_range": False}),
        ("", " z r 1 obj 1e8", "", {"wide_cost_range": False}),
        ("", " z r -1e6", "BOUNDS; BV b z", {"big_m": False}),
        ("", " z r 1e15", "", {"wide_coefficient_range": False, "huge_coefficient": False}),
        ("", " z r 1 obj -1e20", "", {"wide_cost_range": False, "huge_cost": True}),
        ("", " z r -1e6", "", {}),
        ("", " z r -100", "BOUNDS; BV b z", {}),
        (
            "",
            "",
            " rhs r 1e12;BOUNDS; UP b x 1e12",
            {"large_bound": False, "large_right_side": False},
        ),
    ],
)
def test_numerical_trouble(mps, rows, columns, rest, found):
    assert kinds(mps(f" L r;{rows}", f" x r 1 obj 1; y r 2;{columns}", rest)) == found


def test_an_integer_with_no_whole_number_between_its_bounds(mps):
    path = mps(" L r", " x r 1; y r 1", "BOUNDS; LI b x 0.2; UI b x 0.8")
    assert kinds(path)["crossed_bounds"]


def test_duplicate_rows_up_to_a_factor(mps):
    columns = " x a 1 b -0.3; x c 1 d 3; y a 3 b -0.9; y c 3.000001 d 1"
    (finding,) = mpsgen.check(mps(" L a; G b; L c; L d", columns))
    assert finding.message.startswith("b duplicates the terms of a")
    assert finding.occurrences == 1


def test_a_deck_is_checked_as_its_file_would_be(cli, deck_file):
    deck = deck_file(
        "param e = 1\nvar x <= 1\nvar y <= 1\nmaximize z: x + 5\nrow R: e * x + y <= 1\n"
    )
    assert kinds(deck) == {"negated_objective": False}
    outcome = cli("check", deck, "--set", "e=1e-10", "--json")
    first = outcome.json["findings"][0]
    assert (outcome.status, first["kind"], first["place"]["file"]) == (1, "num_tiny", str(deck))


def test_a_pattern_too_long_for_fixed_format(deck_file):
    deck = deck_file('var x[i in 1..2] name "LONGNAME{i}"\nrow R: x[*] <= 1\n')
    assert kinds(deck) == {"free_format_only": False}


def test_the_worked_example_and_its_file_pass(cli, tmp_path):
    cli("compile", OCPEPS, "-o", tmp_path / "o.mps")
    assert cli("check", OCPEPS).status == cli("check", tmp_path / "o.mps").status == 0
