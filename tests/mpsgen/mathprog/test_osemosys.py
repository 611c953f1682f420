"""OSeMOSYS in its several forms: our matrix is glpsol's, and its own tools read our solutions."""

import csv
import re
import shutil
import subprocess

import pytest

import mpsgen
from benchmarks import osemosys
from tests.mpsgen.mathprog.glpsol import assert_same_matrix, our_matrix, their_matrix
from tests.support import need_program


def case(form, data, folder):
    try:
        return osemosys.case(form, data, folder)
    except FileNotFoundError as absent:
        pytest.skip(str(absent))


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("form", "data"),
    [
        ("fast 2021", "utopia"),
        ("short 2021", "utopia"),
        ("fast", "utopia"),
        slow("short", "utopia"),
        slow("long 2021", "utopia"),
        slow("long", "utopia"),
        slow("short 2021", "simplicity"),
        slow("long", "simplicity"),
        slow("fast 2021", "sweden"),
        slow("MUIO", "laos_baseline"),
    ],
)
def test_the_matrix_is_glpsols(form, data, tmp_path):
    model, data = case(form, data, tmp_path)
    theirs = their_matrix(model, "-d", data, folder=tmp_path)
    assert_same_matrix(our_matrix(mpsgen.load(model, data=data)), theirs)


@pytest.mark.slow
def test_thailand_on_two_time_slices_is_glpsols(tmp_path):
    """All 96 are beyond glpsol."""
    model, data = case("cloud", "thailand_starter_kit", tmp_path)
    head, tail = re.split(r"(?m)^(?=var )", model.read_text(), maxsplit=1)
    tail = re.sub(r"in TIMESLICE\b", "in FEW", tail)
    model.write_text(f"{head}set FEW := {{'S101', 'S112'}};\n{tail}")
    theirs = their_matrix(model, "-d", data, folder=tmp_path)
    assert_same_matrix(our_matrix(mpsgen.load(model, data=data)), theirs)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["fast", "long"])
def test_otoole_reads_cbcs_solution_of_our_file(form, tmp_path):
    otoole = shutil.which("otoole") or pytest.skip("otoole is not on PATH")
    model, data = case(form, "simplicity", tmp_path)
    mpsgen.write(mpsgen.load(model, data=data), tmp_path / "m.mps", format="free")
    for command in [
        [need_program("cbc"), "m.mps", "solve", "solu", "m.sol"],
        [otoole, "setup", "config", "config.yaml"],
        [otoole, "results", "cbc", "csv", "m.sol", "out", "datafile", data, "config.yaml"],
    ]:
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    # For the fast form, otoole works these out from the capacities and activities that it read.
    with (tmp_path / "out" / "TotalDiscountedCost.csv").open() as file:
        costs = [float(record["VALUE"]) for record in csv.DictReader(file)]
    assert sum(costs) == pytest.approx(4483.9693, rel=1e-6)
