"""For jobs that nobody watches: `--strict`, errors as JSON, and warnings in saved reports."""

import json
import re
import sys
from pathlib import Path

import openpyxl
import pytest

from mpsgen_cli.commands import SUMMARIES
from mpsgen_cli.parser import build_parser
from tests.reportgen.decks import POWER

SLIP = POWER + 'row none: make["cole", *] <= 1\n'


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch, deck_file, cli):
    monkeypatch.chdir(tmp_path)
    deck_file(POWER, "clean.deck"), deck_file(SLIP, "slip.deck")
    cli("solve", "slip.deck", "-o", "a.sol")


@pytest.mark.parametrize(
    "words",
    [
        "run {} --save txt",
        "run {} --all-scenarios --jobs 1 --save txt",
        "compile {} -o out.mps",
        "convert {} out.lp",
        "solve {} -o out.sol",
        "report {} a.sol -o out.txt",
        "verify {} a.sol",
        "info {}",
        "check {}",
        "show {} make",
        "diff {0} {0}",
        "explain {}",
    ],
)
def test_strict_stops_at_a_warning_and_saves_nothing(cli, words):
    before = set(Path().iterdir())
    done = cli(*words.format("slip.deck").split(), "--strict")
    assert (done.status, done.out, set(Path().iterdir())) == (2, "", before)
    assert "slip.deck:" in done.err and "error: " in done.err and "cole" in done.err
    cli("solve", "clean.deck", "-o", "a.sol")
    assert cli(*words.format("clean.deck").split(), "--strict").status == 0


def test_every_command_takes_strict(cli):
    assert all("--strict" in cli(command, "--help").out for command in SUMMARIES)
    assert not build_parser().parse_args(["example"]).strict


def test_a_warning_that_solvers_may_change_the_model_stops_it_too(cli, deck_file):
    deck = deck_file("var x <= 1\nminimize z: x\nrow r: 1e-10 * x >= 0\n")
    done = cli("compile", deck, "-o", "out.mps", "--strict")
    assert (done.status, "drop coefficients" in done.err) == (2, True)
    assert not Path("out.mps").exists()


@pytest.mark.parametrize(
    "words",
    [
        "run {}",
        "run {} --objsense",
        "run {} --sweep k=1,2 --jobs 1",
        "run {} --sweep k=1,2 --jobs 2",
        "compile {} -o out.mps",
        "convert {} out.mps --objsense",
    ],
)
def test_strict_passes_a_maximum_and_harmless_rounding(cli, deck_file, words):
    deck_file("param k = 1\nvar x <= 4\nmaximize profit: -1e-5 / 3 * k * x\nrow R: x <= 3\n")
    done = cli(*words.format("model.deck").split(), "--strict")
    assert (done.status, "rounds numbers" in done.err, "OBJSENSE" in done.err) == (0, True, True)


def test_strict_gives_a_maximum_its_value(cli, deck_file):
    deck = deck_file("var x <= 4\nmaximize profit: 3 * x\nrow R: x <= 3\n")
    assert cli("run", deck, "--strict", "--json").json["objective"] == 9


def test_a_failure_is_json_too(cli, deck_file):
    deck_file("var make\nminimize z: mkae\n")
    done = cli("solve", "model.deck", "--json")
    place = {"file": "model.deck", "line": 2, "column": 13, "text": "minimize z: mkae"}
    error = {"message": "unknown name mkae", "place": place, "hint": 'did you mean "make"?'}
    assert (done.status, done.json) == (2, {"error": error})
    assert "unknown name mkae" in done.err
    assert "--gap" in cli("solve", "model.deck", "--json", "--gap", "x").json["error"]["message"]
    assert "cole" in cli("info", "slip.deck", "--json", "--strict").json["error"]["message"]


def test_saved_reports_end_with_the_warnings(cli):
    done = cli("run", "slip.deck", "-o", "out", "--save", "txt,html,xlsx,json")
    assert "cole" in done.err and "cole" not in done.out
    cli("run", "slip.deck", "-o", "cases", "--save", "txt", "--all-scenarios", "--jobs", 1)
    cli("report", "slip.deck", "a.sol", "-o", "one.txt")
    cli("report", "slip.deck", "a.sol", "a.sol", "-o", "two.txt")
    cases = ["cases/slip-comparison.txt", "cases/low/slip-report.txt"]
    for name in ["out/slip-report.txt", "out/slip-report.html", "one.txt", "two.txt", *cases]:
        text = Path(name).read_text(encoding="utf-8")
        shown = re.sub(r"(?s)<script.*?</script>", "", text)  # which holds the tables for sorting
        assert shown.count("cole") == 1, name
    assert "cole" in str(list(openpyxl.load_workbook("out/slip-report.xlsx")["Warnings"].values))
    (warning,) = json.loads(Path("out/slip-report.json").read_text())["warnings"]
    assert warning["place"]["line"] == SLIP.count("\n")


def test_a_terminal_gets_the_answer_last(cli, deck_file, monkeypatch):
    deck_file("var x[k in 1..40] >= k\nminimize z: x[*]\n")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    done = cli("run", "model.deck", "--save", "txt")
    lines = done.out.splitlines()
    assert len(lines) < 20 and "the rest is in the saved report" in done.out
    assert [line.split()[:2] for line in lines[-4:-2]] == [
        ["Status", "optimal"],
        ["Objective", "820"],
    ]
    assert done.err.startswith("saved in model-results: model.mps")
    assert len(cli("run", "model.deck", "--save", "txt", "--all").out.splitlines()) > 40


def test_plans_side_by_side(cli):
    cli("solve", "clean.deck", "-o", "full.sol")
    cli("solve", "clean.deck", "--set", "growth=1.2", "-o", "more.sol")
    done = cli("report", "clean.deck", "full.sol", "more.sol", "--json")
    found = {name: plan["objective"] for name, plan in done.json["scenarios"].items()}
    assert (done.status, found) == (0, {"full": 310, "more": 2 * (24 + 30 + 30) + 5 * (18 + 30)})
    failed = cli("report", "clean.deck", "full.sol", "more.sol", "--set", "growth=1.2")
    assert (failed.status, "VERIFICATION FAILED for full." in failed.out) == (1, True)
