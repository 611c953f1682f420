"""Seeded random models give glpsol's matrix and print what it prints."""

import pytest

import mpsgen
from mpsgen.compiler.evaluation import domains
from tests.mpsgen.mathprog import generated, glpsol

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")


def compare(seed, size, folder):
    path = folder / "random.mod"
    path.write_text(generated.model(seed, size))
    theirs = glpsol.their_matrix(path, "--display", "printed.out", folder=folder)
    model = mpsgen.load(path)
    glpsol.assert_same_matrix(glpsol.our_matrix(model), theirs)
    printed = model.script.before_solve.text if model.script else ""
    assert printed == (folder / "printed.out").read_text()


@pytest.mark.parametrize("seed", range(40))
def test_small_models(seed, tmp_path, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(domains, "WORTH_PLANNING", 0)
    compare(seed, 4, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40, 1000))
def test_many_models(seed, tmp_path, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(domains, "WORTH_PLANNING", 0)
    compare(seed, 4 if seed % 10 else 10, tmp_path)
