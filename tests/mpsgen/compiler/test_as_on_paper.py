"""Fractions, steps, geometry, quantifiers, indexed sets and checks."""

import csv
import itertools
import math

import pytest
from pytest import approx
from scipy.optimize import linprog

import mpsgen
import reportgen
from mpsgen import MpsgenError
from mpsgen.compiler.evaluation import domains, running
from solver_bridge import solve
from tests.support import ROOT

DATA = ROOT / "tests" / "data" / "language"
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["loops", "joins"], autouse=True)
def planning(request, monkeypatch):
    if request.param == "joins":
        monkeypatch.setattr(domains, "WORTH_PLANNING", 0)
        monkeypatch.setattr(running, "LEAST_SHARING", 1)


def values(expression, domain="k in 1..1", before=""):
    text = f"{before}\nvar probe[{domain}] free <= ({expression})"
    return mpsgen.compile(text=text).column_upper.tolist()


@pytest.mark.parametrize(("step", "count"), [("0.1", 11), ("1 / 6", 7), ("0.05", 21), ("1 / 7", 8)])
@pytest.mark.parametrize("start", [0, -1, 1000])
def test_a_fractional_lag_finds_its_key(step, count, start):
    text = f"""
        set T = {start}..{start + 1} by {step}
        var level[t in T] default 0
        maximize final: level[{start + 1}]
        row BALANCE[t in T]: level[t] <= level[t - {step}] + 1
    """
    assert solve(mpsgen.compile(text=text)).objective == approx(count)


@pytest.mark.parametrize(
    ("condition", "counts"),
    [
        ("s == t - 0.1", [0] + [1] * 10),
        ("s <= t - 0.1", list(range(11))),
        ("s < t - 0.1", [0, *range(10)]),
        ("s - t >= 0.3", [*range(8, 0, -1), 0, 0, 0]),
    ],
)
def test_conditions_on_fractions(condition, counts):
    assert values(f"count(for s in T if {condition})", "t in T", "set T = 0..1 by 0.1") == counts


def test_whole_numbers_are_exact_and_small_ones_are_not_zero():
    assert values("1e15 + 1 == 1e15") == values("1e-30 == 0") == values("1 + 1e-9 <= 1") == [0]
    assert values("0.7 + 0.2 + 0.1 == 1") == values("0.7 + 0.2 + 0.1 >= 1") == [1]


@pytest.mark.parametrize("members", ["2020..2035 by 5", "{1, 2, 4, 8}", "0..0.75 by 0.25", "1..4"])
def test_a_window_of_steps_holds_members_of_its_set(members):
    before = f"set Y = {members}"
    assert values("count(prev(y)..y)", "y in Y", before) == [1, 2, 2, 2]
    assert values("sum(ord(s, Y) for s in y..next(y, 2))", "y in Y", before) == [6, 9, 7, 4]


def test_a_window_of_numbers_holds_every_whole_number():
    assert values("count(y - 4..y)", "y in 2020..2025 by 5") == [5, 5]


def test_angles_and_the_names_that_they_do_not_reserve():
    assert values("atan2(1, -1) / pi + tan(atan(2)) + asin(sin(0.5))") == approx([3.25])
    assert values("acos(1 + 2e-16)") == [0]
    assert values("pi + sin + any", before="param pi = 3\nparam sin = 1\nparam any = 2") == [6]
    assert values("pi", "pi in 1..2") == [1, 2]


def test_any_and_all():
    assert values("any(j > 1 for j in 1..k)", "k in 0..2") == [0, 0, 1]
    assert values("all(j < 2 for j in 1..k)", "k in 0..2") == [1, 1, 0]
    prime = "param prime[n in 2..7] = not any(prime[d] and n % d == 0 for d in 2..n - 1)"
    assert values("prime[n]", "n in 2..7", prime) == [1, 1, 0, 1, 0, 1]


def test_an_indexed_set_serves_wherever_a_set_does():
    near = "set NEAR[i in 1..4] = {j in 1..4 if 0 < abs(i - j) <= 1}"
    assert values("sum(j for j in NEAR[i])", "i in 1..4", near) == [2, 4, 6, 3]
    assert values("count(NEAR[i] union {1}) + (3 in NEAR[i])", "i in 1..2", near) == [2, 3]
    assert values("last(NEAR[i]) + max(NEAR[2])", "i in 1..2", near) == [5, 6]
    assert values("10 * i + j", "i in 3..4, j in NEAR[i]", near) == [32, 34, 43]
    for wrong, message in [("NEAR[5]", "outside the domain"), ("NEAR", "takes 1 subscript")]:
        with pytest.raises(MpsgenError, match=message):
            values(f"count({wrong})", before=near)


def test_a_tour_with_a_set_for_each_subtour():
    report = reportgen.run(DATA / "tsp.deck")
    assert report.solution.objective == approx(196.642225)  # all 5,040 tours enumerated


def test_sites_by_latitude_and_longitude():
    sites, towns = (
        list(csv.DictReader((DATA / name).read_text(encoding="utf-8").splitlines()))
        for name in ("sites.csv", "towns.csv")
    )

    def haversine(site, town):
        a, b, c, d = (math.radians(float(at[key])) for at in (site, town) for key in ("Lat", "Lon"))
        half = math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2
        return 2 * 6371 * math.asin(math.sqrt(half))

    def cost(opened):
        arcs = list(itertools.product(opened, towns))
        rows = [[float(s is site) for s, _ in arcs] for site in opened]
        rows += [[-float(t is town) for _, t in arcs] for town in towns]
        bounds = [float(s["Capacity"]) for s in opened] + [-float(t["Demand"]) for t in towns]
        shipping = linprog([0.9 * haversine(*arc) for arc in arcs], rows, bounds)
        fixed = sum(float(site["Fixed cost"][1:].replace(",", "")) for site in opened)
        return fixed + shipping.fun if shipping.success else math.inf

    choices = (each for count in range(1, 7) for each in itertools.combinations(sites, count))
    assert solve(mpsgen.compile(DATA / "facility.deck")).objective == approx(
        min(map(cost, choices))
    )


def test_every_failing_check_is_shown_with_its_message():
    text = """
        param share[k in 1..3] = 0.7 if k == 1 else 0.2 if k == 2 else 0.1
        check: share[*] == 1
        check "shares are at least 0.15" [k in 1..3]: share[k] >= 0.15
        check: share[1] < 0.5
        var x <= 1 / (share[3] - 0.1)
    """
    with pytest.raises(MpsgenError) as caught:
        mpsgen.compile(text=text)
    assert "shares are at least 0.15, with k = 3" in caught.value.message
    assert [error.line for error in caught.value.others] == [5]


def test_a_recursion_with_too_many_terms_is_refused_before_it_is_written_out():
    text = """
        var x[t in 1..30000]
        let stock[t in 1..30000] default 0 = 0.9999 * stock[t - 1] + x[t]
        row R[t in 1..30000]: stock[t] <= t
    """
    with pytest.raises(MpsgenError, match="450,015,000 terms"):
        mpsgen.compile(text=text)
