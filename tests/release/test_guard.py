"""Every model compiles to the recorded bytes, with the recorded warnings and errors.

Where a change is meant, record it with `python -m tests.release.guard`.
"""

import json

import pytest

from tests.release import guard

RECORDED = json.loads(guard.RECORD.read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", RECORDED["cases"])
def test_a_model_compiles_as_recorded(case):
    now, recorded = guard.outcome_of_case(case), RECORDED["cases"][case]
    assert now["messages"] == recorded["messages"]
    if now["files"] != recorded["files"] and guard.arithmetic() != RECORDED["arithmetic"]:
        pytest.skip("this machine rounds powers otherwise than the one that recorded the digests")
    assert now["files"] == recorded["files"]
