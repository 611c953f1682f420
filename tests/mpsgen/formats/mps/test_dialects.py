"""The dialect cases, against their README and the measured table."""

import csv
import re
import warnings

import pytest

import mpsgen
from mpsgen import MpsgenError
from mpsgen.formats.mps.quirks import CASES
from mpsgen.formats.reading import read_noting
from tests.mpsgen.formats.mps.support import DIALECTS, contents, optimum

ALL = sorted(path.stem for path in DIALECTS.glob("*.mps"))
ERRORS = {"dup_cell": 7, "dup_cost": 7, "dup_rhs": 9, "unknown_row": 7, "no_endata": 11}
SET = {"special_ordered_sets": [["SET1", 1, [0, 1], [1, 2], None]]}
SQUARES = {"quadratic_objective": [[0, 0, 1], [0, 1, 1], [1, 1, 1]]}  # x^2 + xy + y^2
BEYOND_LINEAR = {
    "sos_section": SET,
    "sos_set_column": {"special_ordered_sets": [["SET1", 1, [0, 1], [1, 2], 1]]},
    "quadobj": SQUARES,
    "qmatrix": SQUARES,
    "indicators": {"indicators": [[1, 1, 1]]},
}
SOLVERS = ["HiGHS", "GLPK", "CBC", "lp_solve", "SCIP", "Gurobi", "CPLEX", "Xpress"]
NO_ANSWER = {"refused", "crash", "other"}


def readme_rows():
    text = (DIALECTS / "README.md").read_text()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines()]
    return {row[0]: row for row in rows if row and row[0] in ALL}


README = readme_rows()
MORE_DIALECTS = DIALECTS.with_name("more_dialects")
MORE = {
    row["case"]: row
    for row in csv.DictReader(
        (MORE_DIALECTS / "readers.tsv").read_text().splitlines(), delimiter="\t"
    )
}


def outcomes(case):
    """What each solver made of a case, given the layout that suits the file."""
    if case in MORE:
        return {solver: MORE[case][solver] for solver in SOLVERS}
    most, others = README[case][3:]
    found = dict.fromkeys(SOLVERS, most.split()[0])
    for group in filter(None, others.split("; ")):
        outcome, solvers = group.split(": ")
        found |= dict.fromkeys(solvers.split(", "), outcome)
    return found


def test_the_collection_is_whole():
    with (DIALECTS / "readers.tsv").open() as table:
        measured = sorted(row["case"] for row in csv.DictReader(table, delimiter="\t"))
    assert measured == sorted(README) == ALL
    assert len(ALL) == 112


@pytest.mark.parametrize("case", ALL)
def test_each_case_gets_its_first_reading(case):
    model, _ = read_noting(DIALECTS / f"{case}.mps", lenient=case in ERRORS)
    if case in BEYOND_LINEAR:
        assert BEYOND_LINEAR[case].items() <= contents(model).items()
        return
    first = re.match(r"[^ ;]+", README[case][2])[0]
    assert optimum(model) == (first if first == "unbounded" else pytest.approx(float(first)))


@pytest.mark.parametrize("case", ERRORS)
def test_faults_are_errors_unless_lenient(case):
    path = DIALECTS / f"{case}.mps"
    with pytest.raises(MpsgenError, match="--lenient") as caught:
        mpsgen.read(path)
    with pytest.warns(mpsgen.MpsgenWarning) as warned:
        mpsgen.read(path, lenient=True)
    assert [caught.value.line] == [w.message.line for w in warned] == [ERRORS[case]]


@pytest.mark.parametrize("case", ALL)
def test_quirks_and_warnings_follow_the_measurements(case):
    path, results = DIALECTS / f"{case}.mps", set(outcomes(case).values())
    _, quirks = read_noting(path, lenient=True)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        mpsgen.read(path, lenient=True)
    # No solver joins a split column as we do; and CBC fails unpredictably on any name over 159.
    differs = len(results - NO_ANSWER) > 1 or case in ("split_column", "name_255_chars")
    agreed_but_worth_saying = case in ("objsense_comment", "second_n_row", "second_n_row_rhs")
    assert bool(quirks) == (len(results) > 1 or agreed_but_worth_saying)
    assert any(quirk.changes_answer for quirk in quirks) == differs
    assert warned or not (differs or agreed_but_worth_saying)
    assert all(warning.message.line for warning in warned)


@pytest.mark.parametrize("case", MORE)
def test_more_cases_follow_their_measurements(case):
    model, quirks = read_noting(MORE_DIALECTS / f"{case}.mps", lenient=True)
    differs = len({MORE[case]["intended"], *outcomes(case).values()} - NO_ANSWER) > 1
    assert {quirk.kind: quirk.changes_answer for quirk in quirks}[case] == differs
    if not (model.quadratic_objective or model.quadratic_rows):
        assert optimum(model) == float(MORE[case]["intended"])


@pytest.mark.parametrize("case", sorted(set(CASES) - {"dup_member"}))
def test_the_solvers_said_to_refuse_are_those_that_did(case):
    said = CASES[case].readers
    if only := re.match(r"only (\w+) accepts", said):
        named = set(SOLVERS) - {only[1]}
    else:
        clauses = " ".join(clause for clause in said.split(";") if "refuse" in clause)
        named = {solver for solver in SOLVERS if solver in clauses}
    assert named == {solver for solver, result in outcomes(case).items() if result == "refused"}


def test_the_sense_comment_points_to_the_flag():
    path = DIALECTS / "objsense_comment.mps"
    with pytest.warns(mpsgen.MpsgenWarning, match="--maximize"):
        assert not mpsgen.read(path).maximize
    model, quirks = read_noting(path, maximize=True)
    assert (optimum(model), quirks) == (10, [])
