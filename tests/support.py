"""Paths and outside requirements that tests share."""

import importlib
import importlib.util
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
EXAMPLES = [deck for deck in sorted(FIXTURES.glob("*/*.deck")) if deck.stem == deck.parent.name]
OCPEPS = FIXTURES / "ocpeps" / "ocpeps.deck"


def posix_only(what):
    """A mark for a test that needs something that Windows lacks."""
    return pytest.mark.skipif(os.name != "posix", reason=f"Windows has no {what}")


def _absent(reason):
    if os.environ.get("MPSGEN_REQUIRE_TOOLS"):
        pytest.fail(f"{reason}, and MPSGEN_REQUIRE_TOOLS is set")
    pytest.skip(reason)


def need_program(name):
    """The program's path. Without it the test is skipped, or fails where CI requires it."""
    return shutil.which(name) or _absent(f"{name} is not on PATH")


def need_module(name):
    """Like `need_program`, for a Python package."""
    if importlib.util.find_spec(name) is None:
        _absent(f"the Python package {name} is not installed")
    return importlib.import_module(name)


def public_models():
    """The folder with netlib/, miplib3/, infeasible/ and expected.tsv, which we may not ship."""
    folder = os.environ.get("MPSGEN_PUBLIC_MODELS")
    if not folder or not Path(folder, "expected.tsv").is_file():
        pytest.skip("the public model collections are absent; set MPSGEN_PUBLIC_MODELS")
    return Path(folder)
