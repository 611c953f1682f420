"""`whatif` and `alternatives`, against enumeration and answers worked out apart from mpsgen."""

import itertools
import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

import mpsgen
import reportgen
import solver_bridge
from tests.support import ROOT, need_module, need_program

SITES = ROOT / "tests" / "data" / "questions"
FORCE = 'fix open["Elm"] = 1'
GROWTH = "change demand[t in TOWNS] = 1.1 * demand[t]"
FIVE_BEST = [235575, 238412.8, 246818.5, 247336.5, 255826.4]


@pytest.fixture(params=["deck", "mod", "mps"])
def sites(request, tmp_path):
    if request.param != "mps":
        return SITES / f"sites.{request.param}"
    mpsgen.write(mpsgen.load(SITES / "sites.deck"), tmp_path / "sites.mps")
    return tmp_path / "sites.mps"


def objectives(answer):
    assert all(report.verification.feasible for report in answer.reports.values())
    return [report.solution.objective for report in answer.reports.values()]


def ranges(answer):
    return {line["entry"]: (line["least"], line["most"]) for line in answer["Ranges"].records()}


@pytest.mark.parametrize("change, cost", [(FORCE, 247336.5), ("soften SERVE at 120", 188471.2)])
def test_what_a_change_costs(sites, change, cost):
    answer = reportgen.whatif(sites, change)
    assert list(answer.reports) == ["base", "changed"]
    assert objectives(answer) == pytest.approx([235575, cost])
    parts = answer["Objective by family"].records()
    assert sum(line["change"] for line in parts) == pytest.approx(cost - 235575)


@pytest.mark.parametrize("suffix", ["deck", "mod"])
@pytest.mark.parametrize("keep, cost", [((), 252560.53), ("open", 256140.36)])
def test_more_demand(suffix, keep, cost):
    answer = reportgen.whatif(SITES / f"sites.{suffix}", GROWTH, keep=keep)
    assert objectives(answer) == pytest.approx([235575, cost])


def test_what_the_change_fixes_is_not_kept():
    answer = reportgen.whatif(SITES / "sites.deck", FORCE, keep="open")
    moved = [line["decision"] for line in answer["Decisions that moved"].records()]
    assert [name for name in moved if name.startswith("open")] == ["open[Elm]"]


def test_the_five_best(sites):
    assert objectives(reportgen.alternatives(sites, "open")) == pytest.approx(FIVE_BEST)
    near = reportgen.alternatives(sites, "open", within="2%")
    assert objectives(near) == pytest.approx(FIVE_BEST[:2])


@pytest.mark.parametrize("solver", ["cbc", "glpk", "lp_solve", "scip"])
def test_other_solvers(solver):
    need_module("pyscipopt") if solver == "scip" else need_program(solver.replace("glpk", "glpsol"))
    deck = SITES / "sites.deck"
    found = reportgen.alternatives(deck, "open", count=3, solver=solver)
    assert objectives(found) == pytest.approx(FIVE_BEST[:3])
    assert objectives(reportgen.whatif(deck, FORCE, solver=solver))[1] == pytest.approx(247336.5)


def test_a_program_and_a_model_serve():
    deck = SITES / "sites.deck"
    for source in (mpsgen.prepare(deck), mpsgen.load(deck)):
        assert objectives(reportgen.whatif(source, FORCE)) == pytest.approx([235575, 247336.5])


def small_model(seed):
    """A deck, and the objective at each of its solutions (x, y, z, on)."""
    draw = random.Random(seed).randint
    a, b, c, d, peak, cap, need = (draw(*r) for r in [(-2, 2)] * 4 + [(1, 2), (1, 3), (1, 4)])
    sign = -1 if seed % 2 else 1
    # The bounds of z are too wide for a big M, though the rows hold it to 3.
    text = f"""
var x integer >= 0 <= 3
var y integer >= -1 <= 2
var z integer >= 0 <= 1e6
var on binary
{"maximize" if sign < 0 else "minimize"} goal: {sign} * (
    {a} * x + {b} * y + {c} * z + {d} * on + {peak} * max(x, y + 1) + 7)
row TOP: z + y <= 2
row NEED: x + y + z >= {need}
row LOW when not on: x + y <= {cap}
"""
    values = {
        (x, y, z, on): sign * (a * x + b * y + c * z + d * on + peak * max(x, y + 1) + 7)
        for x, y, z, on in itertools.product(range(4), range(-1, 3), range(4), range(2))
        if z + y <= 2 and x + y + z >= need and (on or x + y <= cap)
    }
    return mpsgen.prepare(text=text), values, sign


def points(answer):
    return [
        tuple(round(report.solution.value(name)) for name in ("x", "y", "z", "on"))
        for report in answer.reports.values()
    ]


@pytest.mark.parametrize("seed", range(8))
def test_alternatives_against_enumeration(seed):
    program, values, sign = small_model(seed)
    best = {}
    for (x, _, z, on), value in values.items():
        best[x, z, on] = min(best.get((x, z, on), 99), sign * value)
    with ThreadPoolExecutor(2) as pool:
        found = reportgen.alternatives(
            program, "x, z, on", count=12, executor=pool if seed % 4 < 2 else None
        )
    assert objectives(found) == pytest.approx([sign * v for v in sorted(best.values())[:12]])
    assert len({(x, z, on) for x, _, z, on in points(found)}) == len(found.reports)
    assert [values[point] for point in points(found)] == pytest.approx(objectives(found))


@pytest.mark.parametrize("seed", range(12))
def test_whatif_against_enumeration(seed):
    program, values, sign = small_model(seed)
    answer = reportgen.whatif(program, "row MORE: x + 2 * on - y >= 4")
    left = {p: value for p, value in values.items() if p[0] + 2 * p[3] - p[1] >= 4}
    base, changed = points(answer)
    optima = [sign * min(sign * v for v in each.values()) for each in (values, left)]
    assert objectives(answer) == pytest.approx(optima)
    moves = [abs(a - b) for a, b in zip(base, changed, strict=True)]
    for rival in (point for point, value in left.items() if value == optima[1]):
        other = [abs(a - b) for a, b in zip(base, rival, strict=True)]
        assert other == moves or any(o > m for o, m in zip(other, moves, strict=True))


TIES = """
set I = 1..6
var x[i in I] <= 4
var y
minimize cost: x[*] + 2 * y
row NEED: x[*] + y >= 10
"""


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
def test_a_tie_is_not_an_effect(solver):
    answer = reportgen.whatif(mpsgen.prepare(text=TIES), "row SOME: y >= 1", solver=solver)
    moves = [line["change"] for line in answer["Decisions that moved"].records()]
    assert sum(map(abs, moves)) == pytest.approx(2, abs=1e-4)  # y rises by 1, and x gives way by 1


@pytest.mark.parametrize("sense", ["minimize cost:", "maximize gain: 0 -"])
def test_ranges(sense):
    text = f"var a <= 8\nvar b\nvar c\n{sense} (a + 2 * max(b, 1))\nrow NEED: a + b >= 10\n"
    program = mpsgen.prepare(text=text + "row OVER: c >= a")
    with ThreadPoolExecutor(2) as pool:
        found = ranges(reportgen.alternatives(program, within="25%", executor=pool))
    assert found["a"] == pytest.approx((5, 8))  # a + 2 b <= 15
    assert found["b"] == pytest.approx((2, 5))
    assert found["c"] == (pytest.approx(5), None)
    assert ranges(reportgen.alternatives(program, "a"))["a"] == pytest.approx((8, 8))


BOWL = "var x\nvar y <= 3\nvar z <= 3\nminimize f: (x - 2)^2 + y + z\nrow R: y + z >= 2\n"


def test_a_quadratic_objective():
    program = mpsgen.prepare(text=BOWL)
    answer = reportgen.whatif(program, "row FAR: x >= 5")
    assert objectives(answer) == pytest.approx([2, 11], abs=1e-5)
    assert [line["decision"] for line in answer["Decisions that moved"].records()] == ["x"]
    held = reportgen.alternatives(program, within=1)
    assert ranges(held)["y"] == pytest.approx((0, 3), abs=1e-5)
    assert "may be wider" in str(held)
    need_module("pyscipopt")
    exact = reportgen.alternatives(program, "x", within=1, solver="scip")
    assert ranges(exact)["x"] == pytest.approx((1, 3), abs=1e-3)


def test_ranked_objectives():
    text = "var n integer <= 3\nvar m integer <= 3\nmaximize most: n + m\nminimize few: n\n"
    program = mpsgen.prepare(text=text + "row R: n + m <= 3")
    found = reportgen.alternatives(program, count=5).reports.values()
    pairs = [(each.solution.value("n"), each.solution.value("m")) for each in found]
    assert pairs == [(0, 3), (1, 2), (2, 1), (3, 0), (0, 2)]
    answer = reportgen.whatif(program, "row S: m <= 1")
    assert answer.answer.startswith("With the change, most stays at 3; few rises by 2,")


def test_a_change_that_leaves_no_solution(cli, tmp_path):
    done = cli("whatif", SITES / "sites.deck", "row FEW: open[*] <= 0", "--json", "-o", tmp_path)
    document = json.loads(done.out)
    assert done.status == 1
    assert document["scenarios"]["changed"]["status"] == "infeasible"
    assert "FEW" in [member["name"] for member in document["explanation"]["conflict"]]


def test_ctrl_c_keeps_the_finished_cases(cli, tmp_path, monkeypatch):
    solve, calls = solver_bridge.Session.solve, itertools.count()

    def third_is_interrupted(self, model, **options):
        if next(calls) == 2:
            raise KeyboardInterrupt
        return solve(self, model, **options)

    monkeypatch.setattr(solver_bridge.Session, "solve", third_is_interrupted)
    done = cli("alternatives", SITES / "sites.deck", "-o", tmp_path, "--save", "json")
    saved = json.loads((tmp_path / "sites-alternatives.json").read_text())
    assert (done.status, saved["complete"]) == (130, False)
    assert [c["objective"] for c in saved["scenarios"].values()] == pytest.approx(FIVE_BEST[:2])


def test_a_model_that_cannot_be_explained_keeps_its_answer(tmp_path):
    need_module("pyscipopt")
    text = "Maximize\n obj: x + b\nSubject To\n c: x <= 5\n i: b = 1 -> x >= 7\nBinaries\n b\nEnd\n"
    (tmp_path / "switch.lp").write_text(text)
    answer = reportgen.whatif(tmp_path / "switch.lp", "fix b = 1", solver="scip")
    assert answer.answer == "The changed model is infeasible. The base has obj 5."


def test_a_preset_entry_moves_from_its_preset_value():
    text = "param n = 1\nvar x[i in 1..2] <= 9\npreset x[i in 1..2 if i <= n] = 4\n"
    answer = reportgen.whatif(mpsgen.prepare(text=text + "maximize f: x[*]"), "change n = 0")
    (line,) = answer["Decisions that moved"].records()
    assert (line["decision"], line["base"], line["changed"]) == ("x[1]", 4, 9)


def test_every_case_has_its_ranging():
    found = reportgen.alternatives(SITES / "sites.deck", count=2, ranging=True)
    assert [each.solution.cost_ranges is None for each in found.reports.values()] == [False, False]


def test_no_time():
    answer = reportgen.whatif(SITES / "sites.deck", FORCE, time_limit=0)
    assert not answer.complete and "time limit" in str(answer)


@pytest.mark.parametrize(
    "words, said",
    [
        (["whatif", 'fix opne["Elm"] = 1'], "open"),
        (["whatif", " "], "needs a change"),
        (["whatif", FORCE, "--keep", "opne"], "open"),
        (["alternatives", "--of", "SERVE"], "SERVE"),
        (["alternatives", "--within", "much"], "2%"),
        (["alternatives", "--count", "0"], "1 or more"),
    ],
)
def test_bad_input_saves_nothing(cli, tmp_path, words, said):
    done = cli(words[0], SITES / "sites.deck", *words[1:], "-o", tmp_path / "out")
    assert done.status == 2 and said in done.err
    assert not (tmp_path / "out").exists()


def test_cases_do_not_warn_of_their_later_objectives(tmp_path):
    with mpsgen.errors.collecting_warnings() as heard:
        changes = "minimize co2_total: emissions"
        answer = reportgen.tradeoff(
            SITES / "sites.deck", "cost", "co2_total", points=2, changes=changes, folder=tmp_path
        )
    assert objectives(answer) == pytest.approx([235575, 294973.2]) and not heard


def test_an_answer_leads_and_keeps_duals_out_of_the_decisions():
    answer = reportgen.whatif(SITES / "sites.deck", FORCE)
    assert str(answer).splitlines()[2].startswith("With the change, cost rises by 11,761.5")
    assert f"In the changed case: {FORCE}" in answer.summary.notes
    titles = list(answer)
    for title in titles[: titles.index("Largest differences in duals")]:
        assert "reduced" not in str(answer[title]).lower()
    assert {"open: reduced costs", "ship: reduced costs"} <= set(titles)
    assert answer["open"].chart is None
    screen = answer.brief()
    assert "Decisions that moved" in screen and "ship: totals" not in screen
    assert f"{len(titles) - 2} more tables" in screen


def test_alternatives_are_not_listed_twice_in_a_row():
    answer = reportgen.alternatives(SITES / "sites.deck", count=3)
    assert list(answer)[:2] == ["Alternatives", "open"] and "Scenarios" in answer
    assert not [note for note in answer.summary.notes if note.startswith("In ")]


def test_an_infeasible_change_is_explained_in_tables(deck_file):
    deck = deck_file("var x <= 3\nminimize c: x\n")
    answer = reportgen.whatif(deck, "row MORE: x >= 5")
    assert "At best, MORE is short by 2." in answer.summary.notes
    assert answer["What must give way"].records()[0]["new bound"] == 3
    assert str(answer).count("row MORE: x >= 5") == 1
