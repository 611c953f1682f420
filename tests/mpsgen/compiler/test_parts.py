"""Included files, and tables whose file is swapped."""

import pickle
import shutil

import pytest

import mpsgen

FILES = {
    "main.deck": 'include "parts/plant.deck"\ninclude "parts/data/flow.deck"\n'
    'scenario dry: FLOW from "dry.csv", share = 2\nscenario lost: FLOW from "lost.csv"\n',
    "dry.csv": "week,inflow\n1,3\n",
    "wet.csv": "week,inflow\n1,50\n2,60\n",
    "parts/plant.deck": 'include "data\\flow.deck"\nvar use[w in FLOW] <= share * inflow[w]\n',
    "parts/data/flow.deck": 'param share = 1\ntable FLOW[week] from "dry.csv"\n',
    "parts/data/dry.csv": "week,inflow\n1,10\n2,20\n",
}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "study" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "study" / name).write_text(text)
    return tmp_path / "study"


def test_paths_are_relative_to_the_file_that_names_them(folder):
    model = mpsgen.compile(folder / "main.deck")
    assert model.column_upper.tolist() == [10, 20]
    assert model.columns.families[0].place[:2] == (str(folder / "parts" / "plant.deck"), 2)
    assert mpsgen.compile(folder / "main.deck", scenario="dry").column_upper.tolist() == [6]


def test_a_file_from_the_caller_outranks_the_scenario(folder, cli, monkeypatch):
    monkeypatch.chdir(folder.parent)
    flags = ["--scenario", "dry", "--table", "FLOW=study/wet.csv"]
    assert cli("compile", "study/main.deck", *flags, "-o", "m.mps").status == 0
    assert mpsgen.read("m.mps").column_upper.tolist() == [100, 120]
    refused = cli("compile", "study/main.deck", "--table", "FLO=study/wet.csv", "-o", "m.mps")
    assert 'has no table FLO\n  did you mean "FLOW"?' in refused.err
    assert cli("compile", "study/main.deck", *flags, "-o", "study/wet.csv").status == 2
    assert cli("compile", "study/main.deck", "-o", "study/parts/plant.deck").status == 2


def test_a_scenario_may_swap_a_table_that_is_written_in_the_deck(folder):
    (folder / "own.deck").write_text(
        "table FLOW[week]\n  | week | inflow |\n  | 1 | 7 |\nvar use[w in FLOW] <= inflow[w]\n"
        'scenario wet: FLOW from "wet.csv" encoding "cp1252"'
    )
    assert mpsgen.compile(folder / "own.deck", scenario="wet").column_upper.tolist() == [50, 60]


def test_every_file_travels_with_a_program(folder):
    sent = pickle.dumps(mpsgen.prepare(folder / "main.deck"))
    given = pickle.dumps(mpsgen.prepare(folder / "main.deck", tables={"FLOW": folder / "wet.csv"}))
    shutil.rmtree(folder)
    assert pickle.loads(sent).bind().column_upper.tolist() == [10, 20]
    assert pickle.loads(sent).bind(scenario="dry").column_upper.tolist() == [6]
    assert pickle.loads(given).bind(scenario="dry").column_upper.tolist() == [100, 120]
    with pytest.raises(mpsgen.MpsgenError, match=r"there is no file .*lost\.csv"):
        pickle.loads(sent).bind(scenario="lost")


def test_errors_name_their_own_files(folder):
    (folder / "main.deck").write_text('include "parts/plant.deck"\nparam share = 3\n')
    (folder / "parts/plant.deck").write_text('include "data/flow.deck"\nvar use <= shar\n')
    with pytest.raises(mpsgen.MpsgenError) as caught:
        mpsgen.compile(folder / "main.deck")
    first = pickle.loads(pickle.dumps(caught.value))
    (second,) = first.others
    assert first.place[:3] == (str(folder / "parts/plant.deck"), 2, 12)
    assert second.place[:3] == (str(folder / "main.deck"), 2, 7)
    assert second.message.endswith(f"on line 1 of {folder / 'parts/data/flow.deck'}")
    assert first.to_dict()["others"] == [second.to_dict()]


def test_a_cycle_is_shown(folder):
    (folder / "parts/data/flow.deck").write_text('include "../plant.deck"\n')
    cycle = r"\S*plant.deck includes \S*flow.deck includes \S*plant.deck\n"
    with pytest.raises(mpsgen.MpsgenError, match=cycle):
        mpsgen.prepare(folder / "main.deck")


@pytest.mark.parametrize("line", ["var x{n};", "var x{n} <= y{n}", "var x{n}["])
def test_a_flood_of_errors_is_cut_short(compiled, line):
    with pytest.raises(mpsgen.MpsgenError) as caught:
        compiled("\n".join(line.format(n=n) for n in range(150)))
    *shown, last = [caught.value, *caught.value.others]
    assert [error.line for error in shown] == list(range(1, 21))
    assert (len(shown), last.message) == (20, "there are more errors after these")
