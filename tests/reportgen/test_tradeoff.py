"""Fronts, against the enumeration of every solution."""

import itertools
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import mpsgen
import reportgen
from mpsgen_cli.main import main

DATA = Path(__file__).parents[1] / "data" / "questions"
CO2 = "minimize co2_total: sum(co2[s] * open[s] for s in SITES)"
FRONT = [(235575, 507), (238412.8, 484), (258642.2, 464), (294973.2, 453)]


def front(answer, first, second):
    assert all(report.verification.feasible for report in answer.reports.values())
    return np.array([(line[first], line[second]) for line in answer["Front"].records()])


def deck(folder, text):
    (path := folder / "model.deck").write_text(text)
    return path


@pytest.mark.parametrize("name", ["sites.deck", "sites.mod"])
def test_the_sites(name, monkeypatch):
    monkeypatch.chdir(DATA)
    answer = reportgen.tradeoff(name, "cost", "co2_total", changes=[CO2])
    assert front(answer, "cost", "co2_total") == pytest.approx(np.array(FRONT))
    assert "from 507 to 453" in answer.answer
    assert answer["cost against co2_total"].chart == "line"


def test_the_command_on_an_mps_file(tmp_path, capsys):
    mpsgen.write(mpsgen.load(DATA / "sites.deck"), path := tmp_path / "sites.mps")
    tons = {"Alder": 172, "Birch": 152, "Cedar": 183, "Elm": 261, "Fir": 262, "Hazel": 129}
    co2 = "minimize co2: " + " + ".join(f'{n} * open["{site}"]' for site, n in tons.items())
    flags = ["--with", co2, "--json", "--jobs", "1", "-o", str(tmp_path / "out")]
    assert main(["tradeoff", str(path), "cost", "co2", *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [line["co2"] for line in found["reports"]["Front"]] == [507, 484, 464, 453]
    costs = [case["objective"] for case in found["scenarios"].values()]
    assert costs == pytest.approx([cost for cost, _ in FRONT])
    assert "<svg" in (tmp_path / "out" / "sites-tradeoff.html").read_text()


@pytest.mark.parametrize("seed", range(12))
def test_against_enumeration(seed, tmp_path):
    rng = np.random.default_rng(seed)
    a, b, w, v = rng.integers(1, 7, (4, 6))
    signs = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)][seed % 4])
    senses = ["minimize" if sign > 0 else "maximize" for sign in signs]

    def total(weights):
        return " + ".join(f"{weight} * x[{n}]" for n, weight in enumerate(weights))

    path = deck(
        tmp_path,
        f"var x[n in 0..5] binary\n"
        f"{senses[0]} a within 50%: {signs[0]} * (3 + {total(a)})\n"
        f"{senses[1]} b: {signs[1]} * (max(4 * x[0], 3 * x[1] + 2 * x[2]) - ({total(b)}) + 7)\n"
        f"row NEED: {total(w)} >= 5\n"
        f"row CAP when x[3]: {total(v)} <= 12\n",
    )
    losses = {
        (3 + a @ x, max(4 * x[0], 3 * x[1] + 2 * x[2]) - b @ x + 7)
        for x in itertools.product((0, 1), repeat=6)
        if w @ x >= 5 and (not x[3] or v @ x <= 12)
    }
    limits = np.linspace(min(losses)[1], min(loss[1] for loss in losses), 6)
    expected = sorted({min(p for p in losses if p[1] <= limit + 1e-9) for limit in limits})
    with ThreadPoolExecutor(2) as pool:
        answer = reportgen.tradeoff(path, "a", "b", points=6, executor=pool if seed > 7 else None)
    assert front(answer, "a", "b") == pytest.approx(np.array(expected) * signs)


@pytest.mark.parametrize("order", [("far", "size"), ("size", "far")])
def test_a_quadratic_objective_without_quadratic_rows(order, tmp_path):
    path = deck(tmp_path, "var x <= 9\nminimize size: x\nminimize far: (x - 4)^2\n")
    answer = reportgen.tradeoff(path, *order, points=5)
    found = np.array(sorted(front(answer, "size", "far").tolist()))
    assert found == pytest.approx(np.array([(x, (x - 4) ** 2) for x in range(5)]), abs=1e-3)
    assert "no quadratic rows" in str(answer)


def test_objectives_that_agree_or_have_no_end(tmp_path):
    path = deck(tmp_path, "var x >= 1\nminimize a: x\nminimize b: 2 * x\nmaximize c: x\n")
    assert "no trade-off" in reportgen.tradeoff(path, "a", "b").answer
    answer = reportgen.tradeoff(path, "a", "c")
    assert front(answer, "a", "c").tolist() == [[1, 1]]
    assert "There is no best c" in str(answer)


def test_no_time_and_bad_questions():
    path = DATA / "sites.deck"
    assert not reportgen.tradeoff(path, "cost", "co2_total", changes=[CO2], time_limit=0).complete
    with pytest.raises(mpsgen.MpsgenError, match="needs two objectives"):
        reportgen.tradeoff(path, "cost", "co2")
    with pytest.raises(mpsgen.MpsgenError, match="no objective co2"):
        reportgen.tradeoff(path, "cost", "co2", changes=[CO2])
    with pytest.raises(mpsgen.MpsgenError, match="cannot have 1 point"):
        reportgen.tradeoff(path, "cost", "co2", points=1)


def test_a_let_gets_the_change_that_makes_it_an_objective():
    with pytest.raises(mpsgen.MpsgenError, match="minimize emissions_goal: emissions"):
        reportgen.tradeoff(DATA / "sites.deck", "cost", "emissions")
