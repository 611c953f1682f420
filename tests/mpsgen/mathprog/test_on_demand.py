"""A model costs what it uses. A low domain limit shows so, without a clock."""

import math

import pytest

import mpsgen
from mpsgen import Limits
from mpsgen.compiler.evaluation import domains
from tests.mpsgen.mathprog.glpsol import assert_same_matrix, our_matrix, their_matrix


@pytest.fixture
def loaded(deck_file):
    return lambda text: mpsgen.load(deck_file(text, "m.mod"), limits=Limits(domain=250_000))


def costs(model):
    return {model.columns.label(n): cost for n, cost in enumerate(model.cost)}


@pytest.mark.parametrize(
    "domain",
    ["1..1e9, 1..1e9", "i in 1..1e9, j in i..1e9", "i in 1..1e9 by 2, j in 0..1e9 by 0.5: i < j"],
)
def test_a_huge_domain_is_only_tested(domain, loaded):
    text = f"var x{{{domain}}}; param p{{{domain}}} default 2; minimize c: p[1,7] * x[5,6] + x[%s];"
    assert list(costs(loaded(text % "3,1e9")).items()) == [("x[3,1000000000]", 1), ("x[5,6]", 2)]
    with pytest.raises(mpsgen.MpsgenError, match=r"x\[0,2\] is outside the domain of x"):
        loaded(text % "0,2")


SPARSE = """
set I := 1..100000; set J := 1..50000; param a{I, J} >= 0, default 0; var x{I, J};
%s
data; param a := 70000 4 5, 1 1 2, 9 9 0;
"""


@pytest.mark.parametrize(
    "objective",
    [
        "sum{i in I, j in J} a[i,j] * x[i,j]",
        "sum{(i,j) in I cross J: a[i,j] <> 0} a[i,j] * x[i,j]",
        "sum{i in I: exists{k in J} a[i,k] > 0} sum{j in J} if a[i,j] then a[i,j] * x[i,j]",
        "sum{j in J, i in I: sum{k in J} a[i,k] * a[i,j] > 0} x[i,j] * a[i,j]",
    ],
)
def test_sparse_data_costs_its_entries(objective, loaded):
    assert costs(loaded(SPARSE % f"minimize c: {objective};")) == {"x[1,1]": 2, "x[70000,4]": 5}


def test_a_join_does_not_hide_subscripts_in_the_wrong_order(loaded):
    text = """set I := 1..300; set J := 1..200; param a{I, J} default 0; var x{I, J};
        minimize c: sum{i in I, j in J} a[j,i] * x[i,j]; data; param a := 3 4 5;"""
    with pytest.raises(mpsgen.MpsgenError, match=r"a\[1,201\] is outside the domain of a"):
        loaded(text)


def test_a_fault_in_what_is_never_used_is_none(loaded):
    text = """set UNSET; param n{1..3}; param share{i in 1..3} := 1 / n[i]; param stray{1..2};
        var x{i in 1..3} <= 1 / n[i]; minimize c: share[%d] * x[1];
        data; param n := 1 4, 2 0; param stray := 7 7;"""
    assert costs(loaded(text % 1)) == {"x[1]": 0.25}
    with pytest.raises(mpsgen.MpsgenError, match=r"division by zero.*share\[2\]"):
        loaded(text % 2)
    with pytest.raises(mpsgen.MpsgenError, match=r"n\[3\] has no value"):
        loaded(text % 3)


@pytest.mark.parametrize(
    ("declaration", "use", "value"),
    [
        ("f{n in 0..1500} := if n = 0 then 1 else f[n-1] + 1", "f[1500]", 1501),
        ("f{n in 1..300} := if n = 300 then 1 else f[n+1] + 1", "sum{n in 1..300} f[n]", 45150),
        (
            "f{n in 0..40, k in 0..n} := if k = 0 or k = n then 1 else f[n-1,k-1] + f[n-1,k]",
            "f[40,20]",
            math.comb(40, 20),
        ),
        # Hofstadter's Q, whose subscripts are its own values: 1 1 2 3 3 4 5 5 6 6 6 8 8 8 10 9 10.
        ("f{n in 1..17} := if n <= 2 then 1 else f[n-f[n-1]] + f[n-f[n-2]]", "f[17]", 10),
        # No guess for an entry may lead to a lasting error, here in the branch that is not taken.
        ("f{n in 0..9} := if n = 9 then 1/0 else if n = 0 then 5 else "
         "if f[n-1] > 1 then f[n-1] + 1 else f[9]", "f[8]", 13),
        ("f{n in 1..2500} := 1 + sum{k in 1..2500: k < min(n, 4) and f[k] > 1} f[k]", "f[2500]", 1),
    ],
)  # fmt: skip
def test_recursion(declaration, use, value, loaded):
    assert costs(loaded(f"param {declaration}; var x; minimize c: ({use}) * x;")) == {"x": value}


def test_a_default_may_carry_the_last_value_forward(loaded):
    text = """param d{t in 1..5} default d[t-1]; var x{1..5};
        minimize c: sum{t in 1..5} d[t] * x[t];
        data; param d := 1 7, 4 9;"""
    assert list(loaded(text).cost) == [7, 7, 7, 9, 9]


@pytest.mark.parametrize(
    "declarations",
    [
        "param f{n in 1..50} := f[n mod 50 + 1]; param p := sum{n in 1..50} f[n];",
        "param p := p + 1;",
        "set S{n in 1..2} dimen 1 := S[3-n]; param p := card(S[1]);",
    ],
)
def test_a_circle_is_an_error(declarations, loaded):
    with pytest.raises(mpsgen.MpsgenError, match=r"m.mod:1:\d+: .* depends on itself"):
        loaded(f"{declarations} var x; minimize c: p * x;")


def test_planned_joins_give_glpsols_matrix(deck_file, tmp_path, monkeypatch):
    model = deck_file(
        """set I := 1..12; set K := {'a', 'b', 'c'}; set M{i in I} := {k in K: k <> 'b' or i > 4};
        set USE{k in K} := {i in I, j in I: (i + 2 * j) mod 5 = 0 and k in M[i]};
        param a{i in I, M[i], I} default 0; param top{I} default -1; var x{i in I, M[i], I};
        s.t. p{t in I, k in K}: sum{j in I, (i, h) in USE[k]: i = t} j * x[i, k, h] <= 1;
        s.t. q{j in I: top[j] <> -1}: sum{i in I, k in M[i]} a[i, k, j] * x[i, k, j] <= top[j];
        s.t. r{i in I, j in I: j > 1 and exists{k in M[i]} a[i, k, j - 1] > 0}: x[i, 'a', j] >= 0;
        data; param top := 2 0, 3 -1, 7 4; param a := 1 a 2 3, 5 b 2 4, 5 c 7 -1, 9 a 7 0, 9 b 3 1;
        end;
        """,
        "m.mod",
    )
    monkeypatch.setattr(domains, "WORTH_PLANNING", 0)
    assert_same_matrix(our_matrix(mpsgen.load(model)), their_matrix(model, folder=tmp_path))
