"""Data with a default costs its stored entries. A low domain limit shows so, without a clock."""

import math
import random

import pytest

import mpsgen
import reportgen
import solver_bridge
from mpsgen import Limits, MpsgenWarning
from mpsgen.compiler.evaluation import domains
from tests.mpsgen.compiler.plain import keys_of, rows_of

N = 3000
DATA = f"""
set N = 1..{N}
param a[i in N, j in {{i % {N} + 1}}] default 0 = 2
param b[i in N, j in {{i}}] default 0 = i % 2
param cap[i in N, j in {{i}}] default -1 = 5
"""
LIMITS = Limits(domain=10 * N)


@pytest.mark.parametrize(
    ("condition", "size"),
    [
        ("a[i, j] != 0", N),
        ("a[j, i]", N),
        ("0 < b[i, j] <= 1", N // 2),
        ("a[i, j] >= 1 + 1 and i > 10", N - 10),
        ("cap[i, j] != -1", N),
        ("a[i, j] * b[j, j] > 0", N // 2),
        ("abs(a[i, j]) + b[i, j] > 0", N + N // 2),
        ("a[i, j] > 0 or b[i, j] == 1", N + N // 2),
        ("count(for k in N if a[i, j] * b[k, j] != 0) > 0", N // 2),
    ],
)
def test_a_condition_that_the_default_fails_is_a_join(condition, size, compiled):
    model = compiled(f"{DATA}var x[i in N, j in N if {condition}]", limits=LIMITS)
    assert len(model.columns) == size
    assert keys_of(model.columns) == sorted(keys_of(model.columns))


@pytest.mark.parametrize(
    ("total", "coefficients"),
    [
        ("sum(a[i, j] * x[j] for j in N)", 2 * N),
        ("sum(-x[j] * a[j, i] / 4 for j in N)", -N / 2),
        ("sum(a[i, j] * x[j] - b[i, j] * x[i] for j in N)", 2 * N - N / 2),
        ("sum((x[j] if a[i, j] else 0) for j in N)", N),
        ("sum(a[i, j] * a[j, k] * x[k] for k in N, j in N)", 4 * N),
        ("sum(sum(a[i, j] * a[j, k] * x[k] for k in N) for j in N)", 4 * N),
        ("sum(a[i, j] for j in N) * x[i]", 2 * N),
        ("sum(y[i, j] for j in N)", N),
    ],
)
def test_a_factor_with_the_default_zero_is_a_join(total, coefficients, compiled):
    variables = "var x[i in N]\nvar y[(i, j) in a] default 0"
    model = compiled(f"{DATA}{variables}\nrow R[i in N]: {total} <= 1", limits=LIMITS)
    assert model.coefficients.sum() == coefficients


@pytest.mark.parametrize("condition", ["a[i, j] >= 0", "a[i, j] != 2", "cap[i, j]", "not a[i, j]"])
def test_a_condition_that_the_default_meets_is_no_join(condition, compiled):
    with pytest.raises(mpsgen.MpsgenError, match="too large"):
        compiled(f"{DATA}var x[i in N, j in N if {condition}]", limits=LIMITS)


@pytest.mark.filterwarnings("ignore:(?s).*never used")
def test_a_join_keeps_the_warnings_of_a_lookup(compiled, tmp_path):
    (tmp_path / "use.csv").write_text("plant,hour,use\nSeattle,1,2\nBostn,2,3\n")
    deck = """
        table USE[plant, hour] from "use.csv" default 0
        var x[p in {"Seattle", "Boston"}]
        minimize c: sum(use[%s] * x[p] for p in x, h in 1..5000)
        """
    with pytest.warns(MpsgenWarning, match='"Bostn" is never looked up, and looks like "Boston"'):
        assert list(compiled(deck % "p, h").cost) == [2, 0]
    with pytest.warns(MpsgenWarning, match="matches no entry"):
        compiled(deck % "h, p")


def random_deck(rng):
    def data(names):
        name = rng.choice("abc")
        subscripts = [rng.choice([*names, *names, f"{names[0]} + 1", "2"]) for _ in range(2)]
        return f"{name}[{', '.join(subscripts)}]"

    def number(names, depth):
        if depth == 0:
            return data(names)
        one, two, new = number(names, depth - 1), number(names, depth - 1), f"k{depth}"
        inner = number([*names, new], depth - 1)
        forms = [f"{one} * {two}", f"({one} - {two})", f"({one} + 1)", f"{one} / 2", f"abs({one})"]
        forms += [f"({one} if {condition(names, depth - 1)} else {rng.choice('01')})"]
        forms += [f"sum({inner} for {new} in S)"] * (new not in names)
        return rng.choice(forms)

    def condition(names, depth):
        tests = [
            f"{number(names, depth)} {relation} {rng.randint(-1, 1)}"
            for relation in rng.choices(["!=", ">", "<", "==", ">="], k=2)
        ]
        return rng.choice([tests[0], " or ".join(tests), " and ".join(tests), data(names)])

    lines = ["set S = {3, 1, 5, 2, 4}", "var x[i in S, j in S]"]
    for name, default in zip("abc", [0, 0, -1], strict=True):
        keys = ", ".join(f"({rng.randint(0, 5)}, {rng.randint(1, 6)})" for _ in range(9))
        lines.append(f"param {name}[(i, j) in {{{keys}}}] default {default} = (i + j) % 4 - 1")
    for row in range(8):
        term = f"{number(['i', 'j', 'h'], rng.randint(0, 2))} * x[j, h]"
        where = rng.choice(["", f" if {condition(['i', 'j', 'h'], rng.randint(0, 1))}"])
        heading = f"R{row}[i in S, g in S if {condition(['i', 'g'], rng.randint(0, 2))}]"
        lines.append(f"row {heading}: x[i, g] / 64 + sum({term} for j in S, h in S{where}) <= 1")
    return "\n".join(lines)


@pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 600), marks=pytest.mark.slow)])
def test_joins_give_what_the_written_loops_give(seeds, compiled, monkeypatch):
    for seed in seeds:
        deck, results = random_deck(random.Random(seed)), []
        for worth_planning in (math.inf, 0):
            monkeypatch.setattr(domains, "WORTH_PLANNING", worth_planning)
            model = compiled(deck)
            rows = keys_of(model.rows)
            results.append((rows, rows_of(model, keys_of(model.columns), rows)))
        assert results[0] == results[1], deck


def test_a_report_joins_too(compiled):
    deck = f"""{DATA}var x[j in N] >= j
minimize c: x[*]
report "R" [i in N if a[i, 2] != 0]
  use = sum(a[i, j] * a[j, k] * x[k] for j in N, k in N)
report "ALL"
  use = sum(a[i, j] * x[j] for i in N, j in N)
"""
    model = compiled(deck, limits=LIMITS)
    report = reportgen.build(model, solver_bridge.solve(model))
    assert list(report["R"].to_pandas()["use"]) == [12]
    assert list(report["ALL"].to_pandas()["use"]) == [N * (N + 1)]
