"""`mpsgen compile` and `mpsgen convert`, as a user runs them."""

import json
import os
import subprocess
import sys

import pytest

from tests.mpsgen.formats.support import highs
from tests.support import OCPEPS

DECK = """\
param cap = 4
var make[p in {"chairs", "tables"}] integer
maximize profit: 2 * make["chairs"] + 3 * make["tables"] + 1
row wood: make[*] <= cap
"""


def test_compile_says_what_it_wrote(cli, deck_file, tmp_path):
    status, out, err = cli("compile", deck_file(DECK), "-o", tmp_path / "a.mps", "--set", "cap=5")
    assert status == 0
    assert "(fixed MPS): 1 row, 2 columns (2 integer), 2 nonzeros; name map in" in out
    assert err.count("negated objective") == 1
    assert highs(tmp_path / "a.mps") == -16


def test_compile_json(cli, deck_file, tmp_path):
    document = cli("compile", deck_file(DECK), "-o", tmp_path / "a.lp", "--json").json
    assert [document[key] for key in ("rows", "columns", "nonzeros", "integers")] == [1, 2, 2, 2]
    assert document["families"] == {"rows": {"wood": 1}, "columns": {"make": 2}}
    assert highs(tmp_path / "a.lp") == 13


def test_standard_output_holds_just_the_file(cli, deck_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, err = cli("compile", deck_file(DECK), "-o", "-", "--objsense")
    assert (status, os.listdir()) == (0, ["model.deck"])  # noqa: PTH208
    assert "no name map is written" in err
    cli("compile", "model.deck", "-o", "a.mps", "--objsense")
    assert out == (tmp_path / "a.mps").read_text()


def test_every_process_writes_the_same_bytes():
    command = [sys.executable, "-m", "mpsgen_cli", "compile", OCPEPS, "-o", "-"]
    first, second = (
        subprocess.run(command, capture_output=True, check=True, env=os.environ | seed).stdout
        for seed in ({"PYTHONHASHSEED": "1"}, {"PYTHONHASHSEED": "2"})
    )
    assert first == second
    assert first.endswith(b"ENDATA\n")


def test_convert_gives_readable_names_back(cli, deck_file, tmp_path):
    short, long = tmp_path / "short.mps.gz", tmp_path / "long.mps"
    cli("convert", deck_file(DECK), short)
    flags = ["--input-format", "fixed", "--format", "free", "--objsense"]
    assert cli("convert", short, long, *flags).status == 0
    assert " make(tables) profit 3\n" in long.read_text()
    assert highs(long) == 13


def test_convert_in_place(cli, deck_file, tmp_path):
    path = tmp_path / "a.mps"
    cli("compile", deck_file(DECK), "-o", path)
    before = path.read_bytes()
    assert cli("convert", path, path, "--format", "free").status == 0
    assert cli("convert", path, path).status == 0
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compile model.deck -o model.deck", "the output must not be a deck"),
        ("convert a.mps model.deck", "the output must not be a deck"),
        ("compile model.deck -o - --json", "both want standard output"),
        ("compile a.mps -o b.mps", "this is an MPS file, not a deck"),
        ("compile model.deck -o nowhere/a.mps", "nowhere/a.mps: error: cannot write the file"),
        ("compile model.deck -o .", "cannot write the file"),
        ("compile a.lp -o b.mps", "this is an LP file, not a deck"),
    ],
)
def test_slips_exit_2_and_harm_nothing(cli, deck_file, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    cli("compile", deck_file(DECK), "-o", "a.mps")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = cli(*words.split())
    assert status == 2
    assert message in json.loads(out)["error"]["message"] if "--json" in words else out == ""
    assert message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("length", [248, 300])  # the name map's name is the longer by 6
def test_an_overlong_output_name_is_an_error_that_leaves_nothing(cli, deck_file, tmp_path, length):
    status, _, err = cli("compile", deck_file(DECK), "-o", tmp_path / f"{'a' * length}.mps")
    assert (status, [path.name for path in tmp_path.iterdir()]) == (2, ["model.deck"])
    assert "cannot write the file" in err


def test_a_file_with_the_longest_name_finds_its_map(cli, deck_file, tmp_path):
    cli("compile", deck_file(DECK), "-o", tmp_path / "a.mps")
    renamed = (tmp_path / "a.mps").rename(tmp_path / f"{'a' * 251}.mps")
    assert "make(tables)" in cli("convert", renamed, "-", "--format", "free")[1]
