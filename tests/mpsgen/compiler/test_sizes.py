"""Large and deep decks. A low domain limit shows, without a clock, that no product is formed."""

import subprocess
import sys

import pytest

import mpsgen
from mpsgen import Limits
from tests.support import posix_only

N = 3000
DATA = f"""
set N = 1..{N}
set ARCS = {{(i, (7 * i + d) % {N} + 1) for i in N, d in 0..1}}
param bus[g in N] = g % 100 + 1
"""


@pytest.mark.parametrize(
    ("domain", "size"),
    [
        ("i in N, j in N if (i, j) in ARCS", 2 * N),
        ("i in N, j in N, k in N if (j, k) in ARCS and (i, j) in ARCS", 4 * N),
        ("(a, b) in ARCS, (c, d) in ARCS, (b, c) in ARCS", 8 * N),
        ("(a, b) in ARCS, (c, d) in ARCS if b == c", 4 * N),
        ("b in N, g in N if bus[g] == b", N),
        ("g in N, b in N if g > 10 and b == bus[g]", N - 10),
        ("b in N, g in N if (bus[g], b) in ARCS", 2 * N),
        ("t in N, s in N if t - 2 <= s < t", 2 * N - 3),
        ("t in N, s in N if s in t - 2..t - 1", 2 * N - 3),
        ("i in N, j in N if j == i + 1 or j == i - 1", 2 * N - 2),
        ("n in N, (i, j) in ARCS if i == n + 1 or j == 0 * n + n + 3000", 2 * N - 2),
        ("i in N, j in N if j == 5 and i < 3", 2),
    ],
)
def test_a_join_costs_its_matches(domain, size, compiled):
    model = compiled(f"{DATA}var x[{domain}]", limits=Limits(domain=10 * N))
    assert len(model.columns) == size


def test_a_sum_of_five_thousand_written_terms(compiled):
    terms = " + ".join(f"{n} * x[{n}]" for n in range(1, 5001))
    model = compiled(f"var x[n in 1..5000]\nrow R: {terms} <= 1")
    assert list(model.coefficients) == list(range(1, 5001))


@pytest.mark.parametrize("wrap", ["({})", "(0 + {})", "-{}", "sum({} for i{n} in 1..1)"])
def test_nesting_is_refused_past_a_limit_that_can_be_raised(wrap, compiled):
    expression = "x"
    for n in range(400):
        expression = wrap.format(expression, n=n)
    with pytest.raises(mpsgen.MpsgenError, match=r":2:\d+: .* more than 200 levels"):
        compiled(f"var x\nminimize c: {expression}")
    assert list(compiled(f"var x\nminimize c: {expression}", limits=Limits(depth=500)).cost) == [1]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("var x[k in 1..10^12]", "1,000,000,000,000 members"),
        ("var x[a in S, b in S, c in S, d in S, e in S]", "10,000,000,000 members"),
        ("var x[a in S, b in S, c in S, d in 2..100]", "too large to hold"),
        ("param a = " + "(" * 10_000 + "1" + ")" * 10_000, "more than 200 levels"),
    ],
    ids=["range", "product", "memory", "brackets"],
)
@posix_only("memory cap")
def test_too_much_is_refused_under_a_memory_cap(statement, message, deck_file, tmp_path):
    import resource

    deck = deck_file(f"set S = 1..100\n{statement}")
    done = subprocess.run(
        [sys.executable, "-m", "mpsgen_cli", "compile", deck, "-o", tmp_path / "m.mps"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
    )
    assert done.returncode == 2
    assert done.stderr.startswith(f"{deck}:2:")
    assert message in done.stderr
