"""Order, steps and date parts. Each expression is a bound, whose values were worked out by hand."""

import pickle

import numpy as np
import pytest

import mpsgen
from mpsgen.compiler.evaluation import domains
from mpsgen.model import Results
from tests.mpsgen.compiler.plain import keys_of

# The hours are newest first, across the night on which the clocks go back.
DATA = """
table M[name] default 0
  | name | need |
  | Jan  | 1    |
  | Feb  | 20   |
  | Mar  | 300  |
table H[at] default 0
  | at                     | load |
  | 2025-10-26 03:00+01:00 | 4000 |
  | 2025-10-26 02:00+01:00 | 300  |
  | 2025-10-26 02:00+02:00 | 20   |
  | 2025-10-25 23:30+02:00 | 1    |
set Y = {2040, 2025, 2030}
"""


@pytest.mark.parametrize(
    ("domain", "expression", "values"),
    [
        ("t in M", "ord(t)", [1, 2, 3]),
        ("t in Y", "ord(t)", [3, 1, 2]),
        ("t in H", "ord(t)", [4, 3, 2, 1]),
        ('t in M if t != "Feb"', "ord(t) + need[prev(t)]", [1, 23]),
        ('t in {"start"} union H', "ord(t)", [1, 5, 4, 3, 2]),
        ("t in M", "need[next(t)] + need[prev(t, 2)]", [20, 300, 1]),
        ("t in M", "need[prevw(t)] + need[nextw(t, 3)]", [301, 21, 320]),
        ("t in M", "need[prev(t, -1)] + need[prevw(t, 7)]", [320, 301, 20]),
        ("t in M", "need[next(prev(t))] + need[prevw(prev(t))]", [0, 320, 301]),
        ("t in M", "need[prev(t) if ord(t) < 3 else t]", [0, 1, 300]),
        ("t in M", "(prev(t) in M) + 2 * (prev(t, 2) == prev(t, 3))", [0, 1, 1]),
        ("t in M", "sum(need[s] for s in M if s == next(t))", [20, 300, 0]),
        ("t in Y", "prevw(t) + 0 * first(Y) - last(Y)", [-10, 0, -15]),
        ('(t, n) in {("Mar", 2), ("Feb", 1)}', "need[prev(t, M, n)] + ord(t, M)", [4, 3]),
        ("n in 2..3, t in 1..n", "prevw(t) + 10 * last(1..n)", [22, 21, 33, 31, 32]),
        ("t in M", "need[first(M)..t]", [1, 21, 321]),
        ("t in M", 'need[t.."Feb"]', [21, 20, 0]),
        ("t in M", "need[prev(t)..next(t)]", [21, 321, 320]),
        ("t in M", "need[next(t)..last(M)] + need[first(M)..prev(t, 2)]", [320, 300, 1]),
        ("t in H", "load[prev(t)..t]", [4300, 320, 21, 1]),
        ("t in H", "load[next(t)..last(H)]", [0, 4000, 4300, 4320]),
        ("t in H", 'load["2025-10-26T00:30Z"..t]', [4300, 300, 0, 0]),
        ("t in H", "sum(load[s] for s in H if s < t)", [321, 21, 1, 0]),
        ("t in H", "sum(load[s] for s in H if ord(t) - 1 <= ord(s) <= ord(t))", [4300, 320, 21, 1]),
        ("t in Y", "sum(s for s in prev(t)..t if s in Y)", [4070, 2025, 4055]),
        ("t in M", "need[prevw(t)..t]", [301, 21, 320]),
        ("t in H", "load[t..nextw(t, 2)]", [4021, 4301, 4320, 321]),
        ("n in 0..5", 'need[prevw("Jan", M, n - 1).."Jan"]', [0, 1, 301, 321, 321, 321]),
        ("t in M", "need[nextw(t)..nextw(t, 0)] + count(prevw(t, 0)..prevw(t))", [0, 0, 0]),
        ("t in M", "need[prevw(t, 2)..nextw(t)] + count(t..nextw(nextw(t), 2))", [324] * 3),
        ("t in M", "need[nextw(t)..prevw(t)]", [320, 301, 21]),
        ("t in M", "need[prevw(t, 2)..prev(t)] + count(prevw(t, 2)..prev(t))", [322, 303, 23]),
        ("t in Y", "sum(s for s in t..nextw(t))", [4065, 4055, 4070]),
        ("t in M", "sum(need[s] * ord(s, M) for s in prev(t)..t)", [1, 41, 940]),
        ("t in M", "count(next(t)..last(M)) + 10 * count(t..prevw(t))", [32, 31, 30]),
        ('t in M if t not in "Feb".."Mar"', "need[t]", [1]),
        ('t in H if t in "2025-10-26T00:00Z".."2025-10-26T01:30Z"', "load[t]", [300, 20]),
        ("t in H", "sum(load[s] for s in H if s in t..next(t))", [4000, 4300, 320, 21]),
        ("t in H", "hours(first(H), t)", [4.5, 3.5, 2.5, 0]),
        ("t in H", "100 * day(t) + hour(t) + minute(t) / 60", [2603, 2602, 2602, 2523.5]),
        ("t in H", 'weekday(t) + 10 * (date(t) == "25 Oct 2025")', [7, 7, 7, 16]),
        ('t in {"1969-12-31 23:59", "2024-02-29"}', "year(t) + month(t) / 4", [1972, 2024.5]),
        ("t in H", 'hours("2025-10-01", date(t, 7)) / 24', [32, 32, 32, 31]),
        ("k in 0..2", 'date(2024, 2, 28 + k) == "2024-03-01"', [0, 0, 1]),
        ("k in 0..3", "day(date(2024, 12 + k, 0))", [30, 31, 31, 28]),
        ("t in {date(year(s), month(s), 1) for s in H}", 't == "1 Oct 2025"', [1]),
        ("t in H", 'date(t) in "2025-10-26".."2025-11-30"', [1, 1, 1, 0]),
        ('t in {"8:30", "36:00"}', 'hour(t) + hours("08:00", t)', [8.5, 64]),
        ("t in 10..1 by -4", "t + ord(t) / 4", [10.75, 6.5, 2.25]),
        ("t in 0..0.3 by 0.1", "t in {0.1, 0.3}", [0, 1, 0, 1]),
        ("t in 0..1 by 1 / 3", "t * 3", [0, 1, 2, 3]),
        ("n in 1..2, t in n..4 by n + 1", "t", [1, 3, 2]),
        ("t in {1..5 by 2, 8} if t not in 1..9 by 4", "t", [3, 8]),
    ],
)
@pytest.mark.parametrize("worth_planning", [0, domains.WORTH_PLANNING])
def test_values(compiled, monkeypatch, worth_planning, domain, expression, values):
    monkeypatch.setattr(domains, "WORTH_PLANNING", worth_planning)
    model = compiled(f"{DATA}var x[{domain}] free <= ({expression})")
    assert model.column_upper.tolist() == values


@pytest.mark.parametrize(
    ("domain", "subscripts", "costs"),
    [
        ("k in 1..6", "2..6 by 3", [0, 1, 0, 0, 1, 0]),
        ("k in 1..6", "6..2 by -2", [0, 1, 0, 1, 0, 1]),
        ("k in 0..1 by 0.25", "0.25..0.75", [0, 1, 1, 1, 0]),
        ("k in 0..1 by 0.25", "0..1 by 1", [1, 0, 0, 0, 1]),
        # Mar is the first key to appear, and the order is still that of M.
        ('g in 1..2, m in M if g == 2 or m == "Mar"', '*, "Feb".."Mar"', [1, 0, 1, 1]),
        ("m in M, y in Y", '"Feb".."Mar", 2026..2030', [0, 0, 0, 0, 0, 1, 0, 0, 1]),
        ("y in Y, m in M", '2025..2040, "Jan".."Jan"', [1, 0, 0] * 3),
    ],
)
def test_first_to_last(compiled, domain, subscripts, costs):
    assert compiled(f"{DATA}var x[{domain}]\nminimize c: x[{subscripts}]").cost.tolist() == costs


def test_a_preset_takes_a_range_of_names(compiled):
    model = compiled(f'{DATA}var x[y in Y, m in M]\npreset x[2025..2040 by 15, "Feb".."Mar"] = 1')
    keys = [(2040, "Jan"), (2025, "Jan"), (2030, "Jan"), (2030, "Feb"), (2030, "Mar")]
    assert keys_of(model.columns) == [("x", key) for key in keys]


def test_a_range_that_wraps_follows_its_set_and_not_the_table(compiled):
    deck = "table D[m]\n  | m | due |\n  | Mar | 7 |\n  | Jan | 5 |\n"
    model = compiled(f"{DATA}{deck}var x[m in M] <= due[prevw(m)..m]")
    assert model.column_upper.tolist() == [12, 5, 7]


def test_a_table_may_lack_a_member_that_a_range_ends_at(compiled):
    deck = "table D[m]\n  | m | due |\n  | Jan | 5 |\n  | Mar | 7 |\n"
    model = compiled(f"{DATA}{deck}var x[m in M] <= due[first(M)..m]")
    assert model.column_upper.tolist() == [5, 5, 12]


def test_in_a_report_a_step_past_the_end_is_an_empty_cell_or_the_default(compiled):
    model = compiled(
        DATA + 'var x[t in H] default 6\nreport "R" [t in H]\n  before = x[prev(t)]\n'
        "  length = hours(prev(t), t)"
    )
    model = pickle.loads(pickle.dumps(model))
    (listing,) = model.reports.evaluate(Results(0.0, np.array([4.0, 3, 2, 1]), None, None))
    assert listing.columns["before"].numbers.tolist() == [6, 1, 2, 3]
    np.testing.assert_array_equal(listing.columns["length"].numbers, [np.nan, 2.5, 1, 1])


def test_a_report_lists_dates_by_time_and_the_rest_as_they_come(compiled):
    model = compiled(
        f'{DATA}var x\nreport "R" [y in Y, t in H, k in {{2, 1}} if y > 2025 and ord(t) < 3]\n'
        "  v = 100 * y + 10 * ord(t) + k"
    )
    (listing,) = model.reports.evaluate(Results(0.0, np.zeros(1), None, None))
    lines = [100 * year + end for year in (2040, 2030) for end in (12, 11, 22, 21)]
    assert listing.columns["v"].numbers.tolist() == lines


def test_a_window_is_a_join(compiled):
    days = np.arange("2000-01-01", 50_000, dtype="M8[D]")[::-1][:30_000]
    model = compiled(
        """
        table T[day]
        var x[t in T] <= count(for s in T if ord(t) - 2 <= ord(s) <= ord(t))
        var y[t in T] <= count(for s in T if prevw(t, 2) < s and s <= t)
        """,
        tables={"T": {"day": days}},
        limits=mpsgen.Limits(domain=10**5),
    )
    assert model.column_upper.tolist() == [3] * 29_998 + [2, 1] + [2] * 29_998 + [0, 0]


def test_the_new_words_are_still_names(compiled):
    model = compiled("""
        param by = 2
        param include = 4
        set next = by..include by by
        table first[last]
          | last | month |
          | 2    | 7     |
        var date[ord in next if ord in first] <= month[ord] + next(ord)
        """)
    assert (keys_of(model.columns), model.column_upper.tolist()) == ([("date", (2,))], [11])


@pytest.mark.parametrize("use", ["ord(t)", "d[first(S)..t]", "d[t..t]"])
@pytest.mark.parametrize(
    ("names", "complaint"),
    [
        ("2025-01 2025-03 2024-12", '"2024-12" comes after "2025-03"'),
        ("2025-W10 2025-W9", '"2025-W9" comes after "2025-W10"'),
        ("Q1/2026 Q4/2025", '"Q4/2025" comes after "Q1/2026"'),
        ("Jan-26 Dec-25", '"Dec-25" comes after "Jan-26"'),
        ("April August December February January", '"January" comes after "February"'),
        ("Fri Mon Sat", '"Sat" comes after "Mon"'),
        ("12/2024 01/2025", None),
        ("Nov Dec Jan", None),
        ("Sun Mon Sat", None),
        ("M3 M1 M2", None),
        ("May April Ann", None),
    ],
)
def test_named_periods_out_of_order_get_one_warning(compiled, recwarn, use, names, complaint):
    members = ", ".join(f'"{name}"' for name in names.split())
    compiled(f"set S = {{{members}}}\nparam d[t in S] = 1\nvar x[t in S] <= {use} + {use}")
    said = [str(each.message) for each in recwarn]
    assert [complaint in text for text in said] == [True] * bool(complaint)
