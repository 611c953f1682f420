"""A solution stays with its units when a table is sorted after the solve, or is refused."""

import os
import subprocess

import highspy
import numpy as np
import pytest

import mpsgen
from mpsgen import MpsgenError
from solver_bridge import read_solution, solve, write_solution
from solver_bridge.files.reading import read_start
from tests.support import need_program

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")

# Equal costs, so that neither the objective nor any row would show values that had moved.
DECK = """table T[plant] from "t.csv"
var make[p in T] <= 10 {pattern}
minimize z: make[*] + 3
row NEED[p in T]: make[p] >= 0
row ALL: make[*] >= 14
"""
PLANTS = ["North Mill", "North_Mill", "East\u00a0Yard"]
BY_HAND = {
    "cbc": "cbc {file} solve printingOptions all solu {answer}",
    "sparse": "cbc {file} solve solu {answer}",
    "printable": "glpsol --{kind} {file} -o {answer}",
    "positions": "glpsol --{kind} {file} -w {answer}",
}


def compiled(folder, plants, pattern=""):
    (folder / "t.csv").write_text("\n".join(["plant", *plants]), "utf-8")
    (folder / "m.deck").write_text(DECK.format(pattern=pattern))
    return mpsgen.compile(folder / "m.deck")


def plan(solution):
    family = solution.model.columns.families[0]
    return {family.key(n)[0]: solution.values[at] for n, at in enumerate(family.indices)}


def by_hand(model, folder, command, format="fixed", name="m"):
    file, answer = folder / f"{name}.mps", folder / f"{name}.sol"
    mpsgen.write(model, file, format=format)
    kind = "mps" if format == "fixed" else "freemps"
    words = BY_HAND[command].format(file=file.name, answer=answer.name, kind=kind).split()
    subprocess.run(
        [need_program(words[0]), *words[1:]], cwd=folder, capture_output=True, check=True
    )
    return answer


@pytest.fixture
def saved(tmp_path):
    model = compiled(tmp_path, PLANTS)
    solution = solve(model)
    write_solution(solution, tmp_path / "ours.sol", model)
    assert sorted(solution.values) == [0, 4, 10]
    return solution, tmp_path / "ours.sol"


@pytest.mark.parametrize("through", [None, "fixed", "free"])
def test_our_file_follows_its_units(saved, tmp_path, through):
    solution, file = saved
    model = compiled(tmp_path, PLANTS[::-1])
    if through:
        mpsgen.write(model, tmp_path / "new.mps", format=through)
        model = mpsgen.read(tmp_path / "new.mps")
    again = read_solution(file, model)
    assert plan(again) == plan(solution)
    assert again.dual("ALL") == 1
    assert "another order" in again.notes[0]


def test_our_file_of_an_mps_file_carries_its_names_too(tmp_path):
    mpsgen.write(compiled(tmp_path, PLANTS), tmp_path / "old.mps")
    solution = solve(model := mpsgen.read(tmp_path / "old.mps"))
    write_solution(solution, tmp_path / "ours.sol", model)
    (tmp_path / "old.mps.names").unlink()
    assert plan(read_solution(tmp_path / "ours.sol", compiled(tmp_path, PLANTS[::-1]))) == plan(
        solution
    )


def test_our_file_is_refused_for_other_units(saved, tmp_path):
    with pytest.raises(MpsgenError, match=r"another model.*make\[North Mill\].*make\[West\]"):
        read_solution(saved[1], compiled(tmp_path, ["West", *PLANTS[1:]]))


def test_our_file_needs_no_note_and_opens_in_highs(saved, tmp_path):
    solution, file = saved
    assert read_solution(file, solution.model).notes == ()
    mpsgen.write(solution.model, tmp_path / "m.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "m.mps"))
    assert highs.readSolution(str(file), 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == [*solution.values, 1]


def test_our_file_with_its_names_cut_short_is_refused(saved, tmp_path):
    saved[1].write_bytes(saved[1].read_bytes()[:-20])
    with pytest.raises(MpsgenError, match="cut short"):
        read_solution(saved[1], compiled(tmp_path, PLANTS[::-1]))


def test_a_start_takes_the_units_that_are_left(saved, tmp_path):
    start = read_start(saved[1], compiled(tmp_path, ["West", PLANTS[1], PLANTS[0]]))
    np.testing.assert_array_equal(start, [np.nan, *saved[0].values[1::-1]])


@pytest.mark.parametrize("format", ["fixed", "free"])
@pytest.mark.parametrize("command", BY_HAND)
def test_another_solvers_file_is_matched_by_what_lies_beside_it(tmp_path, command, format):
    answer = by_hand(model := compiled(tmp_path, PLANTS), tmp_path, command, format)
    solved = read_solution(answer, mpsgen.read(tmp_path / "m.mps"))
    assert read_solution(answer, model).notes == ()
    assert plan(read_solution(answer, compiled(tmp_path, PLANTS[::-1]))) == plan(solved)
    with pytest.raises(MpsgenError, match="another model"):
        read_solution(answer, compiled(tmp_path, ["West", *PLANTS[1:]]))


def test_the_map_alone_is_enough_whatever_the_solution_is_called(tmp_path):
    answer = by_hand(model := compiled(tmp_path, PLANTS), tmp_path, "cbc")
    expected = plan(read_solution(answer, model))
    (tmp_path / "m.mps").unlink()
    answer = answer.rename(tmp_path / "answer.txt")
    assert plan(read_solution(answer, compiled(tmp_path, PLANTS[::-1]))) == expected


@pytest.mark.parametrize("command", ["cbc", "positions"])
def test_it_is_said_when_the_order_cannot_be_told(tmp_path, command):
    answer = by_hand(model := compiled(tmp_path, PLANTS), tmp_path, command)
    os.utime(answer, (0, 0))
    assert "was written after it" in read_solution(answer, model).notes[0]
    for name in ("m.mps", "m.mps.names"):
        (tmp_path / name).unlink()
    assert "cannot be told" in read_solution(answer, model).notes[0]


def test_maps_that_disagree_are_told_apart_by_name_or_else_mentioned(tmp_path):
    answer = by_hand(model := compiled(tmp_path, PLANTS), tmp_path, "cbc", name="old")
    expected = plan(read_solution(answer, model))
    mpsgen.write(model := compiled(tmp_path, PLANTS[::-1]), tmp_path / "new.mps")
    assert plan(read_solution(answer, model)) == expected
    assert "disagree" in read_solution(answer.rename(tmp_path / "x.sol"), model).notes[0]


def test_names_that_speak_for_themselves_need_no_map(tmp_path):
    model = compiled(tmp_path, ["a", "b"], 'name "M{p}"')
    (tmp_path / "x.sol").write_text("Mb 10\nMa 4\n")
    solution = read_solution(tmp_path / "x.sol", model)
    assert (plan(solution), solution.notes) == ({"a": 4, "b": 10}, ())
