"""Parameters and lets that refer to their own entries, against sums done by hand."""

import numpy as np
import pytest

import mpsgen
import solver_bridge
from mpsgen.model import Results

TREE = """
table NODES[node]
  | node | parent | length |
  | leaf | twig   | 1      |
  | bud  | root   | 5      |
  | root | none   | 0      |
  | twig | bud    | 2      |
"""


@pytest.mark.parametrize(
    ("rest", "values"),
    [
        ("= 1 if t <= 2 else p[t - 1] + p[t - 2]", [1, 1, 2, 3, 5]),
        ("= 1 if t == 5 else 2 * p[t + 1]", [16, 8, 4, 2, 1]),
        ("default 3 = p[t - 1] + t", [4, 6, 9, 13, 18]),
        ("= 1 + p[1..t - 1]", [1, 2, 4, 8, 16]),
        ("= t + sum(p[s] for s in T if s > t)", [65, 33, 17, 9, 5]),
        ("default 6 = p[t - 1] / 2 if p[t - 1] % 2 == 0 else 3 * p[t - 1] + 1", [3, 10, 5, 16, 8]),
        ("default 0 = 1 / p[t - 1] if p[t - 1] and t != 4 else 4", [4, 0.25, 4, 4, 0.25]),
        ("default 0 = max(0, min(5, p[t - 1] + 4 - t * t / 2))", [3.5, 5, 4.5, 0.5, 0]),
        ("default 5 = round(p[t - 1] * 1.5) - abs(-p[t - 1]) ^ 0", [7, 10, 14, 20, 29]),
        ("= 1 if t == 1 else p[t - p[t - 1]] + 1", [1, 2, 2, 3, 3]),
        ("= 1 + count(for s in T if s < t and p[s] < 3)", [1, 2, 3, 3, 3]),
        (
            "= inf if t == 1 else min(p[t - 1] + 1, 9 if t == 3 else inf)",
            [np.inf, np.inf, 9, 10, 11],
        ),
    ],
)
@pytest.mark.parametrize("keyword", ["param", "let"])
def test_data(compiled, keyword, rest, values):
    model = compiled(f"set T = 1..5\n{keyword} p[t in T] {rest}\nvar x[t in T] <= p[t]")
    assert model.column_upper.tolist() == values


def test_a_parent_may_come_anywhere_and_a_value_may_be_text(compiled):
    model = compiled(
        TREE
        + """
param depth[n in NODES] default 0 = depth[parent[n]] + length[n]
param branch[n in NODES] = n if parent[n] in {"none", "root"} else branch[parent[n]]
var x[n in NODES] >= length[branch[n]] <= depth[n]
"""
    )
    assert model.column_upper.tolist() == [8, 5, 0, 7]
    assert model.column_lower.tolist() == [5, 5, 0, 5]


def test_a_key_may_depend_on_the_recursion(compiled):
    model = compiled(
        TREE
        + """
param above[k in 0..3] = "leaf" if k == 0 else parent[above[k - 1]]
param total[k in 0..3] default 0 = total[k - 1] + length[above[k]]
var x[k in 0..3] <= total[k]
"""
    )
    assert model.column_upper.tolist() == [1, 3, 8, 8]


def test_a_column_of_the_same_name_is_still_the_column(compiled):
    model = compiled(
        TREE + "param length[n in NODES] = 2 * length[n]\nvar x[n in NODES] <= length[n]"
    )
    assert model.column_upper.tolist() == [2, 10, 0, 4]


def test_a_let_is_written_out_and_reported(compiled):
    model = compiled("""
        var build[t in 1..3] <= 10
        let fleet[t in 1..3] default 8 = 0.5 * fleet[t - 1] + build[t]
        minimize cost: 3 * fleet[3] + build[1] + 3 * build[2] + 9 * build[3]
        row ENOUGH[t in 1..3]: fleet[t] >= 5
        report "Fleet" [t in 1..3]
          fleet = fleet[t]
        """)
    assert (model.constant, model.cost.tolist()) == (3, [1.75, 4.5, 12])
    assert model.row_lower.tolist() == [1, 3, 4]
    assert model.activities(np.array([4.0, 20, 100])).tolist() == [4, 22, 111]
    assert solver_bridge.solve(model).objective == pytest.approx(3 + 17.5 + 4.5 * 3)
    (listing,) = model.reports.evaluate(Results(0.0, np.array([4.0, 20, 100]), None, None))
    assert listing.columns["fleet"].numbers.tolist() == [8, 24, 112]


def test_a_let_that_links_twice_adds_up_its_paths(compiled):
    model = compiled("""
        var x[t in 1..6]
        let f[t in 1..6] default 0 = x[t] + f[t + 1] + f[t + 2]
        minimize c: f[1] - f[4]
        """)
    assert model.cost.tolist() == [1, 1, 2, 3 - 1, 5 - 1, 8 - 2]


def test_a_let_may_have_no_entries(compiled):
    deck = "var x\nlet f[t in 1..0] default 2 = x + f[t - 1]\nminimize c: x + f[1]"
    assert compiled(deck).constant == 2


def test_long_chains_in_either_direction(compiled):
    model = compiled("""
        param N = 100_000
        param left[t in 1..N] = 0 if t == N else left[t + 1] + 1
        var x[t in 1..N] <= left[t]
        let total[t in 1..N] default 0 = total[t - 1] + x[t] + 1
        minimize c: total[N]
        """)
    assert model.column_upper.tolist() == list(range(100_000))[::-1]
    assert model.constant == 100_000
    assert (model.cost == 1).all()


def test_a_trial_by_the_planner_is_no_cycle(compiled, monkeypatch):
    monkeypatch.setattr(mpsgen.compiler.evaluation.domains, "WORTH_PLANNING", 0)
    model = compiled("""
        param p[t in 1..4] = 1 + count(for s in 1..4 if s < t and p[s] > 1)
          + (t == 2)
        var x[t in 1..4] <= p[t]
        """)
    assert model.column_upper.tolist() == [1, 2, 2, 3]
