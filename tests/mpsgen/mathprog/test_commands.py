"""A MathProg model under each command, and where its files may go."""

import csv
import io
from pathlib import Path

import pytest

import mpsgen
import reportgen
from mpsgen.loading import DECK, MATHPROG, kind_of
from tests.mpsgen.mathprog import glpsol
from tests.mpsgen.mathprog.test_osemosys import case, slow
from tests.support import need_program

MODEL = """\
set PLANTS;
param cost{PLANTS} >= 0;
param most{PLANTS} default 60;
param demand > 0, default 100;
param file symbolic default 'out/plan.csv';
var make{p in PLANTS} >= 0, <= most[p];
minimize total: sum{p in PLANTS} cost[p] * make[p] + 7;
s.t. meet: sum{p in PLANTS} make[p] >= demand;
printf "%d plants\\n", card(PLANTS);
solve;
printf "price %g\\n", meet.dual;
table plan{p in PLANTS: make[p] > 0} OUT "CSV" file: p ~ PLANT, make[p] ~ MAKE;
end;
"""
PLAN = 'PLANT,MAKE\n"Linz",60\n"New York",40\n'  # the cheapest to its limit, then the next
FILES = ["m.txt", "-d", "plants.dat", "--data", "costs.dat"]


@pytest.fixture(autouse=True)
def files(here):
    here("m.txt", MODEL)
    here("plants.dat", "set PLANTS := Linz 'New York' Graz;")
    here("costs.dat", "param cost := Linz 2 'New York' 3 Graz 5;")


@pytest.mark.parametrize("solver", ["highs", "cbc", "glpsol"])
def test_run_prints_and_saves_with_any_solver(solver, cli):
    if solver != "highs":
        need_program(solver)
    outcome = cli("run", *FILES, "--solver", solver.replace("glpsol", "glpk"))
    assert outcome.status == 0
    assert outcome.out.startswith("3 plants\nprice 3\n") and "247" in outcome.out
    assert Path("m-results/out/plan.csv").read_text() == PLAN
    assert Path("m-results/m-printed.txt").read_text() == "3 plants\nprice 3\n"


def test_printing_spoils_neither_json_nor_a_piped_file(cli):
    assert cli("run", *FILES, "--json").json["printed"] == "3 plants\nprice 3\n"
    assert cli("report", *FILES, "m-results/m.sol", "--json").json["objective"] == 247
    assert cli("compile", *FILES, "-o", "m.mps", "--json").json["columns"] == 3
    piped = cli("compile", *FILES, "-o", "-", "--format", "free")
    assert "3 plants" not in piped.out and piped.err.endswith("3 plants\n")


def test_report_writes_beside_its_output_or_where_run_would(cli, here):
    here("own.sol", "make[Linz] 60\nmake[Graz] 40\n")
    assert cli("solve", *FILES, "-o", "best.sol").status == 0
    assert "price 3" in cli("report", *FILES, "best.sol").out
    assert Path("m-results/out/plan.csv").read_text() == PLAN
    Path("pair").mkdir()
    assert cli("report", *FILES, "best.sol", "own.sol", "-o", "pair/r.txt").status == 0
    assert Path("pair/best/out/plan.csv").read_text() == PLAN
    assert '"Graz",40' in Path("pair/own/out/plan.csv").read_text()


def test_nothing_below_solve_runs_without_a_verified_plan(cli, here):
    here("short.sol", "make[Linz] 60\n")
    for words in [["report", *FILES, "short.sol"], ["run", *FILES, "--set", "demand=999"]]:
        outcome = cli(*words)
        assert outcome.status == 1 and "3 plants" in outcome.out and "price" not in outcome.out
        assert "below `solve` were not run" in outcome.err
    assert not list(Path().rglob("plan.csv"))


@pytest.mark.parametrize("name", ["../escaped.csv", "a/../../escaped.csv", "ABSOLUTE"])
def test_a_file_outside_the_folder_needs_the_flag(name, cli, tmp_path):
    setting = ["--set", f"file={name.replace('ABSOLUTE', str(tmp_path / 'escaped.csv'))}"]
    cli("solve", *FILES, "-o", "best.sol")
    for command in [["run", *FILES], ["report", *FILES, "best.sol"]]:
        refused = cli(*command, *setting)
        assert refused.status == 2 and "m.txt:12:" in refused.err
        assert "--write-anywhere" in refused.err
        assert not Path("escaped.csv").exists() and not Path("m-results/m-unreported.sol").exists()
        assert cli(*command, *setting, "--write-anywhere").status == 0
        assert Path("escaped.csv").read_text() == PLAN
        Path("escaped.csv").unlink()


@pytest.mark.parametrize("name", ["m.txt", "costs.dat", "m.sol"])
def test_no_flag_lets_it_write_over_an_input_or_a_file_of_the_run(name, cli):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = cli("run", *FILES, "-o", ".", "--write-anywhere", "--set", f"file={name}")
    assert outcome.status == 2 and "would write over" in outcome.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_table_that_is_read_is_an_input(cli, here):
    here("t.csv", "K\n1\n")
    here("m.mod", 'set S; table t IN "CSV" "t.csv": S <- [K]; printf "x" >> "t.csv";')
    assert "which is an input" in cli("run", "m.mod", "-o", ".").err
    assert Path("t.csv").read_text() == "K\n1\n"


def test_appending_goes_on_from_the_last_run(cli, here):
    here("m.mod", 'printf "a" > "new"; printf "b" >> "new"; printf "c" >> "log";')
    for _ in range(2):
        assert cli("run", "m.mod").status == 0
    assert [Path("m-results", name).read_text() for name in ("new", "log")] == ["ab", "cc"]


def test_a_failed_check_below_solve_keeps_the_plan(cli, here):
    here("m.txt", MODEL.replace("end;", "check make['Graz'] > 0;"))
    outcome = cli("run", *FILES)
    assert outcome.status == 2 and "m.txt:13:7: error: the check fails" in outcome.err
    assert "price 3" in outcome.err and Path("m-results/m-unreported.sol").exists()


def test_a_sweep_gives_each_case_its_files(cli):
    assert cli("run", *FILES, "--sweep", "demand=100,130", "--jobs", "2").status == 0
    assert Path("m-results/demand=100/out/plan.csv").read_text() == PLAN
    assert '"Graz",10' in Path("m-results/demand=130/out/plan.csv").read_text()


def test_what_only_a_deck_has_is_refused_by_name(cli):
    for flags in (["--all-scenarios"], ["--scenario", "high", "--sweep", "demand=1"]):
        assert "a MathProg model has no scenarios" in cli("run", *FILES, *flags).err
    assert "this is a MathProg model" in cli("tables", *FILES).err


def test_diff_finds_nothing_beside_glpsols_own_file(cli, here, tmp_path):
    text = "var x{1..2, {'a', 'b'}} >= 1; minimize z: x[2,'b']; c{i in 1..2}: x[i,'a'] <= i; end;"
    glpsol.glpsol(here("g.mod", text), "--check", "--wfreemps", "g.mps", folder=tmp_path)
    assert cli("diff", "g.mod", "g.mps").status == cli("diff", "g.mps", "g.mod").status == 0


def test_a_setting_must_suit_the_declaration(cli):
    assert "demand = -1 is not > 0" in cli("info", *FILES, "--set", "demand=-1").err
    assert "give it a number" in cli("info", *FILES, "--set", "demand=high").err


def test_families_keep_their_subscripts_and_their_lines(cli):
    assert "m.txt:8" in cli("show", *FILES, "meet").out
    explained = cli("explain", *FILES, "--set", "demand=999").out
    assert "m.txt:8" in explained and "make[Graz] <= 60 (m.txt:6)" in explained
    report = reportgen.run("m.txt", data=["plants.dat", "costs.dat"], by="PLANTS")
    assert report.solution.value("make", "New York") == pytest.approx(40)
    assert "PLANTS" in str(report) and report.printout.files[0].text == PLAN


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("# a; comment;\nvar x >= 0; # more\n", MATHPROG),
        ("set\n  I\n;\r\n", MATHPROG),
        ('printf "a\\n"; /* b */\r', MATHPROG),
        ("param n = 3 # three;\ntable T[k]\n | k | note\n | 1 | a;\nvar x\n", DECK),
    ],
)
def test_the_language_is_told_by_content(text, kind, here):
    assert kind_of(here("m.mod", text)) == kind_of(here("m.txt", text)) == kind


def cells(text):
    def cell(word):
        try:
            return pytest.approx(float(word), rel=1e-5, abs=1e-8)
        except ValueError:
            return word

    return [cell(word) for line in csv.reader(io.StringIO(text)) for word in [*line, "\n"]]


@pytest.mark.parametrize(
    ("form", "data"),
    [
        ("fast 2021", "utopia"),
        slow("short", "utopia"),
        slow("short 2021", "utopia"),
        slow("fast", "utopia"),
        slow("long", "utopia"),
        slow("short 2021", "simplicity"),
    ],
)
def test_osemosys_writes_glpsols_result_files_for_glpsols_plan(form, data, tmp_path):
    path, data = case(form, data, tmp_path)
    model = mpsgen.load(path, data=data)
    for file in model.script.foreseen():
        (tmp_path / file.name).parent.mkdir(parents=True, exist_ok=True)
    plan, printed = glpsol.their_run(path, model, "-d", data, folder=tmp_path)
    text, files = model.script.run(plan)
    assert text == printed and len(files) >= 10
    for file in files:
        assert cells(file.text) == [
            getattr(cell, "expected", cell) for cell in cells((tmp_path / file.name).read_text())
        ], file.name


def test_osemosys_runs_unchanged(cli, tmp_path):
    path, data = case("short", "utopia", tmp_path)
    outcome = cli("run", path, "-d", data, "-o", "out", "--json")
    assert outcome.json["objective"] == pytest.approx(29446.8627, abs=5e-5)
    with Path("out/results/TotalDiscountedCost.csv").open() as costs:
        total = sum(float(record["VALUE"]) for record in csv.DictReader(costs))
    assert total == pytest.approx(30057.61376, abs=1e-4)  # as in glpsol's own file
    assert "Cost,29446.9" in Path("out/results/SelectedResults.csv").read_text()
