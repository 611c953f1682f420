"""Changes on a deck, a MathProg model, a file and a `Model`. The optima come from enumeration."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

import mpsgen
import reportgen
from mpsgen import MpsgenError
from mpsgen.model import Results, objectives_of, value_of
from mpsgen.queries import ModelReader
from solver_bridge import solve
from tests.support import ROOT

DATA = ROOT / "tests" / "data" / "questions"
WITH_DATA = ["deck", "mod"]
MORE_DEMAND = "change demand[t in TOWNS] = 1.1 * demand[t]"
CO2 = "minimize co2_total: sum(co2[s] * open[s] for s in SITES)"
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=[*WITH_DATA, "mps", "lp", "model"])
def sites(request, tmp_path):
    if request.param in WITH_DATA:
        return DATA / f"sites.{request.param}"
    model = mpsgen.compile(DATA / "sites.deck")
    if request.param == "model":
        return model
    mpsgen.write(model, path := tmp_path / f"sites.{request.param}")
    return path


def with_data(test):
    return pytest.mark.parametrize("sites", WITH_DATA, indirect=True)(test)


def optimum(source, *changes, **options):
    return solve(mpsgen.prepare(source).bind(changes=changes, **options)).objective


def results_of(model):
    solution = solve(model)
    return Results(solution.objective, solution.values, solution.duals, solution.reduced_costs)


def test_changes_to_columns_and_rows(sites):
    assert optimum(sites, 'fix open["Elm"] = 1') == approx(247336.5)
    assert optimum(sites, 'row FORCE: open["Elm"] >= 1') == approx(247336.5)
    assert optimum(sites, "soften SERVE at 120") == approx(188471.2)
    assert optimum(sites, "drop SERVE") == 0
    assert optimum(sites, 'fix open["Elm"] = 0', 'fix open["Elm"] = 1') == approx(247336.5)


@pytest.mark.parametrize("format", ["fixed", "free", "lp"])
def test_a_changed_model_is_written_and_read_back(sites, tmp_path, format):
    model = mpsgen.prepare(sites).bind()
    changes = ['drop SERVE["T1"]', "soften CAP at 900", "var extra[k in 1..2] >= 1"]
    changed = mpsgen.prepare(sites).bind(changes=[*changes, "row MORE: extra[*] <= open[*] + 1"])
    assert changed.changes[:3] == tuple(changes) and len(changed.rows) == len(model.rows)
    mpsgen.write(changed, path := tmp_path / "changed.txt", format=format)
    again = mpsgen.read(path)
    assert solve(again).objective == approx(solve(changed).objective)
    assert ModelReader(again).evaluate("count(SERVE)") == len(model.rows) - 7


@with_data
def test_changes_to_data(sites):
    assert optimum(sites, MORE_DEMAND) == approx(252560.53)
    twice = ["param up = 2.2", MORE_DEMAND.replace("1.1", "up"), MORE_DEMAND.replace("1.1", "0.5")]
    assert optimum(sites, *twice) == approx(252560.53)
    assert optimum(sites, "change rate = rate / 2", params={"rate": 1.8}) == approx(235575)
    reader = ModelReader(mpsgen.load(sites, params={"fixed_cost[Elm]": 7}))
    assert reader.evaluate('fixed_cost["Elm"]') == 7


def test_all_that_is_derived_follows_a_change_that_uses_later_names():
    text = """
        param a[k in 1..3] = k
        param b[k in 1..3] = 10 * a[k]
        param later = 5
        var x[k in 1..3] <= b[k]
        change a[2] = a[2] + later
    """
    assert mpsgen.compile(text=text).column_upper.tolist() == [10, 70, 30]
    assert mpsgen.compile(text=text, params={"later": 0, "a[1]": 4}).column_upper.tolist() == [
        40,
        20,
        30,
    ]


def test_a_widened_bound_gets_a_new_big_m():
    text = """
        param most = 10
        var x <= most
        var on binary
        maximize z: x + on
        row LOW when on: x <= 2
    """
    assert solve(mpsgen.compile(text=text, changes="change most = 1000")).objective == 1000


def test_rows_with_functions_are_dropped_and_softened_as_written():
    text = """
        var x free
        var y <= 9
        maximize z: y - abs(x)
        row FAR: abs(x - 1) >= 5
        row CHAIN: x - 1 <= y <= x + 2
        report "R"
          over = violation(CHAIN)
          spare = slack(CHAIN)
          far = activity(FAR)
    """
    report = reportgen.run(mpsgen.compile(text=text, changes=["drop FAR", "soften CHAIN at 0.25"]))
    assert report.solution.objective == approx(9 - 7 / 4)
    assert report["R"].records() == [approx({"over": 7, "spare": -7, "far": 1})]


def test_a_semicontinuous_column_that_is_fixed_stays_there():
    text = "var x[k in 1..2] semicontinuous >= 2 <= 5\nminimize z: x[*]"
    assert solve(mpsgen.compile(text=text, changes="fix x[1] = 3")).objective == 3


def test_a_scenario_holds_changes_and_settings(sites, deck_file):
    path = deck_file(
        'param price = 1\nscenario forced:\n  fix open["Elm"] =\n    1\n'
        "scenario soft: price = 60\n  soften SERVE at 2 * price\n",
        "cases.deck",
    )
    program = pickle.loads(pickle.dumps(mpsgen.prepare(sites, changes=path)))
    assert program.scenarios == ("forced", "soft")
    found = [solve(program.bind(scenario=name)).objective for name in (None, "forced", "soft")]
    assert found == approx([235575, 247336.5, 188471.2])


@with_data
def test_a_scenario_sets_a_parameter_of_either_language(sites):
    changes = "scenario dear: rate = 2 * rate"
    dear = solve(mpsgen.load(sites, changes=changes, scenario="dear")).objective
    assert dear == approx(optimum(sites, params={"rate": 1.8})) and dear > 3e5


def test_the_new_words_still_serve_as_names():
    text = """
        param fix = 1
        param drop = 2
        param top = 3
        var change[at in 1..2] <= fix + drop
        maximize within: change[*]
        scenario s:
          fix = 3,
          drop = 4
        report "R"[at in 1..2]
          sort = change[at]
          top = top
          descending = 1
    """
    report = reportgen.run(mpsgen.compile(text=text, scenario="s"))
    assert report["R"].records()[0] == {"at": 1, "sort": 7, "top": 3, "descending": 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ('fix open["Elmm"] = 1', r'(?s)no open\[Elmm\] to fix.*did you mean "Elm"'),
        ('fix open["Elm"] = 2', "outside its bounds"),
        ('fix open["Elm"] = 0.5', "not a whole number"),
        ("fix SERVE = 1", "(?s)is a row.*write `drop` or `soften`"),
        ("drop CAP[k in {1, 2}]", r"no CAP\[1\] to drop"),
        ("drop CAP[k in 1..0]", "matches no entry"),
        ("soften SERVE at -1", "price of -1"),
        ("soften SERVE", "syntax error"),
        ("drop SERV", 'did you mean "SERVE"'),
    ],
)
def test_a_wrong_change_is_an_error_with_its_place(sites, change, message):
    with pytest.raises(MpsgenError, match=message) as caught:
        mpsgen.prepare(sites).bind(changes=change)
    assert caught.value.place.text == change and caught.value.hint


@with_data
@pytest.mark.parametrize(
    "change", ['change demand["Nowhere"] = 1', 'change rate = "x"', "change rate = open[*]"]
)
def test_a_wrong_change_of_data(sites, change):
    with pytest.raises(MpsgenError) as caught:
        mpsgen.load(sites, changes=change)
    assert caught.value.place.text == change


@with_data
def test_an_added_objective_ranks_last_unless_it_is_chosen(sites):
    model = mpsgen.load(sites, changes=CO2)
    assert [each.name for each in objectives_of(model)] == ["cost", "co2_total"]
    assert value_of(model.other_objectives[0], solve(model).values) == approx(507)
    assert solve(mpsgen.load(sites, changes=CO2, objective="co2_total")).objective == approx(453)
    chosen = mpsgen.load(sites, changes=CO2, objective="cost within 10%, co2_total")
    assert chosen.within.of(200) == 20


def test_every_objective_decides_what_a_function_needs():
    text = """
        var x >= -3 <= 2
        let size = abs(x)
        minimize small: size
        maximize large: size
    """
    assert solve(mpsgen.compile(text=text, objective="large")).objective == 3


def test_a_report_is_added_to_any_model_sorted_and_cut(sites):
    text = """
        report "Open" [s in open] sort by double descending top 2
          shipped = ship[s, *]
          double = 2 * shipped
    """
    report = reportgen.run(mpsgen.prepare(sites).bind(changes=text))
    totals = (
        report.solution.to_pandas("ship")
        .groupby(report.solution.to_pandas("ship").columns[0])
        .value.sum()
    )
    assert [line["double"] for line in report["Open"].records()] == approx(
        2 * totals.nlargest(2).to_numpy()
    )


@with_data
def test_a_solved_model_is_read(sites):
    model = mpsgen.load(sites)
    reader, results = ModelReader(model), results_of(model)
    assert reader.evaluate("ship[*, *] / demand[*]", results) == approx(1)
    assert reader.evaluate("cost", results) == approx(235575)
    assert reader.evaluate("count(SITES) * pi") == approx(6 * math.pi)
    assert reader.listing("SITES").size == reader.listing("co2").size == 6
    assert {"rate", "demand", "fixed_cost"} <= {each.name for each in reader.inputs()}
    assert "km" not in {each.name for each in reader.inputs()}
    (demand,) = (each for each in reader.inputs() if each.name == "demand")
    assert optimum(sites, demand.scaled_by(1.1)) == approx(252560.53)
    assert model.columns.labels(reader.columns('open[s in SITES if s == "Elm"]')) == ["open[Elm]"]


def test_a_name_in_no_family_can_be_changed_and_read(tmp_path):
    path = tmp_path / "plain.lp"
    path.write_text("max\n obj: 2 A + B\nst\n A: A <= 3\n both: A + B <= 5\nend\n")
    assert optimum(path, "drop A") == 10 and optimum(path, "fix A = 1") == 6
    model = mpsgen.load(path)
    assert ModelReader(model).evaluate("A + dual(A)", results_of(model)) == 4
    assert np.array_equal(ModelReader(model).columns("B"), [1])


def test_a_mathprog_model_still_prints_after_a_change(deck_file):
    text = "var x >= 0; s.t. a: x <= 1; s.t. b: x <= 5; maximize z: x; solve;"
    text += 'printf "%g %g", x, b.dual;'
    model = mpsgen.load(deck_file(text, "m.mod"), changes=["drop a", "var y <= 1"])
    assert reportgen.run(model).printout.text == "5 1"


@pytest.mark.parametrize(
    "name, text",
    [
        ("m.deck", "param p[n in 1..2] = n\nvar x >= p[1] + p[2]\nminimize z: x"),
        ("m.mod", "param p{n in 1..2} default n; var x >= p[1] + p[2]; minimize z: x;"),
    ],
)
def test_an_entry_is_set_before_the_changes_however_they_are_given(name, text, tmp_path):
    (path := tmp_path / name).write_text(text)
    double, params = "change p[n in 1..2] = 2 * p[n]", {"p[1]": 10}
    for model in [
        mpsgen.load(path, params=params, changes=double),
        mpsgen.prepare(path).bind(params=params, changes=double),
        mpsgen.prepare(path, changes=double).bind(params=params),
    ]:
        assert model.column_lower[0] == 24
        assert model.changes == ("change p[1] = 10", double)
    added = [double, "param q[n in 1..2] = n", "change q[1] = q[1] + 1", "row R: x >= q[1]"]
    assert mpsgen.load(path, params={"q[1]": 50}, changes=added).row_lower[-1] == 51


def test_a_setting_beats_a_scenario_on_a_mathprog_model(tmp_path):
    (path := tmp_path / "m.mod").write_text("param p default 1; var x >= p; minimize z: x;")
    program = mpsgen.prepare(path, changes="scenario high: p = 5")
    assert program.bind(scenario="high").column_lower[0] == 5
    assert program.bind(scenario="high", params={"p": 3}).column_lower[0] == 3


@pytest.mark.parametrize(
    "change, remedy",
    [("fix x[a] = 1", 'double quotes, "a"'), ("p = 2", "start with `change` for a parameter")],
)
def test_a_hasty_change_gets_its_remedy(change, remedy):
    program = mpsgen.prepare(text='param p = 1\nvar x[n in {"a"}] >= p\nminimize z: x[*]')
    with pytest.raises(mpsgen.MpsgenError, match=remedy):
        program.bind(changes=change)


@pytest.mark.parametrize("text", ["", "\n  # drop CAP\n"])
def test_a_change_with_no_statement_is_warned_of(sites, tmp_path, text):
    (file := tmp_path / "empty.deck").write_text(text)
    unchanged = optimum(sites)
    for change in [text, file]:
        with pytest.warns(mpsgen.MpsgenWarning, match="holds no statement"):
            assert optimum(sites, change) == approx(unchanged)
