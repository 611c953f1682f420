from dataclasses import replace

import highspy
import numpy as np
import pytest
from pytest import approx

import mpsgen
from solver_bridge import explain, solve
from tests.solver_bridge import models
from tests.solver_bridge.models import load
from tests.support import OCPEPS, public_models

QUICK = ["bgprtr", "box1", "chemcom", "forest6", "galenet", "itest2", "itest6", "woodinfe"]
SLOW = ["cplex2", "ex72a", "klein1", "refinery"]
SHIPPING = """
var ship[p in 1..2, m in 1..2]
minimize cost: ship[*, *]
row SUPPLY[p in 1..2]: ship[p, *] <= 10
row DEMAND[m in 1..2]: ship[*, m] >= 8 * m
"""


def can_hold(model, members):
    """Builds the rules afresh in HiGHS, with none of the code under test."""
    chosen = {kind: [m.position for m in members if m.kind == kind] for kind in ("lower", "upper")}
    lower, upper = np.full(len(model.cost), -np.inf), np.full(len(model.cost), np.inf)
    lower[chosen["lower"]] = model.column_lower[chosen["lower"]]
    upper[chosen["upper"]] = model.column_upper[chosen["upper"]]
    highs = highspy.Highs()
    highs.silent()
    highs.addVars(len(lower), lower, upper)
    columns = np.repeat(np.arange(len(lower)), np.diff(model.starts))
    for row in (member.position for member in members if member.kind == "row"):
        at = model.row_indices == row
        limits = model.row_lower[row], model.row_upper[row]
        highs.addRow(*limits, at.sum(), columns[at], model.coefficients[at])
    highs.run()
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("name", QUICK + [pytest.param(n, marks=pytest.mark.slow) for n in SLOW])
def test_a_conflict_is_infeasible_and_irreducible(name):
    assert_irreducible(mpsgen.read(public_models() / "infeasible" / f"{name}.mps.gz"))


@pytest.mark.parametrize("seed", range(8))
def test_a_conflict_among_many_is_irreducible(tmp_path, seed):
    """Sparse rows that hold at a known point, and three more that each contradict a sum of them."""
    random = np.random.default_rng(seed)
    rows = random.integers(-4, 5, (24, 12)) * (random.random((24, 12)) < 0.3) + np.eye(24, 12)
    limits = rows @ random.integers(0, 6, 12) + random.integers(0, 3, 24)
    weights = random.integers(1, 3, (3, 24)) * (random.random((3, 24)) < 0.25)
    rows, limits = np.vstack([rows, -weights @ rows]), np.append(limits, -weights @ limits - 1)
    deck = "var x[j in 0..11] <= 20\n"
    for number, (row, limit) in enumerate(zip(rows, limits, strict=True)):
        if row.any():
            terms = " ".join(f"{a:+g} * x[{j}]" for j, a in enumerate(row) if a)
            deck += f"row R{number}: 0 {terms} <= {limit:g}\n"
    assert 2 < len(assert_irreducible(load(tmp_path, deck))) < 20


def assert_irreducible(model):
    explanation = explain(model)
    members = explanation.conflict
    assert explanation.irreducible and explanation.relaxation
    assert not can_hold(model, members)
    for at in range(len(members)):
        assert can_hold(model, members[:at] + members[at + 1 :])
    return members


def test_demand_gives_way_or_else_supply(tmp_path):
    explanation = explain(load(tmp_path, SHIPPING))
    assert {member.family for member in explanation.conflict} == {"SUPPLY", "DEMAND"}
    for changes, family in [
        (explanation.relaxation, "DEMAND"),
        (explanation.alternatives[0], "SUPPLY"),
    ]:
        assert {change.family for change in changes} == {family}
        assert sum(change.amount for change in changes) == approx(4)


def test_a_logical_row_is_not_bent(tmp_path):
    deck = "var x\nvar on binary\nrow LINK: x <= 100 * on\nrow NEED: 1000 * x >= 130000"
    explanation = explain(load(tmp_path, deck))
    assert [(c.name, c.amount) for c in explanation.relaxation] == [("NEED", approx(30000))]
    assert explanation.alternatives == []


def test_integrality_alone(tmp_path):
    deck = "var a integer <= 9\nvar b integer <= 9\nvar c <= 1\n"
    deck += "row ODD: 2 * a + 4 * b = 7\nrow IDLE: a + c <= 8"
    explanation = explain(load(tmp_path, deck))
    texts = [member.text for member in explanation.conflict]
    assert texts == ["ODD: 2 a + 4 b = 7", "a integer", "b integer"]
    assert "ODD is short by 1" in str(explanation)


def test_semicontinuity_alone(tmp_path):
    explanation = explain(load(tmp_path, "var x semicontinuous >= 5 <= 9\nrow R: 1 <= x <= 3"))
    assert [member.kind for member in explanation.conflict] == ["row", "semicontinuous"]


def test_bounds_with_no_whole_number_between(tmp_path):
    text = models.INDICATOR.replace(" BV BND ON\n", " LI BND ON 0\n UP BND ON 1\n")
    text = text.split("BOUNDS")[0] + "BOUNDS\n LO BND X 0.2\n UI BND X 0.8\nENDATA\n"
    explanation = explain(load(tmp_path, text))
    assert [member.kind for member in explanation.conflict] == ["lower", "upper", "integer"]
    assert [(c.name, c.amount) for c in explanation.relaxation] == [("X", approx(0.2))]


def test_the_columns_that_run_away(cli, deck_file):
    deck = "var buy\nvar sell\nvar idle\nmaximize z: 3 * sell - buy - idle\nrow R: 2 * sell <= buy"
    outcome = cli("explain", deck_file(deck), "--json")
    assert (outcome.status, outcome.json["objective_rate"]) == (1, approx(0.5))
    assert {r["name"]: r["direction"] for r in outcome.json["runaways"]} == {"buy": 1, "sell": 0.5}
    assert "mpsgen explain" in cli("solve", deck_file(deck)).err


def test_nothing_to_explain(cli, deck_file):
    outcome = cli("explain", deck_file(models.WORKSHOP))
    assert (outcome.status, "nothing to explain" in outcome.out) == (0, True)


def test_ocpeps_with_too_much_demand(cli):
    words = "explain", OCPEPS, "--set", "demand_factor=1.3"
    outcome = cli(*words)
    assert outcome.status == 1
    assert len(outcome.out.splitlines()) <= 24
    changes = cli(*words, "--json").json["relaxation"]
    assert {change["family"] for change in changes} == {"C3", "C4"}
    # With every unit standing, a period's reserve is short by what its own row leaves over.
    model = mpsgen.compile(OCPEPS, params={"demand_factor": 1.3})
    most = model.activities(model.integer * 1.0)
    for change in (change for change in changes if change["family"] == "C3"):
        assert change["amount"] == approx(change["limit"] - most[change["position"]], rel=1e-5)
        assert change["name"] in outcome.out


def test_no_demand_gives_way_by_more_than_all_of_it(tmp_path):
    deck = """
param demand[t in 1..3] = 70 + 60 * (t - 1) - 92.5 * (t - 1) * (t - 2)
var make[t in 1..3] <= 40
var stock[t in 0..3]
preset stock[0] = 0
row BAL[t in 1..3]: stock[t - 1] + make[t] - stock[t] = demand[t]
"""
    changes = explain(load(tmp_path, deck)).relaxation
    # The demands are 70, 130 and 5, and only 80 can be made for the first two.
    assert sum(change.amount for change in changes) == approx(120)
    assert all(change.amount <= change.limit + 1e-9 for change in changes)


@pytest.mark.parametrize("kind", ["", "integer"])
@pytest.mark.parametrize(
    ("bound", "row", "side"), [("<= 4", ">= 13", "upper"), (">= 4", "<= 3", "lower")]
)
def test_or_else_a_bound_gives_way(tmp_path, kind, bound, row, side):
    explanation = explain(load(tmp_path, f"var x {kind} {bound}\nrow R: 2 * x {row}"))
    ((change,),) = explanation.alternatives
    assert (change.name, change.side, change.amount) == ("x", side, approx(3 if kind else 2.5))


def test_a_large_conflict_is_irreducible_without_a_test_of_each_member(tmp_path):
    deck = """
var x[i in 1..150, t in 1..80] <= 5 + (i * t + i) % 11
minimize z: sum((1 + (7 * i + t * t) % 13) * x[i, t] for i in 1..150, t in 1..80)
row NEED[i in 1..150]: x[i, *] >= 390
row CAP[t in 1..40]: x[*, t] <= 10
row SPARE[t in 41..80]: x[*, t] <= 1e6
"""
    model = load(tmp_path, deck)
    explanation = explain(model)
    members = explanation.conflict
    assert explanation.irreducible and len(members) > 500
    assert not can_hold(model, members)
    for at in [*range(0, 45, 5), *range(45, len(members), len(members) // 12)]:
        assert can_hold(model, members[:at] + members[at + 1 :])
    lower = model.row_lower.copy()
    for change in explanation.relaxation:
        lower[change.position] -= change.amount
    assert solve(replace(model, row_lower=lower)).status == "optimal"


def test_a_bound_that_a_change_fixed_is_marked():
    model = mpsgen.compile(
        text="var x <= 9\nvar y <= 1\nrow NEED: x + y >= 5\nminimize c: x", changes="fix x = 2"
    )
    assert {member.text for member in explain(model).conflict if member.kind == "upper"} == {
        "x <= 2 (fixed)",
        "y <= 1",
    }


def test_no_line_ends_inside_a_name():
    people = ", ".join(f'"Cara van der Meer {n}"' for n in range(7))
    text = f"var work[p in {{{people}}}] <= 1\nrow NEED: work[*] >= 8\nminimize c: work[*]"
    lines = explain(mpsgen.compile(text=text)).text().splitlines()
    assert sum("work[" in line for line in lines) > 2
    assert all(line.count("[") == line.count("]") for line in lines)
