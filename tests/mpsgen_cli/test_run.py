"""`mpsgen run`."""

import pytest

from tests.reportgen.decks import POWER, REPORTED
from tests.support import OCPEPS


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_it_prints_the_report_and_saves_beside_no_input(cli, deck_file, tmp_path):
    mine = deck_file("my own file", "plan.mps")
    result = cli("run", deck_file(REPORTED, "plan.deck"))
    assert result.status == 0
    assert "Objective     310" in result.out and "coal   20  30  30" in result.out
    folder = tmp_path / "plan-results"
    saved = {path.name for path in folder.iterdir()}
    assert {"plan.mps", "plan.sol", "plan-report.txt", "plan-report.html"} <= saved
    assert (folder / "plan-report.txt").read_text().partition("\nInputs\n")[0] == result.out
    assert mine.read_text() == "my own file"
    assert cli("verify", folder / "plan.mps", folder / "plan.sol").status == 0


def test_json_and_flags(cli, deck_file, tmp_path):
    deck = deck_file("param top = 1\nvar x integer\nmaximize gain: 2 * x\nrow cap: x <= top\n")
    words = ["run", deck, "-o", "a/b", "--set", "top=2.5", "--json", "--save", "xlsx", "--objsense"]
    assert cli(*words).json["objective"] == 4
    assert "OBJSENSE" in (tmp_path / "a/b/model.mps").read_text()
    assert [path.name for path in tmp_path.glob("a/b/*-report*")] == ["model-report.xlsx"]
    relaxed = cli(*words, "--relax")
    assert (relaxed.status, relaxed.json["objective"], relaxed.json["verified"]) == (0, 5, True)


def test_infeasible_exits_1_and_leaves_no_old_plan(cli, deck_file):
    deck = deck_file(POWER)
    assert cli("run", deck, "-o", "out").status == 0
    result = cli("run", deck, "-o", "out", "--set", "growth=9")
    assert result.status == 1
    assert "infeasible" in result.out and "mpsgen explain" in result.err
    assert cli("report", deck, "out/model.sol", "--json").json["status"] == "infeasible"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--by", "plnt"], 'did you mean "plant"'),
        (["--save", "pdf"], "expected some of"),
        (["--sweep", "growth"], "expected such as"),
        (["--sweep", "growth=1,,2"], "expected such as"),
        (["--all-scenarios", "--jobs", "0"], "1 or more"),
        (["--all-scenarios", "--scenario", "low"], "contradict"),
        (["-o", "model.deck"], "cannot make the folder"),
    ],
)
def test_bad_usage_writes_nothing(cli, deck_file, tmp_path, words, message):
    result = cli("run", deck_file(POWER), *words)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["model.deck"]


def test_it_never_overwrites_the_deck(cli, deck_file):
    deck = deck_file(POWER, "plan.sol")
    assert cli("run", deck, "-o", ".").status == 2
    assert deck.read_text() == POWER


def test_an_mps_file_runs_too_but_not_in_a_sweep(cli, deck_file):
    cli("compile", deck_file(POWER), "-o", "plan.mps")
    assert cli("run", "plan.mps", "--json", "--save", "txt").json["objective"] == 310
    assert "this is an MPS file" in cli("run", "plan.mps", "--sweep", "growth=1,2").err
    assert "is an input" in cli("run", "plan.mps", "-o", ".").err


def test_a_sweep_with_a_failing_case_exits_1(cli, deck_file):
    result = cli("run", deck_file(POWER), "--sweep", "growth=1,-1", "--jobs", "1", "--save", "txt")
    assert result.status == 1
    assert "1 optimal, 1 failed" in result.out
    assert "case growth=-1" in result.err


def test_scenarios_combine_with_a_sweep(cli, deck_file):
    deck = deck_file(
        'param a = 0\nparam fuel = "oil"\nvar x >= a + (10 if fuel == "a,b" else 0)\n'
        "minimize c: x\nscenario one: a = 1\nscenario two: a = 2\n"
    )
    words = ["--all-scenarios", "--sweep", 'fuel=gas,"a,b"', "--jobs", "1", "--json"]
    cases = cli("run", deck, *words).json["scenarios"]
    assert {name: case["objective"] for name, case in cases.items()} == {
        "one,fuel=gas": 1,
        "one,fuel=a,b": 11,
        "two,fuel=gas": 2,
        "two,fuel=a,b": 12,
    }


def test_the_papers_six_cases_in_parallel(cli, tmp_path):
    result = cli("run", OCPEPS, "--all-scenarios", "--jobs", "2", "--json", "--save", "txt")
    assert result.status == 0
    found = {name: case["objective"] for name, case in result.json["scenarios"].items()}
    # From an independent formulation on the same fitted data, not from the paper.
    independent = {
        "low": 2446813.2124,
        "standard": 2523915.6367,
        "high": 2639047.3916,
        "low_escalated": 3098844.0475,
        "standard_escalated": 3183171.1267,
        "high_escalated": 3316609.7605,
    }
    assert found == pytest.approx(independent, rel=1e-7)
    assert (tmp_path / "ocpeps-results" / "high" / "ocpeps.sol").is_file()
    assert "3316609.76" in (tmp_path / "ocpeps-results" / "ocpeps-comparison.txt").read_text()
