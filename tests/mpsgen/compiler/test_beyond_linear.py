"""Functions of variables, switched rows, chains and products, on models worked out by hand."""

import pickle

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from mpsgen.model import Results
from tests.mpsgen.compiler.plain import rows_of
from tests.support import need_program

INF = np.inf
DISCOUNT = """
    table TARIFF[supplier, step]
      | supplier | step | tonnes | bill |
      | south    | 3    | 80     | 720  |
      | north    | 1    | 0      | 0    |
      | north    | 3    | 100    | 900  |
      | north    | 2    | 40     | 480  |
      | south    | 1    | 0      | 0    |
      | south    | 2    | 30     | 300  |
    set SUPPLIERS = {s for (s, k) in TARIFF}
    var buy[s in SUPPLIERS] <= 100
    var signed[s in SUPPLIERS] binary
    let paid[s in SUPPLIERS] = piecewise(buy[s], (tonnes[s, k], bill[s, k]) for (s, k) in TARIFF)
    minimize cost: paid[*] + 50 * signed[*]
    row NEED: buy[*] >= 115
    row ORDER[s in SUPPLIERS]: 25 * signed[s] <= buy[s] <= 100 * signed[s]
    row LOYAL when signed["south"]: buy["north"] <= 2 * buy["south"]
"""


def optimum(model):
    solution = solver_bridge.solve(model)
    return solution.objective if solution.status == "optimal" else solution.status


def labels(axis):
    return axis.labels(np.arange(len(axis)))


def reported(model, values, objective=0.0, duals=None):
    plan = np.array([values.get(label, 50.0) for label in labels(model.columns)], float)
    (listing,) = model.reports.evaluate(Results(objective, plan, duals, None))
    return {name: cells.numbers.tolist() for name, cells in listing.columns.items()}


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("minimize c: abs(x - 3) + abs(x + 1) + 2 * abs(x - 7)", 12),
        ("maximize c: min(x, 10 - x, 4) - max(abs(y - 1), abs(y - 5))", 2),
        ("maximize c: x + y\nrow R: abs(x) + 2 * abs(y - 1) <= 6", 7),
        ("minimize c: piecewise(abs(x - 3), (0, 1), (2, 2), (9, 20)) - x", -3),
        (
            "minimize c: piecewise(x, (0, 0), (0.1, 0.3), (0.3, 0.9), (0.7, 2.1)) - 4 * x",
            -0.7,
        ),
        ("maximize c: x\nrow R: min(x, inf) <= max(5, y - inf)\nrow S: x <= 9", 5),
        ("minimize c: max(x - 2, 0) ^ 2 + abs(y) ^ 2 - 2 * x - y", -5.25),
        ("maximize c: x + 0 * piecewise(x, (0, 0), (4, 5), (6, 1))", 6),
        ("let unused = piecewise(x, (0, 0), (4, 5))\nmaximize c: x\nrow R: x <= 8", 8),
    ],
)
def test_a_convex_use_needs_neither_bounds_nor_binaries(statements, expected, compiled):
    model = compiled(f"var x free\nvar y free\n{statements}")
    assert not model.integer.any()
    assert optimum(model) == pytest.approx(expected, abs=1e-6)


def test_a_convex_use_keeps_duals_and_reduced_costs(compiled):
    model = compiled("""
        var x <= 15
        var y
        minimize c: piecewise(x, (0, 0), (10, 10), (20, 30)) + 5 * max(y, 2)
        row NEED: x + y >= 20
    """)
    solution = solver_bridge.solve(model)
    assert (solution.objective, solution.dual("NEED")) == (45, 5)
    assert solution.reduced_costs[0] == -3


def test_constants_are_the_tightest_that_the_bounds_give(compiled):
    model = compiled("""
        var x >= -2 <= 7
        var y >= 1 <= 3
        var shared free
        var part semicontinuous >= 4 <= 6
        var on binary
        maximize c: max(x + shared, y + shared, shared - 9) - shared
        row A when on: x - y + 10 * on <= 12
        row B when not on: part = 5
        row IDLE when on: y <= 3
    """)
    both = {"shared": -1, "c.max": 1}
    assert rows_of(model) == {
        "A": (-INF, {"x": 1, "y": -1, "on": 4}, 6),
        "B[lower]": (5, {"part": 1, "on": 5}, INF),
        "B[upper]": (-INF, {"part": 1, "on": -1}, 5),
        "IDLE": (-INF, {"y": 1}, 3),
        "c.max.picked[1]": (-INF, {"x": -1, **both, "c.max.pick[1]": 5}, 5),
        "c.max.picked[2]": (-INF, {"y": -1, **both, "c.max.pick[1]": -6}, 0),
    }


def test_a_curve_takes_binaries_only_at_awkward_bends_within_the_bounds(compiled):
    model = compiled("""
        var x <= 35
        minimize c: piecewise(x, (0, 0), (10, 10), (20, 40), (30, 45), (40, 60), (1e9, 70))
    """)
    assert labels(model.columns)[-1:] == ["c.piecewise.past[1]"]
    assert model.column_upper[2:].tolist() == [10, 10, 10, 5, 1]


def test_each_entry_of_a_let_gets_what_its_own_uses_need(compiled):
    model = compiled("""
        var x[k in 1..4] >= -1 <= 2
        let size[k in 1..5] = abs(x[k])
        minimize c: size[1] - size[2] + 2 * size[3] - size[3]
        row R: size[1] + size[2] <= 9
    """)
    assert labels(model.columns)[4:] == [
        "size.abs[1]",
        "size.abs[2]",
        "size.abs[3]",
        "size.abs.pick[2,1]",
    ]
    assert optimum(model) == -2


def test_a_curve_that_costs_nothing_holds_in_a_large_sum_too(compiled):
    model = compiled("""
        param price[k in 1..1] default 0 = 1
        var x[k in 1..5000] <= 9
        maximize c: x[*] + sum(price[k] * piecewise(x[k], (0, 0), (2, 1)) for k in 1..5000)
    """)
    assert optimum(model) == 10_001


@pytest.mark.parametrize(("need", "expected"), [(0, 0), (10, 300), (70, 500), (101, "infeasible")])
def test_a_curve_in_a_switched_row_holds_only_while_it_is_on(need, expected, compiled):
    model = compiled(f"""
        var out <= 120
        var bill <= 1000
        var on binary
        let fuel = piecewise(out, (40, 300), (100, 700))
        minimize c: bill
        row FUEL when on: bill >= fuel
        row OFF when not on: out <= 0
        row NEED: out >= {need}
    """)
    assert optimum(model) == pytest.approx(expected)


def test_a_let_may_hold_its_own_entries_in_a_function(compiled):
    model = compiled("""
        param arrives[t in 1..4] = 9 - 2 * t
        var serve[t in 1..4] <= 4
        let queue[t in 1..4] default 0 = max(0, queue[t - 1] + arrives[t] - serve[t])
        minimize c: queue[*]
        report "R" [t in 1..4]
          queue = queue[t]
    """)
    assert not model.integer.any()
    assert optimum(model) == 3 + 4 + 3 + 0
    assert reported(model, {f"serve[{t}]": 4 for t in range(1, 5)}) == {"queue": [3, 4, 3, 0]}


def test_products_go_to_the_quadratic_part(compiled):
    model = compiled("""
        var x[k in 1..3]
        preset x[1] = 2
        let gap = 3 * x[2] - x[3] + x[1]
        maximize c: x[2] * x[3] - gap ^ 2 / 2 + x[3] * x[3] + x[1] * x[2]
    """)
    assert [part.tolist() for part in model.quadratic_objective] == [
        [0, 0, 1],
        [0, 1, 1],
        [-4.5, 4, 0.5],
    ]
    assert (model.cost.tolist(), model.constant) == ([-4, 2], -2)


def test_products_that_cancel_leave_a_linear_model(compiled):
    model = compiled("var x\nvar y\nminimize c: (x + 1) * y - y * x")
    assert (model.quadratic_objective, model.cost.tolist()) == (None, [0, 1])


def test_the_new_words_are_still_names(compiled):
    model = compiled("""
        param piecewise = 2
        var when[side in 1..1] binary
        var n[n_ in 1..1] <= 4
        maximize abs: piecewise(n[1], (0, 0), (4, piecewise)) + when[1]
        row row[side in when] name "R{side}" when when[side]: n[side] = piecewise
    """)
    assert mpsgen.naming.model_names(model, "fixed").rows[:2].tolist() == [b"R1L", b"R1U"]
    assert optimum(model) == 2


def test_a_report_has_true_values_where_helpers_are_loose(compiled):
    model = compiled("""
        var x >= -9 <= 9
        var on binary
        let size = abs(x - 1)
        let square = (size + 1) ^ 2
        minimize c: 2 * size
        row NEAR: size <= 60
        row CHAIN: 2 * on - 9 <= x + 1 <= 3 * on
        row SMALL when on: 3 * x = 6
        report "R"
          c = c
          size = size + square
          curve = piecewise(x, (-3, 1), (1, 9))
          near = slack(NEAR)
          chain = 10 * activity(CHAIN) + slack(CHAIN)
          small = 100 * activity(SMALL) + slack(SMALL)
          duals = 100 * dual(CHAIN) + dual(SMALL)
    """)
    duals = np.arange(len(model.rows)) + 1.0
    figures = reported(pickle.loads(pickle.dumps(model)), {"x": -2, "on": 0}, 100, duals)
    assert [value for (value,) in figures.values()] == [6, 19, 3, 57, -19, -612, 500]


def test_a_value_beyond_a_curve_is_an_empty_cell(compiled):
    model = compiled('var x\nreport "R"\n  v = piecewise(x, (0, 0), (1, 1))')
    with pytest.warns(mpsgen.MpsgenWarning, match="x is 2, but the points run from 0 to 1"):
        assert np.isnan(reported(model, {"x": 2})["v"])
    assert reported(model, {"x": 1.000001}) == {"v": [1]}


@pytest.mark.parametrize("form", ["deck", "fixed.mps", "free.mps"])
def test_reports_leave_helpers_out_and_show_lists_them(form, compiled, tmp_path):
    model = compiled(DISCOUNT)
    if form != "deck":
        mpsgen.write(model, tmp_path / form, **{"format": "free"} if form == "free.mps" else {})
        model = mpsgen.load(tmp_path / form)
    solution = solver_bridge.solve(model)
    assert solution.objective == pytest.approx(1206 + 2 / 3)
    for options in [{}, {"by": "s"}, {"ranging": True}]:
        text = str(reportgen.build(model, solution, zeros=True, **options))
        assert "ORDER" in text and "piecewise" not in text
    assert "piecewise" not in str(solution)
    shown = [item.label for item in mpsgen.show(model, "paid.piecewise.past").items]
    assert shown == ["paid.piecewise.past[south,1]", "paid.piecewise.past[north,1]"]


def test_automatic_tables_show_rows_as_written(compiled, tmp_path):
    model = compiled("""
        var x <= 90
        var on binary >= 1
        minimize c: x
        row R[k in 1..1] when on: x >= 5
        row S[k in 1..1] when on: x <= 20
        row T[k in 1..1]: abs(x - 7) <= 30
    """)
    plan = solver_bridge.Solution(status="feasible", solver="", values=np.array([5.0, 1, 30]))

    def figures(model):
        report = reportgen.build(model, plan, duals=False)
        rows = [report[title].columns for title in "RST"]
        return [[row[title].numbers[0] for title in ("activity", "slack")] for row in rows]

    assert figures(model) == [[5, 0], [5, 15], [2, 28]]
    mpsgen.write(model, tmp_path / "m.mps")
    assert np.isnan(figures(mpsgen.load(tmp_path / "m.mps"))[2]).all()


@pytest.mark.parametrize(
    ("solver", "program"), [("cbc", "cbc"), ("glpk", "glpsol"), ("lp_solve", "lp_solve")]
)
def test_other_solvers_agree(solver, program, compiled):
    need_program(program)
    assert solver_bridge.solve(compiled(DISCOUNT), solver=solver).objective == pytest.approx(
        1206.6667
    )
