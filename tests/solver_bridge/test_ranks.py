"""Ranked objectives, kept decisions, and the lets and parameters of a solved model."""

import itertools
import random
import subprocess
from pathlib import Path

import pytest

import mpsgen
import reportgen
import solver_bridge
from mpsgen import MpsgenError
from mpsgen.errors import collecting_warnings
from solver_bridge import explain, keep, solve
from tests.solver_bridge.models import need_solver
from tests.support import need_program

DATA = Path(__file__).parents[1] / "data" / "questions"
CO2 = ["minimize co2_total: sum(co2[s] * open[s] for s in SITES)"]
MORE_DEMAND = "change demand[t in TOWNS] = 1.1 * demand[t]"


@pytest.fixture
def deck(tmp_path):
    def compiled(*lines, **options):
        (tmp_path / "a.deck").write_text("\n".join(lines) + "\n")
        return mpsgen.compile(tmp_path / "a.deck", **options)

    return compiled


@pytest.mark.parametrize("seed", range(24))
def test_ranks_agree_with_enumeration(deck, seed):
    rng = random.Random(seed)
    lines = ["var x[i in 0..2] integer <= 3", "var z binary", "row CAP: x[*] <= 6"]
    lines += ["row ON when z: x[0] + x[1] >= 4", "row OFF when not z: x[2] >= 2"]
    ranks = []
    for name in "abc":
        sign, margin = rng.choice([1, -1]), rng.choice(["", "", "2", "25%"])
        costs = [rng.randint(-2, 2) for _ in range(4)]
        ranks.append((sign, margin, costs))
        terms = " + ".join(f"({costs[i]}) * x[{i}]" for i in range(3))
        lines.append(
            f"{'minimize' if sign > 0 else 'maximize'} {name}{margin and ' within ' + margin}: "
            f"{terms} + ({costs[3]}) * z + ({sign}) * max(x[0], x[2] - 1) + 5"
        )

    def loss(rank, p):
        sign, _, costs = rank
        linear = sum(c * v for c, v in zip(costs, p, strict=True))
        return sign * (linear + 5) + max(p[0], p[2] - 1)

    points = [
        p
        for p in itertools.product(range(4), range(4), range(4), range(2))
        if sum(p[:3]) <= 6 and (p[0] + p[1] >= 4 if p[3] else p[2] >= 2)
    ]
    for rank in ranks:
        best = min(loss(rank, p) for p in points)
        margin = 0 if rank is ranks[-1] else {"": 0, "2": 2, "25%": abs(best) / 4}[rank[1]]
        points = [p for p in points if loss(rank, p) <= best + margin]
    solution = solve(deck(*lines))
    found = (*(solution.value("x", i) for i in range(3)), solution.value("z"))
    assert solution.status == "optimal"
    assert found in points
    losses = [loss(rank, found) for rank in ranks]
    assert losses == min([loss(rank, p) for rank in ranks] for p in points)
    expected = [rank[0] * each for rank, each in zip(ranks, losses, strict=True)]
    assert list(solution.objectives.values()) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("file", ["sites.deck", "sites.mod"])
@pytest.mark.parametrize(
    ("order", "cost", "co2"),
    [("co2_total,cost", 294973.2, 453), ("cost within 10%,co2_total", 258642.2, 464)],
)
def test_sites(file, order, cost, co2):
    solution = solve(mpsgen.load(DATA / file, changes=CO2, objective=order))
    assert solution.to_dict()["objectives"] == pytest.approx({"cost": cost, "co2_total": co2})
    assert (solution.duals is None) == ("within" in order)


def test_manpower_with_every_solver(solver):
    for order, least in [("redundancy,cost", 841.80), ("cost,redundancy", 498677.29)]:
        solution = solve(mpsgen.compile(DATA / "manpower.deck", objective=order), solver=solver)
        assert (solution.status, solution.proven) == ("optimal", True)
        assert solution.objective == pytest.approx(least, abs=0.01)


SLIPPING = (
    "var x",
    "var y",
    "minimize a within 50%: x + 2 * y",
    "minimize b: x",
    "row R: x + y >= 4",
)


def test_a_solution_that_slipped_stays_optimal_in_a_file_and_a_report(deck, tmp_path):
    model = deck(*SLIPPING)
    solution = solve(model)
    assert solution.objectives == pytest.approx({"a": 6, "b": 2})
    assert (solution.proven, solution.duals) == (False, None)
    assert "b = 2" in str(solution)
    solver_bridge.write_solution(solution, tmp_path / "a.sol", model)
    for each in (solution, solver_bridge.read_solution(tmp_path / "a.sol", model)):
        assert solver_bridge.verify(model, each)
        assert reportgen.build(model, each).solution.status == "optimal"


def test_a_file_holds_one_objective(deck, tmp_path):
    with pytest.warns(UserWarning, match="leaves out b"):
        mpsgen.write(deck(*SLIPPING), tmp_path / "a.lp")


def test_a_quadratic_objective_is_held_only_by_a_quadratic_row(deck):
    lines = "var x <= 9", "var y <= 9", "minimize a within 1: (x - 3)^2", "maximize b: x + y"
    with pytest.raises(MpsgenError, match="cannot hold the quadratic objective a"):
        solve(deck(*lines))
    assert solve(deck(*lines, objective="b within 2,a")).value("x") == pytest.approx(7)
    need_solver("scip")
    assert solve(deck(*lines), solver="scip").value("x") == pytest.approx(4, abs=1e-4)


def test_a_later_objective_may_be_unbounded(deck):
    model = deck("var x", "var y", "minimize a: x", "maximize b: x + y", "row R: x + y >= 1")
    assert solve(model).status == "unbounded"
    assert [runaway.name for runaway in explain(model).runaways] == ["y"]


def test_ranks_that_had_no_time_are_not_called_optimal():
    model = mpsgen.load(DATA / "sites.deck", changes=CO2)
    stopped = solve(model, start=solve(model), time_limit=0)
    assert (stopped.status, stopped.reason) == ("feasible", "time_limit")
    assert "co2_total" in " ".join(stopped.notes)


def test_explain_in_tiny_units(deck):
    model = deck("var x", "minimize a: x", "row NEED: x >= 3e-9", "row CAP: x <= 1e-9")
    explanation = explain(model)
    assert {member.name for member in explanation.conflict} == {"NEED", "CAP"}
    assert [change.amount / 1e-9 for change in explanation.relaxation] == pytest.approx([2])


@pytest.mark.parametrize("file", ["sites.deck", "sites.mod"])
def test_keep(file, tmp_path):
    base = solve(mpsgen.load(DATA / file))
    solver_bridge.write_solution(base, tmp_path / "a.sol", base.model)
    model = mpsgen.load(DATA / file, changes=[MORE_DEMAND, "var extra"])
    for earlier in (base, tmp_path / "a.sol"):
        kept = keep(model, earlier, "open")
        assert solve(kept).objective == pytest.approx(256140.36)
        assert kept.changes[-1].startswith("keep open")
        with pytest.raises(MpsgenError, match="has no extra to keep"):
            keep(model, earlier, "extra")


def test_keep_refuses_a_value_out_of_bounds(deck):
    base = solve(deck("var x <= 5", "maximize a: x"))
    with pytest.raises(MpsgenError, match="x cannot be kept at 5"):
        keep(deck("var x <= 4", "maximize a: x"), base, "x")


@pytest.mark.parametrize(("earlier", "later", "value"), [("max", "min", 5), ("min", "max", 0)])
def test_keep_semicontinuous(tmp_path, earlier, later, value):
    def model(sense):
        text = f"{sense}imize\n a: x\nsubject to\n r: x <= 9\nbounds\n 2 <= x <= 5\nsemi\n x\nend\n"
        (tmp_path / "a.lp").write_text(text)
        return mpsgen.read(tmp_path / "a.lp")

    assert solve(keep(model(later), solve(model(earlier)), "x")).objective == value


def test_lets_parameters_and_expressions(deck):
    solution = solve(
        deck(
            'param w[i in {"a", "b"}] = (2 if i == "a" else 3)',
            'var x[i in {"a", "b"}] <= 4',
            'let part[i in {"a", "b"}] = w[i] * x[i]',
            "let total = part[*]",
            "maximize gain: total",
        )
    )
    assert solution.value("total") == 20
    assert solution.value("part", "b") == solution.value("part[b]") == 12
    assert solution.evaluate("total / w[*]") == 4
    assert solution.to_pandas("part").to_dict("list") == {"i": ["a", "b"], "value": [8, 12]}
    assert solution.to_polars("w")["value"].to_list() == [2, 3]
    assert solution.to_polars("total")["value"].to_list() == [20]
    with pytest.raises(MpsgenError, match=r"no part\[c\]"):
        solution.value("part[c]")


@pytest.mark.parametrize("solve_number", [1, 2])
def test_ctrl_c_after_the_first_rank_keeps_its_solution(deck, monkeypatch, solve_number):
    from solver_bridge.solving import ranks

    solve, calls = ranks.solve_request, []

    def interrupted(*args, **keywords):
        if len(calls) == solve_number:
            raise KeyboardInterrupt
        calls.append(args)
        return solve(*args, **keywords)

    monkeypatch.setattr(ranks, "solve_request", interrupted)
    goals = [f"maximize goal{n}: x[{n}]" for n in (1, 2, 3)]
    solution = solver_bridge.solve(deck("var x[n in 1..3] <= n", *goals, "row R: x[*] <= 4"))
    assert solution.interrupted and solution.status == "feasible"
    assert solution.objectives["goal1"] == 1


def test_keep_from_a_file_that_leaves_out_zeros(tmp_path):
    need_program("cbc")
    model = mpsgen.load(DATA / "sites.deck")
    name_map = mpsgen.write(model, tmp_path / "m.mps")
    command = ["cbc", "m.mps", "solve", "solu", "m.sol"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    with collecting_warnings() as heard:
        kept = keep(model, tmp_path / "m.sol", "open")
    assert kept.column_upper[:6].tolist() == [1, 1, 1, 0, 0, 0]
    assert ["open[Elm] is kept at 0" in each.message for each in heard] == [True]
    name_map.unlink()
    with collecting_warnings() as heard:
        keep(model, tmp_path / "m.sol", "open")
    assert "no name map" in heard[0].message
