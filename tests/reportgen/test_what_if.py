"""A plan that was made for one model, given with another."""

import pytest

import mpsgen
import reportgen
from mpsgen import MpsgenError
from solver_bridge import read_solution, solve, write_solution

DECK = """
table SOURCES[source]
var buy[s in SOURCES] integer <= 10
minimize total: sum(cost[s] * buy[s] for s in SOURCES)
row NEED: buy[*] >= 4
"""


def model_of(**costs):
    table = {"source": list(costs), "cost": list(costs.values())}
    return mpsgen.compile(text=DECK, tables={"SOURCES": table})


def test_a_plan_for_other_costs_is_valued_by_the_models_own():
    model = model_of(a=1, b=2)
    plans = {"usual": solve(model), "again": solve(model_of(a=1, b=2))}
    comparison = reportgen.compare_plans(model, plans | {"dear": solve(model_of(a=9, b=3))})
    assert not comparison.summary.alert
    assert [(line["status"], line["objective"]) for line in comparison["Scenarios"].records()] == [
        ("optimal", 4),
        ("optimal", 4),
        ("feasible", 8),
    ]


def test_an_optimum_of_other_data_is_not_called_one():
    report = reportgen.build(model_of(a=3, b=2), solve(model_of(a=9, b=2)))
    assert report.verification and report.solution.status == "feasible"


def test_values_follow_their_subscripts_into_another_order(tmp_path):
    plan, model = solve(model_of(a=1, b=2)), model_of(b=2, a=1)
    write_solution(plan, tmp_path / "plan.sol", model)
    for moved in reportgen.build(model, plan).solution, read_solution(tmp_path / "plan.sol", model):
        assert (moved.value("buy", "a"), moved.value("buy", "b")) == (4, 0)


def test_a_plan_for_other_members_is_refused():
    with pytest.raises(MpsgenError, match=r"another model: it has no buy\[c\]"):
        reportgen.build(model_of(a=1, c=2), solve(model_of(a=1, b=2)))


def test_a_models_own_file_is_the_same_model(tmp_path):
    model = model_of(a=1 / 3, b=2)
    mpsgen.write(model, tmp_path / "m.mps")
    report = reportgen.build(model, solve(mpsgen.read(tmp_path / "m.mps")))
    assert report.solution.status == "optimal"


@pytest.mark.parametrize("saved", [False, True])
def test_a_start_is_matched_by_timestamp_whatever_the_offset(tmp_path, saved):
    local = model_of(**{"2025-10-26 02:00+02:00": 1, "2025-10-26 02:00+01:00": 2})
    utc = model_of(**{"2025-10-26 01:00Z": 2, "2025-10-26 00:00Z": 1, "2025-10-26 02:00Z": 3})
    write_solution(plan := solve(local), tmp_path / "plan.sol", local)
    again = solve(utc, start=tmp_path / "plan.sol" if saved else plan)
    assert "The start gave 2 of 3 columns." in again.notes


def test_a_comparison_keeps_units_and_formats(deck_file):
    deck = 'param k = 1\nvar x >= k\nminimize c: x\nreport "R" [t in 1..2] total t\n'
    deck += '  share = x * t / 8 unit "of all" format "0.0%"\n'
    text = str(reportgen.compare(deck_file(deck), sweep={"k": [1, 2]})["R"])
    assert "share (of all)" in text and text.split()[-3:] == ["2", "25.0%", "50.0%"]
