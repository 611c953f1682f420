"""Running aggregates, bands and blocks. A low domain limit shows that no triangle is formed."""

import datetime
import tracemalloc
from itertools import accumulate

import numpy as np
import pytest

import mpsgen
from mpsgen import Limits
from mpsgen.model import Results
from tests.mpsgen.compiler.plain import keys_of

N = 1500
T = range(1, N + 1)
D = [t * 37 % 101 - 40 for t in T]
DATA = f"set T = 1..{N}\nparam d[t in T] = t * 37 % 101 - 40\n"
FEW = Limits(domain=10 * N)


def window(function, before, after, step=1):
    return [function(D[max(0, n - before) : n + after + 1 : step]) for n in range(N)]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("d[1..t]", list(accumulate(D))),
        ("d[t - 400..t + 2]", window(sum, 400, 2)),
        ("twice[1..t]", [2 * total for total in accumulate(D)]),
        (
            "both[1..2, 1..t] + both[*, t..t + 9999]",
            [3 * sum(D[: n + 1]) + 6 * sum(D[n:]) for n in range(N)],
        ),
        ("sum(d[s] for s in T if s <= t)", list(accumulate(D))),
        ("sum(d[s] for s in T if t < s)", [sum(D[n + 1 :]) for n in range(N)]),
        ("max(d[s] + s for s in 1..t)", list(accumulate(map(sum, zip(D, T, strict=True)), max))),
        ("min(d[s] for s in T if abs(s - t) < 151)", window(min, 150, 150)),
        ("sum(d[s] for s in T if 0 <= t - s <= 300)", window(sum, 300, 0)),
        ("sum(d[s] for s in T if s in t - 400..t)", window(sum, 400, 0)),
        ("max({d[s] for s in 1..t})", list(accumulate(D, max))),
        ("count({s in T if s <= t and d[s] > 0})", list(accumulate(int(d > 0) for d in D))),
        ("sum(d[s] for s in T if s <= t and s % 2 == t % 2)", [sum(D[n::-2]) for n in range(N)]),
        ("sum(d[s] for s in 1..t if t % 3 == s % 3)", [sum(D[n::-3]) for n in range(N)]),
        ("count(for s in T if d[s] > d[t])", [sum(other > own for other in D) for own in D]),
        (
            "sum(g * d[s] for g in 1..2, s in 1..t if d[s] > 0)",
            list(accumulate(3 * max(d, 0) for d in D)),
        ),
        (
            "sum(sum(both[g, s] for s in 1..t) for g in 1..3)",
            [6 * total for total in accumulate(D)],
        ),
        ("prod(1 + (s % 500 == 0) for s in 1..t)", [2 ** (t // 500) for t in T]),
        ("sum((1e30 if s == 1 else 1) for s in t..t + 499)", [1e30] + [500] * (N - 1)),
    ],
)
def test_a_running_aggregate_costs_its_periods(expression, expected, compiled):
    declared = "let twice[t in T] = 2 * d[t]\nparam both[g in 1..3, t in T] = g * d[t]\n"
    model = compiled(f"{DATA}{declared}var x[t in T] free <= {expression}", limits=FEW)
    assert model.column_upper.tolist() == expected


@pytest.mark.parametrize(
    "expression",
    [
        "v[first(H)..t]",
        "sum(v[s] for s in H if s <= t)",
        "sum(v[s] for s in first(H)..t)",
        "sum(v[s] for s in H if s in first(H)..t)",
        "sum(v[s] for s in H if hours(s, t) >= 0)",
        "sum(v[s] for s in H if s <= t and year(s) == year(t))"
        "+ sum(v[s] for s in H if year(s) < year(t))",
    ],
)
def test_running_over_dates_goes_by_time(expression, compiled):
    days = [str(datetime.date(2020, 1, 1) + datetime.timedelta(n)) for n in range(N)]
    table = {"day": days[::-1], "v": D[::-1]}
    deck = f"table H[day]\nvar x[t in H] free <= {expression}"
    model = compiled(deck, tables={"H": table}, limits=FEW)
    found = {
        key: upper
        for (_, (key,)), upper in zip(keys_of(model.columns), model.column_upper, strict=True)
    }
    assert [found[day] for day in days] == list(accumulate(D))


def test_a_report_runs_over_the_solution(compiled):
    model = compiled(
        f"""{DATA}var x[t in T] free\nlet y[t in T] = x[t] + 1\nrow R[t in T]: x[t] <= 99
report "R" [t in T]
  total = x[1..t]
  lets = y[1..t]
  duals = dual(R[1..t])
  peak = max(x[s] for s in T if s < t)
  since = count(for s in T if s <= t and s > max(k for k in 1..1 if x[k] > t))
  latest = max(s for s in 1..t if x[s] > 50)
""",
        limits=FEW,
    )
    (listing,) = model.reports.evaluate(Results(0, np.array(D, float), np.ones(N), None))
    found = {
        name: np.nan_to_num(cells.numbers, nan=-999).tolist()
        for name, cells in listing.columns.items()
    }
    assert found == {
        "total": list(accumulate(D)),
        "lets": list(accumulate(d + 1 for d in D)),
        "duals": list(T),
        "peak": [-999, *accumulate(D[:-1], max)],
        "since": [0] * N,
        "latest": list(accumulate((t if d > 50 else -999 for t, d in zip(T, D, strict=True)), max)),
    }


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (
            "sum(d[s + 1] for s in 1..t)",
            r"missing entry d\[1501\], in var x\[1500\], with t = 1500",
        ),
        (
            "max(d[s] for s in T if s < t)",
            r"max\(\) has no value, because its domain is empty, in var x\[1\]",
        ),
        ("sum(1e308 for s in 1..t)", r"overflows, in var x\[2\]"),
    ],
)
def test_a_fault_names_a_row_that_meets_it(expression, message, compiled):
    with pytest.raises(mpsgen.MpsgenError, match=message):
        compiled(f"{DATA}var x[t in T] free <= {expression}", limits=FEW)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("abs(i - j) <= 2", lambda i, j: abs(i - j) <= 2),
        ("3 > abs(j - i) and i != j", lambda i, j: (abs(i - j) < 3) & (i != j)),
        ("abs(i / 10 - j / 10) <= 0.2", lambda i, j: abs(i - j) <= 2),
        ("i - j == 2", lambda i, j: i - j == 2),
        ("j / 10 - i / 10 == 0.5", lambda i, j: j - i == 5),
        ("abs(hours(at[i], at[j])) < 48", lambda i, j: abs(i - j) < 2),
        ("0 < hours(at[j], at[i]) <= 48.5", lambda i, j: (i > j) & (i - j <= 2)),
        ("hours(at[i], at[j]) == 72", lambda i, j: j - i == 3),
        ("abs(j - i) < i % 3", lambda i, j: abs(i - j) < i % 3),
        (
            "-0.1 < j / 10 - i / 10 <= 0.3",
            lambda i, j: (j - i > -1) & (j - i <= 3),
        ),
    ],
)
def test_a_difference_is_a_band(condition, holds, compiled):
    days = "param at[t in T] = date(2024, 1, t)\n"
    model = compiled(f"{DATA}{days}var x[i in T, j in T if {condition}]", limits=FEW)
    expected = np.argwhere(holds(np.array(T)[:, None], np.array(T))) + 1
    assert [list(key) for _, key in keys_of(model.columns)] == expected.tolist()


def test_a_condition_that_is_no_join_is_tested_in_little_memory(compiled):
    size = 3000
    i, j = np.ogrid[1 : size + 1, 1 : size + 1]
    pairs, even = np.argwhere(i * j % 1009 == 7) + 1, (i * j % 4 == 0).sum(axis=1)
    compiled("var x")  # imports are no part of the measure
    tracemalloc.start()
    model = compiled(f"""
        set S = 1..{size}
        var x[i in S, j in S if i * j % 1009 == 7]
        check [i in S, j in S]: i * j > 0
        var n <= count(for i in S, j in S if i * j % 4 == 0)
        var m <= max(i + j for i in S, j in S if i * j % 1009 == 7 and i * j < 2000)
        var y[i in S] <= count(for j in S if i * j % 4 == 0)
    """)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [list(key) for name, key in keys_of(model.columns) if name == "x"] == pairs.tolist()
    assert model.column_upper[-size:].tolist() == even.tolist()
    largest = pairs[pairs.prod(axis=1) < 2000].sum(axis=1).max()
    assert model.column_upper[-size - 2 : -size].tolist() == [even.sum(), largest]
    assert peak < 4 * size**2


def test_a_check_in_blocks_counts_all_that_fail(compiled):
    with pytest.raises(mpsgen.MpsgenError, match=r"i = 1, j = 2100") as caught:
        compiled("check [i in 1..2100, j in 1..2100]: j < 2100\nvar x")
    assert "i = 2, j = 2100" in str(caught.value)
    assert "and 2,09" in str(caught.value)
