"""`--table` on a MathProg model."""

import pickle
from pathlib import Path

import pytest

import mpsgen

MODEL = """\
set CROPS; param price{CROPS}; param land default 10;
table crops IN "CSV" "crops.csv": CROPS <- [crop], price;
var ha{CROPS} >= 0;
maximize profit: sum{c in CROPS} price[c] * ha[c];
s.t. area: sum{c in CROPS} ha[c] <= land;
"""
NEXT = ["farm.mod", "--table", "crops=next.csv"]


@pytest.fixture(autouse=True)
def _farm(tmp_path, monkeypatch, deck_file):
    monkeypatch.chdir(tmp_path)
    deck_file(MODEL, "farm.mod"), deck_file("crop,price\nwheat,3\n", "crops.csv")
    deck_file("crop,price\nwheat,4\nmaize,7\n", "next.csv")


@pytest.mark.parametrize(
    ("flags", "profit"),
    [([], 70), (["--set", "price[maize]=8"], 80), (["--with", "change land = 2"], 14)],
)
def test_the_other_file_is_read(cli, flags, profit):
    assert cli("solve", *NEXT, *flags, "--json").json["objective"] == profit
    Path("crops.csv").unlink()
    assert cli("run", *NEXT, *flags, "--json").json["objective"] == profit


@pytest.mark.parametrize("sweep", ["land=11,13", "price[maize]=7.7,9.1"])
def test_a_sweeps_workers_read_it(cli, sweep):
    assert cli("run", *NEXT, "--sweep", sweep, "--jobs", 2, "-o", "o", "--save", "txt").status == 0
    solved = [
        cli("solve", path, "--json").json["objective"] for path in sorted(Path("o").glob("*/*.mps"))
    ]
    assert solved == pytest.approx([77, 91])


def test_a_question_reads_it(cli):
    assert "from 70 to 14" in cli("whatif", *NEXT, "change land = 2").out


@pytest.mark.parametrize("changes", [None, "change land = 2"])
def test_a_program_carries_it_and_a_bind_overrides_it(changes):
    program = mpsgen.prepare("farm.mod", tables={"crops": Path("next.csv")}, changes=changes)
    assert program.bind(tables={"crops": "crops.csv"}).cost.tolist() == [3]
    carried = pickle.dumps(program)
    Path("next.csv").unlink()
    assert pickle.loads(carried).bind().cost.tolist() == [4, 7]


@pytest.mark.parametrize("file", ["crops.csv", "next.csv"])
def test_neither_file_is_overwritten(cli, file):
    assert "is an input" in cli("compile", *NEXT, "-o", file).err
    assert Path(file).read_text().startswith("crop,price")


@pytest.mark.parametrize("changes", [None, "change land = 2"])
@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"crop": "next.csv"}, 'did you mean "crops"'),
        ({"crops": {"crop": ["rye"], "price": [1]}}, "to_csv"),
        ({"crops": "next.xlsx"}, "save it as CSV"),
        ({"crops": "none.csv"}, "cannot read the file"),
    ],
)
def test_what_cannot_replace_it_is_refused(tables, said, changes):
    Path("next.xlsx").write_bytes(b"PK\x03\x04")
    with pytest.raises(mpsgen.MpsgenError, match=said):
        mpsgen.load("farm.mod", tables=tables, changes=changes)


def test_a_change_or_a_scenario_names_the_other_file(cli):
    cases = cli("whatif", "farm.mod", 'change crops from "next.csv"', "--json").json["scenarios"]
    assert [case["objective"] for case in cases.values()] == [30, 70]
    scenario = ["--with", 'scenario later: crops from "next.csv"', "--scenario", "later", "--json"]
    assert cli("solve", "farm.mod", *scenario).json["objective"] == 70
    assert cli("solve", "farm.mod", *scenario, "--table", "crops=crops.csv").json["objective"] == 30
    back = ["--with", 'change crops from "crops.csv"', "--json"]
    assert cli("solve", *NEXT, *back).json["objective"] == 30
    assert (
        "no options" in cli("solve", *NEXT, "--with", 'change crops from "next.csv" sheet "A"').err
    )
