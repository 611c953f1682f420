"""The benchmark's models are the right ones. Nothing here is timed."""

import json
import sys

import pytest

import mpsgen
from benchmarks import agreement, frames, shapes, small_statements, timestamps
from benchmarks.contenders import ARRAYS, FIXED, FREE, WORKLOADS, make_data
from benchmarks.measure import failure, run
from tests.support import OCPEPS, need_program


@pytest.mark.parametrize("workload", WORKLOADS)
def test_we_and_the_peers_give_one_optimum(workload, tmp_path):
    need_program("glpsol")
    found = agreement.optima(workload, tmp_path, scale=0.002)
    assert {FIXED, FREE, ARRAYS, "GLPK MathProg"} <= set(found)
    assert agreement.agree(found), found


def test_the_job_to_a_frame_gives_the_optimum_of_the_hand_built_matrix(tmp_path):
    need_program("glpsol")
    found = agreement.optima("transport", tmp_path, scale=0.0005)
    said = frames.attempt("mpsgen", "large", make_data(tmp_path, 0.0005))[2]
    assert (said["objective"], said["lines"]) == (pytest.approx(found[ARRAYS]), 22 * 22)


def test_a_different_optimum_is_noticed():
    assert not agreement.agree({"one": 1000.0, "other": 1000.001})


@pytest.mark.parametrize("shape", shapes.SHAPES)
def test_no_shape_needs_more_room_than_its_matrix(shape, tmp_path):
    nonzeros = shapes.prepare(shape, tmp_path, scale=0.03)
    room = 2000**2 if shape == "no_join" else nonzeros  # the limit counts each pair that is tested
    model = mpsgen.compile(tmp_path / "model.deck", limits=mpsgen.Limits(domain=room))
    assert len(model.coefficients) == nonzeros


def test_timestamps_and_numbered_hours_are_one_model(tmp_path):
    timestamps.write_hours(tmp_path, 100)
    numbered, dated = (
        mpsgen.compile(deck, data=tmp_path, params={"units": 2})
        for deck in timestamps.DECKS.values()
    )
    assert len(dated.coefficients) == 2 * (199 + 24 * 100 - 23 * 12)
    for part in ("starts", "row_indices", "coefficients", "cost"):
        assert getattr(dated, part).tolist() == getattr(numbered, part).tolist()


def test_many_small_statements_print_and_solve_as_in_glpsol(tmp_path):
    need_program("glpsol")
    assert small_statements.check(tmp_path, sectors=6) == 12


def test_a_peer_that_cannot_run_gives_its_reason(tmp_path):
    assert failure([sys.executable, "-c", "pass"]) is None
    assert "No module named 'absent'" in failure([sys.executable, "-c", "import absent"])
    assert "No such file" in failure([tmp_path / "python"])


def test_the_stopwatch_hears_a_compile_s_phases(tmp_path):
    command = [sys.executable, "-m", "benchmarks.phases", OCPEPS, "-o", tmp_path / "out.mps"]
    assert {"parsing", "evaluating", "writing"} <= set(json.loads(run(command)[1].splitlines()[-1]))
