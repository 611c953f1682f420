"""Slopes against finite differences, and ranges against ends worked out by hand."""

import json
from pathlib import Path

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from mpsgen_cli.main import main

DATA = Path(__file__).parents[1] / "data" / "questions"
PLANTS = """
param demand = 10
param rate = 2
param floor = 5
param fee[p in 1..2] = 30 * p
var on[p in 1..2] binary
var make[p in 1..2] <= 100
{objective} (sum(fee[p] * on[p] for p in 1..2) + rate * make[1] + make[2])
row LINK[p in 1..2] when not on[p]: make[p] <= 0
row NEED: make[*] >= demand
check: floor >= 3
"""


def deck(folder, text):
    (path := folder / "model.deck").write_text(text)
    return path


def lines(answer):
    return {line["input"]: line for line in answer["Sensitivity"].records()}


@pytest.mark.parametrize("name", ["sites.deck", "sites.mod"])
def test_the_sites(name, monkeypatch):
    monkeypatch.chdir(DATA)
    answer = reportgen.sensitivity(name)
    found = {name: line["change"] for name, line in lines(answer).items()}
    expected = {"rate": 1305.99, "fixed_cost": 1049.76, "demand": 1877.76, "co2": 0}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.01)
    assert list(found.values()) == sorted(found.values(), key=abs, reverse=True)
    assert "integers held fixed" in str(answer) and "degenerate" in str(answer)
    answer = reportgen.sensitivity(name, "rate", of="open")
    assert lines(answer)["rate"]["highest"] == pytest.approx(1.3661, abs=1e-4)
    assert "above" in {line["side"] for line in answer["What changes"].records()}


@pytest.mark.parametrize("seed", range(12))
def test_slopes_against_finite_differences(seed, tmp_path):
    names = ["c", "d", "fee", "need", "top", "low", "gain", "peak", "cap", "base", "bend"]
    params = dict(zip(names, np.random.default_rng(seed).uniform(1, 3, len(names)), strict=True))
    sense = "minimize z:" if seed % 2 else "maximize z: -"
    is_quadratic = seed % 3 == 0
    text = "".join(f"param {name} = {value}\n" for name, value in params.items())
    text += f"""var x >= low / 4, <= 2 * top
var y <= 1000 * top
var u <= 9
var b {"<= 1" if is_quadratic else "binary"}
{sense} (base + c * x + d ^ 2 * y + fee * b + 9 * u + max(peak * x, y + 1, gain)
  {"+ bend * (y - c) ^ 2" if is_quadratic else "- max(bend * x, y) / 4"})
row NEED: gain * x + y + u >= 5 * need
{"row OFF: x <= 9 * b" if is_quadratic else "row OFF when not b: x <= cap"}
{"" if is_quadratic else "row ON when b: y >= cap * x / 5"}
"""
    program = mpsgen.prepare(deck(tmp_path, text))
    found = lines(reportgen.sensitivity(program))
    for name, value in params.items():
        down, up = (
            solver_bridge.solve(program.bind(params={name: value * factor})).objective
            for factor in (0.9995, 1.0005)
        )
        assert found[name]["change"] == pytest.approx(10 * (up - down), rel=1e-3, abs=2e-6), name


def test_inputs_that_have_no_slope_are_marked(tmp_path):
    path = deck(
        tmp_path,
        """param horizon = 3
param mode = 1
param reach = 1.99
param least = 2
param share = 1
check: share <= 1
var x[t in 1..horizon] >= t
var n integer
minimize z: (5 if mode == 1 else 2) * share * x[*] + n
row NEAR[t in 1..3 if t <= reach]: n >= t
row CREW: n >= least
""",
    )
    found = lines(reportgen.sensitivity(path))
    assert found["share"]["change"] == pytest.approx(0.3)
    for name in ("horizon", "mode", "reach", "least"):
        assert found[name]["change"] is None
        assert ("integers" if name == "least" else "structure") in found[name]["remark"]


@pytest.mark.parametrize("objective", ["minimize z:", "maximize z: -"])
@pytest.mark.parametrize(
    ("name", "lowest", "highest"),
    [
        ("rate", None, 4),  # 30 + 10 rate = 70
        ("demand", 0, 30),
        ("fee[2]", 40, None),
        ("fee", 1 / 3, None),  # 30 f + 20 = 60 f + 10
        ("floor", 3, None),
    ],
)
def test_ranges(objective, name, lowest, highest, tmp_path):
    answer = reportgen.sensitivity(
        deck(tmp_path, PLANTS.format(objective=objective)), name, of="on"
    )
    line = lines(answer)[name]
    for found, end in [(line["lowest"], lowest), (line["highest"], highest)]:
        assert found == (None if end is None else pytest.approx(end, rel=5e-5, abs=1e-5))
    assert answer.complete


def test_a_continuous_decision_and_a_tie(tmp_path):
    text = "param c = 2\nvar x[n in 1..3]\nminimize z: c * (x[1] + x[2]) + 7 * x[3]\n"
    line = lines(reportgen.sensitivity(deck(tmp_path, text + "row R: x[*] = 4"), "c", of="x"))["c"]
    assert (line["lowest"], line["highest"]) == (None, pytest.approx(7, rel=5e-5))


def test_mathprog_defaults_count_as_data(tmp_path):
    (path := tmp_path / "model.mod").write_text(
        """param a{1..3} default 2; param none{1..3} default 0; var x{1..3} >= 1;
minimize z: sum{i in 1..3} (a[i] + none[i]) * x[i];
data; param a := 1 10; end;"""
    )
    found = {name: line["change"] for name, line in lines(reportgen.sensitivity(path)).items()}
    assert found == pytest.approx({"a": 0.14, "none": 0})


def test_ctrl_c_keeps_the_base(tmp_path, monkeypatch):
    solve, calls = solver_bridge.Session.solve, []

    def interrupted(*args, **keywords):
        calls.append(args)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return solve(*args, **keywords)

    monkeypatch.setattr(solver_bridge.Session, "solve", interrupted)
    answer = reportgen.sensitivity(DATA / "sites.deck", "rate", folder=tmp_path)
    assert answer.interrupted and not answer.complete
    assert list(answer.reports) == ["base"]
    assert lines(answer)["rate"]["above"] == "not reached"


def test_the_command(tmp_path, capsys):
    path = deck(tmp_path, PLANTS.format(objective="minimize z:"))
    flags = ["--set", "demand=15", "--json", "-o", str(tmp_path / "out")]
    assert main(["sensitivity", str(path), "rate", *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["reports"]["Sensitivity"][0]["highest"] == pytest.approx(3, rel=5e-5)
    assert "on[2] goes from 0 to 1" in found["answer"]
    assert main(["sensitivity", str(path), *flags]) == 0
    assert "1% more" in json.loads(capsys.readouterr().out)["answer"]
    assert main(["sensitivity", str(path), "--time-limit", "0", *flags]) == 1


def test_bad_questions(tmp_path):
    path = DATA / "sites.deck"
    mpsgen.write(mpsgen.load(path), mps := tmp_path / "sites.mps")
    for source, name, of, message in [
        (path, "rat", (), "no input rat"),
        (path, "open", (), "no input open"),
        (path, "fixed_cost[Elk]", (), "Elk"),
        (path, "rate", "opne", "opne"),
        (path, None, "open", "needs an input"),
        (mps, None, (), "no inputs"),
    ]:
        with pytest.raises(mpsgen.MpsgenError, match=message):
            reportgen.sensitivity(source, name, of=of)


EXTRA = """
set TOWNS = {"A", "B", "C"}
table EXTRA[town] default 5
  | town | extra |
  | A    | 10    |
var x[t in TOWNS] >= extra[t]
minimize z: x[*]
"""


def test_a_deck_default_is_scaled_with_its_column(tmp_path):
    assert lines(reportgen.sensitivity(deck(tmp_path, EXTRA)))["extra"]["change"] == 0.2


@pytest.mark.parametrize(
    "change, total",
    [
        ("change extra[t in TOWNS] = 2 * extra[t]", 40),
        ('change extra["A"] default 7 = 1', 15),
    ],
)
def test_a_change_reaches_what_a_default_stands_for(change, total, tmp_path):
    model = mpsgen.load(deck(tmp_path, EXTRA), changes=change)
    assert solver_bridge.solve(model).objective == total


def test_a_default_of_zero_stays(tmp_path):
    path = deck(tmp_path, EXTRA.replace("default 5", "default 0"))
    with pytest.raises(mpsgen.MpsgenError, match="extra has no default that can be changed"):
        mpsgen.load(path, changes='change extra["A"] default 7 = 1')


@pytest.mark.parametrize("marker", [-1, 99999])
def test_a_marker_for_no_limit_is_left_as_it_is(marker, tmp_path):
    (path := tmp_path / "model.mod").write_text(
        f"""param most{{1..3}} default {marker}; var x{{1..3}} >= 0, <= 50;
maximize z: sum{{i in 1..3}} i * x[i];
s.t. LIMIT{{i in 1..3: most[i] <> {marker}}}: x[i] <= most[i];
data; param most := 2 10; end;"""
    )
    line = lines(reportgen.sensitivity(path))["most"]
    assert line["change"] == 0.2 and "left as they are" in line["remark"]


@pytest.mark.parametrize("name", ["sites.deck", "sites.mod"])
def test_workers_do_the_work(name, monkeypatch):
    """With no way to do it here, so that a failed task cannot be quietly done again."""
    monkeypatch.setattr("reportgen.questions.inputs.slope_of", None)
    monkeypatch.setattr("reportgen.questions.inputs.EndSearch", None)
    with reportgen.scenarios.workers(2, None) as executor:
        slopes = lines(reportgen.sensitivity(DATA / name, executor=executor))
        ends = lines(reportgen.sensitivity(DATA / name, "rate", of="open", executor=executor))
    assert slopes["demand"]["change"] == pytest.approx(1877.76)
    assert ends["rate"]["highest"] == pytest.approx(1.3661, abs=1e-4)


def test_a_compiled_model_is_refused_and_not_called_insensitive():
    with pytest.raises(mpsgen.MpsgenError, match="compiled already"):
        reportgen.sensitivity(mpsgen.load(DATA / "sites.deck"))


def test_ties_are_not_listed_among_what_changes(tmp_path):
    """Past a price of 5, `own` replaces `rent`. Any three of the crew cost the same throughout."""
    text = """
param price = 2
var rent binary
var own binary
var crew[k in 1..9] binary
minimize cost: price * rent + 5 * own + crew[*]
row HAVE: rent + own >= 1
row CREW: crew[*] >= 3
row AVOID[k in 1..3]: crew[k] + crew[k + 6] <= 1 + own
"""
    answer = reportgen.sensitivity(deck(tmp_path, text), "price")
    assert {line["variable"] for line in answer["What changes"].records()} == {"rent", "own"}
    assert answer.reports["above"].solution.model.changes[0].startswith("set price to 5.0")
