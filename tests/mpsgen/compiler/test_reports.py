"""`report` statements, evaluated on solutions worked out by hand."""

import pickle

import numpy as np
import pytest

import mpsgen
import reportgen.running
import solver_bridge
from mpsgen.model.listing import Results
from tests.support import EXAMPLES

DECK = """
    var x[t in 0..2] default 0
    preset x[0] = 4
    let so_far[t in 0..2] = x[0..t]
    table T[t]
      | t | word |
      | 1 | one  |
      | 2 | two  |
    minimize cost: x[*]
    row LEAST[t in 0..2]: t + 1 <= x[t]
    row BAND: 1 <= x[1] + x[2] + 1 <= 7
    row OPEN: 2 * x[2] <= inf
"""
OPTIMUM = Results(9, np.array([2.0, 3]), np.array([1.0, 1, 0]), np.array([0.0, 0]))


@pytest.fixture
def cells(compiled):
    def evaluate(expression, domain="", results=OPTIMUM):
        model = compiled(f'{DECK}    report "R" {domain}\n      v = {expression}')
        (listing,) = model.reports.evaluate(results)
        numbers, codes, texts = listing.columns["v"]
        plain = [None if np.isnan(number) else number for number in numbers]
        if codes is None:
            return plain
        return [texts[code] if code >= 0 else n for code, n in zip(codes, plain, strict=True)]

    return evaluate


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("expression", "domain", "expected"),
    [
        ("cost", "", [9]),
        ("x[t]", "[t in 0..3]", [4, 2, 3, 0]),
        ("so_far[t]", "[t in x if x[t] < 4]", [6, 9]),
        ("x[1] * x[2] + max(x[t] for t in x) ^ 2", "", [22]),
        ("dual(LEAST[t])", "[t in LEAST]", [0, 1, 1]),
        ("dual(LEAST[*])", "", [2]),
        ("activity(LEAST[t])", "[t in LEAST]", [0, 2, 3]),
        ("slack(LEAST[t])", "[t in LEAST]", [3, 0, 0]),
        ("activity(BAND) * 10 + slack(BAND)", "", [51]),
        ("activity(OPEN) + dual(OPEN)", "", [6]),
        ("reduced(x[t])", "[t in x]", [None, 0, 0]),
        ("min(s for s in 1..2 if x[s] > t) + 1", "[t in 1..3]", [2, 3, None]),
        ("word[min(s for s in 1..2 if x[s] > t)]", "[t in 1..3]", ["one", "two", None]),
        ("x[min(s for s in 1..2 if x[s] > t)..2]", "[t in 1..3]", [5, 3, 0]),
        ('"big" if x[t] > 2 else x[t]', "[t in T]", [2, "big"]),
        ("sum(x[s] for s in {})", "", [0]),
        ("x[t]", "[t in x if x[t] > 99]", []),
    ],
)
def test_cells(expression, domain, expected, cells):
    assert cells(expression, domain) == expected


@pytest.mark.parametrize(
    "expression",
    [
        "word[t + 1]",
        "x[t] / so_far[t + 1]",
        "abs(dual(LEAST[3])) if t == 2 else 0",
        "1 if sum(slack(LEAST[s]) for s in t..3) > 0 else 0",
    ],
)
def test_a_missing_entry_is_found_before_the_solve(expression, compiled, monkeypatch):
    missing = r'missing entry \w+\[3\], in report "R"'
    with pytest.warns(mpsgen.MpsgenWarning, match=missing):
        model = compiled(f'{DECK}    report "R" [t in T]\n      v = {expression}')
    assert solver_bridge.solve(model).objective == 9
    monkeypatch.delattr(solver_bridge, "solve")
    with pytest.raises(mpsgen.MpsgenError, match=missing):
        reportgen.running.run_model(model, reportgen.running.RunSettings("m", (), {}), "", [])


@pytest.mark.parametrize(
    ("expression", "domain"),
    [
        ("so_far[t + 1] if x[t] < 3 else 0", "[t in T]"),
        ("9 * (x[t] < 3 and so_far[t + 1] > 0)", "[t in T]"),
        ("so_far[t + 1]", "[t in T if x[t] != 3]"),
        ("sum(so_far[s + 1] for s in T if not x[s] > 2)", ""),
        ("so_far[round(x[1])] + 0 * count(columns(x)) + 0 * count(x)", ""),
    ],
)
def test_an_entry_that_the_solution_may_spare_is_no_error(expression, domain, cells):
    assert cells(expression, domain)[0] == 9


def test_without_duals_their_cells_are_empty(cells):
    assert cells("dual(LEAST[t])", "[t in T]", OPTIMUM._replace(duals=None)) == [None, None]


def test_dividing_by_zero_empties_the_cell_with_a_warning(cells):
    with pytest.warns(mpsgen.MpsgenWarning, match="division by zero.*t = 1"):
        assert cells("6 / (x[t] - 2)", "[t in T]") == [None, 6]


@pytest.mark.parametrize("deck", EXAMPLES, ids=lambda deck: deck.stem)
def test_a_pickled_model_gives_the_same_reports(deck):
    model = mpsgen.compile(deck)
    copy = pickle.loads(pickle.dumps(model))
    solution = solver_bridge.solve(model, relax=True)
    assert str(reportgen.build(copy, solution)) == str(reportgen.build(model, solution))


def test_a_pickled_model_still_refuses_an_empty_cell(compiled):
    deck = 'table T[k]\nvar x\nreport "R" [k in T if x < 1]\n  v = v[k]'
    model = compiled(deck, tables={"T": {"k": [1, 2], "v": [5, None]}})
    with pytest.raises(mpsgen.MpsgenError, match=r"v\[2\] is missing: its cell is empty"):
        pickle.loads(pickle.dumps(model)).reports.evaluate(Results(0, np.zeros(1), None, None))
