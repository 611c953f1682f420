"""Verified means that the plan holds with its integers whole."""

import numpy as np
import pytest

from solver_bridge import Solution, verify
from tests.solver_bridge.models import FIXED_CHARGE, load

SWITCHED = "var x\nvar b binary\nminimize o: x - b\nrow C: x - {0} * b >= 10 - {0}"


def checked(folder, deck, *values, **options):
    plan = Solution(status="optimal", solver="any", values=np.array(values, float))
    return verify(load(folder, deck), plan, **options)


@pytest.mark.parametrize("tolerance", [None, 1e-4])
def test_a_binary_that_is_nearly_zero_opens_nothing(tmp_path, tolerance):
    found = checked(tmp_path, FIXED_CHARGE.format(1e7), 0, 5, 0, 5e-7, tolerance=tolerance)
    assert not found
    assert [(v.name, v.amount) for v in found.violations] == [("LINK[2]", 5)]
    assert "z[2], given as 5e-07, is 0" in str(found)


def test_noise_in_an_integer_is_forgiven(tmp_path):
    found = checked(tmp_path, FIXED_CHARGE.format(1e7), 0, 5, 1e-9, 1 - 1e-6)
    assert found and (found.objective, found.notes) == (910, ())


def test_a_fraction_is_one_fault_and_is_not_rounded(tmp_path):
    found = checked(tmp_path, FIXED_CHARGE.format(100), 0, 5, 0, 0.4)
    assert [(v.name, v.kind) for v in found.violations] == [("z[2]", "integrality")]


@pytest.mark.parametrize("big", [1e7, 1e9, 1234567890.5, 1e12])
def test_a_large_coefficient_of_an_integer_earns_no_allowance(tmp_path, big):
    assert checked(tmp_path, SWITCHED.format(big), 10, 1)
    assert [v.name for v in checked(tmp_path, SWITCHED.format(big), 9.9, 1).violations] == ["C"]


@pytest.mark.parametrize("limit", ["<= 5000000", "\nrow R: k <= 5000000"])
def test_a_large_integer_may_not_be_one_over(tmp_path, limit):
    assert checked(tmp_path, f"var k integer {limit}", 5000000)
    assert not checked(tmp_path, f"var k integer {limit}", 5000001)


def test_large_continuous_terms_keep_their_allowance(tmp_path):
    deck = "var x\nvar y\nrow R: x - y = 0"
    assert checked(tmp_path, deck, 1e7, 1e7 + 1)
    assert not checked(tmp_path, deck, 1e7, 1e7 + 100)


def test_a_rows_bound_is_printed_as_one_and_keeps_its_released_message(tmp_path):
    found = checked(tmp_path, "var x\nrow R: x <= 4", 5)
    assert "R is 5, above its upper bound 4 (off by 1)" in str(found)
    assert found.to_dict()["violations"][0]["message"] == "is 5, above its upper limit 4"
