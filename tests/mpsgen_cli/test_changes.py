"""Changes on the command line. The optima were found by trying all 64 choices of sites."""

import csv
import shutil
from pathlib import Path

import pytest

import mpsgen
import reportgen
from tests.mpsgen.mathprog.test_osemosys import case
from tests.support import FIXTURES, ROOT

FORCE = 'fix open["Elm"] = 1'
GROW = "change demand[t in TOWNS] = 1.1 * demand[t]"
FORCED, GROWN, KEPT = 247336.5, 252560.53, 256140.36
SMALL = """\
set K = 1..3
param need[k in K] = k
var x[k in K] <= 2
var y[k in K]
let both[k in K] = 2 * x[k] - y[k] + k
let most = max(x[1], x[2])
minimize cost: 7 + x[*] + sum(10 * k * y[k] for k in K)
row NEED[k in K]: x[k] + y[k] >= need[k] + 1.5 * (k > 1)
"""


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests" / "data" / "questions", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("small.deck").write_text(SMALL)


@pytest.fixture(params=["deck", "mod", "mps", "lp"])
def sites(request):
    path = f"sites.{request.param}"
    if not Path(path).exists():
        mpsgen.write(mpsgen.load("sites.deck"), path)
    return path


def objectives(outcome):
    return {name: case["objective"] for name, case in outcome.json["scenarios"].items()}


def test_solve_makes_the_change_and_says_so(cli, sites):
    found = cli("solve", sites, "--with", FORCE, "--json").json
    assert (found["objective"], found["changes"]) == (pytest.approx(FORCED), [FORCE])
    assert f"Change: {FORCE}" in cli("solve", sites, "--with", FORCE).out


@pytest.mark.parametrize("jobs", [1, 2])
def test_scenarios_in_a_file_of_changes_serve_any_model(cli, sites, jobs):
    Path("cases.deck").write_text(
        f"scenario elm:\n  {FORCE}\nscenario soft:\n  soften SERVE at 120\n"
    )
    words = ["run", sites, "--with", "cases.deck", "--json"]
    outcome = cli(*words, "--all-scenarios", "--jobs", jobs)
    assert objectives(outcome) == pytest.approx({"elm": FORCED, "soft": 188471.2})
    assert f"In the elm case: {FORCE}" in Path("sites-results/sites-comparison.txt").read_text()
    assert cli(*words, "--scenario", "elm").json["objective"] == pytest.approx(FORCED)


@pytest.mark.parametrize("model", ["sites.deck", "sites.mod"])
def test_earlier_decisions_are_kept(cli, model):
    cli("solve", model, "-o", "base.sol")
    words = [model, "--with", GROW, "--keep", "open", "--from", "base.sol", "--json"]
    assert cli("solve", model, "--with", GROW, "--json").json["objective"] == pytest.approx(GROWN)
    for command in ("solve", "run"):
        assert cli(command, *words).json["objective"] == pytest.approx(KEPT)
    found = cli("run", *words, "--sweep", "rate=0.9,1", "--jobs", 2).json["scenarios"]["rate=0.9"]
    assert found["objective"] == pytest.approx(KEPT)
    assert found["changes"] == [GROW, "keep open from base.sol"]
    cli("compile", *words, "-o", "kept.mps")
    assert cli("solve", "kept.mps", "--json").json["objective"] == pytest.approx(KEPT)


@pytest.mark.parametrize("command", [["solve"], ["check"], ["run"], ["run", "--sweep", "rate=1,2"]])
@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--keep", "open"], "--from base.sol"),
        (["--from", "base.sol"], "--from needs --keep"),
        (["--keep", "open", "--from", "absent.sol"], "absent.sol: error"),
    ],
)
def test_keep_needs_its_solution(cli, command, words, message):
    outcome = cli(*command, "sites.deck", *words)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_loaded_model_takes_changes():
    model = mpsgen.load("sites.deck")
    assert reportgen.run(model, changes=FORCE).solution.objective == pytest.approx(FORCED)
    added = "minimize co2_total: sum(co2[s] * open[s] for s in SITES)"
    report = reportgen.run(model, changes=added, objective="co2_total")
    assert report.solution.objective == pytest.approx(453)
    assert "Objective cost" in str(report)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_a_written_file_names_its_changes_and_reads_back(cli, suffix):
    long = f'row Größe: open["Elm"] >= 1{" + 0" * 30}'
    cli("compile", "sites.deck", "--with", FORCE, "--with", long, "-o", f"out.{suffix}")
    lines = Path(f"out.{suffix}").read_text(encoding="ascii").splitlines()
    assert any(line[1:] == f" Change: {FORCE}" for line in lines)
    assert max(len(line) for line in lines if line[0] in "*\\") <= 72
    assert cli("solve", f"out.{suffix}", "--json").json["objective"] == pytest.approx(FORCED)


def test_the_hint_and_the_explanation_have_the_changes(cli):
    shut = "fix open[s in SITES] = 0"
    assert f"explain sites.deck --with '{shut}'" in cli(
        "solve", "sites.deck", "--with", shut
    ).err.replace('"', "'")
    assert cli("explain", "sites.deck", "--with", shut, "--json").json["changes"] == [shut]
    assert f"Change: {shut}" in cli("explain", "sites.deck", "--with", shut).out


def test_check_and_diff_take_changes(cli, sites):
    assert cli("diff", "sites.deck", sites, "--with", FORCE).status != 2
    assert "huge" in cli("check", sites, "--with", 'row huge: 1e16 * open["Elm"] <= 1').out


@pytest.mark.parametrize("model", ["sites.deck", "sites.mod"])
def test_one_entry_is_set_and_swept(cli, model):
    with Path("sites.csv").open() as file:
        cost = next(int(r["fixed_cost"]) for r in csv.DictReader(file) if r["site"] == "Elm")
    words = ["run", model, "--with", FORCE, "--json"]
    assert cli(*words, "--set", "fixed_cost[Elm]=9e4").json["objective"] == pytest.approx(
        FORCED - cost + 9e4
    )
    swept = cli(*words, "--sweep", "fixed_cost[Elm]=0..150 by 75", "--jobs", 1)
    expected = {f"fixed_cost[Elm]={value}": FORCED - cost + value for value in (0, 75, 150)}
    assert objectives(swept) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0..0.3 by 0.1", "0 0.1 0.2 0.3"),
        ("1..3,9", "1 2 3 9"),
        ("2..0.5 by -1", "2 1"),
    ],
)
def test_a_range_is_swept(cli, text, values):
    outcome = cli("run", "small.deck", "--sweep", f"need[1]={text}", "--jobs", 1, "--json")
    assert list(objectives(outcome)) == [f"need[1]={value}" for value in values.split()]


@pytest.mark.parametrize("text", ["3..1", "0..1 by 0", "0..0.5", "0..x", "0..1e99", "0..1 step 2"])
def test_a_bad_range_is_refused(cli, text):
    outcome = cli("run", "sites.deck", "--sweep", f"rate={text}")
    assert outcome.status == 2
    assert "range" in outcome.err


def test_a_bare_mps_file_gets_a_decks_reports(cli):
    cli("compile", "sites.deck", "-o", "sites.mps")
    cli("solve", "sites.mps", "-o", "other.sol")
    Path("charts.deck").write_text(
        'report "Prices"\n  T1 = dual(SERVE["T1"])\nreport "Sent"\n  all = ship[*, *]\n'
    )
    words = ["report", "sites.mps", "other.sol", "--with", "charts.deck"]
    with Path("towns.csv").open() as file:
        demand = sum(int(record["demand"]) for record in csv.DictReader(file))
    assert cli(*words, "--json").json["reports"]["Sent"] == [{"all": pytest.approx(demand)}]
    prices, sent = cli(*words).out.split("\nPrices\n")[1].split("\nSent\n")
    assert "Duals and reduced costs are" in prices
    assert "Duals" not in sent


def test_a_report_has_the_objectives_parts_and_binding_rows_first():
    # x = 1, 2, 2 and y = 0, 1.5, 2.5, so the duals are 1, 20 and 30.
    report = reportgen.run("small.deck")
    assert report.to_dict()["objective_parts"] == {"y": 105, "the constant": 7, "x": 5}
    assert ["from", "y", "105"] in [line.split() for line in str(report).splitlines()]
    assert "105" in report._repr_html_()
    lines = [line.split() for line in str(report["NEED"]).splitlines()[-3:]]
    assert [(line[0], line[-1]) for line in lines] == [("3", "30"), ("2", "20"), ("1", "1")]
    assert [record["k"] for record in report["NEED"].records()] == [1, 2, 3]


def test_violated_soft_rows_are_listed_beside_a_decks_own_reports():
    report = reportgen.run("small.deck", changes=["soften NEED at 25", 'report "X"\n  x = x[*]'])
    assert report["Soft rows violated"].records() == [
        {"row": "NEED[3]", "violation": 2.5, "penalty": 62.5}
    ]
    assert report.objective_parts["soft rows"] == 62.5
    assert "X" in report


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("K", ["{1, 2, 3}"]),
        ("need", ["1", "2", "3"]),
        ("need[2]", ["2"]),
        ("both[3]", ["2 x[3] - y[3] + 3"]),
        ("most", ["a function of variables that is not linear"]),
    ],
)
def test_show_has_sets_parameters_and_lets(cli, name, texts):
    items = cli("show", "small.deck", name, "--json").json["items"]
    assert [item["text"] for item in items] == texts


def test_show_reads_mathprog_data(cli):
    out = cli("show", "sites.mod", "SITES", "rate", "demand[T1]").out
    for text in ("{Alder, Birch, Cedar, Elm, Fir, Hazel}", "rate = 0.9", "demand[T1] = 124"):
        assert text in out
    assert "no entry demand[T9]" in cli("show", "sites.mod", "demand[T9]").err


@pytest.mark.parametrize("form", ["fast 2021", "short 2021"])
def test_the_osemosys_charts_agree_with_the_models_own_files(cli, tmp_path, form):
    model, data = case(form, "utopia", tmp_path)
    charts = FIXTURES / "osemosys" / "charts.deck"
    reports = cli("run", model, "-d", data, "--with", charts, "-o", "out", "--json").json["reports"]
    for title, file, key in [
        ("New capacity", "NewCapacity", "TECHNOLOGY"),
        ("Emissions", "AnnualEmissions", "EMISSION"),
    ]:
        with next(Path("out").rglob(f"{file}.csv")).open() as lines:
            theirs = {(r[key], int(r["YEAR"])): float(r["VALUE"]) for r in csv.DictReader(lines)}
        ours = {(name, year): value for name, year, value in map(dict.values, reports[title])}
        assert len(theirs) > 20
        assert ours == pytest.approx(dict.fromkeys(ours, 0) | theirs, abs=1e-6)
