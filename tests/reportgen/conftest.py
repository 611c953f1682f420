"""Small decks whose answers can be worked out by hand."""

import pytest

import mpsgen
import reportgen
import solver_bridge
from tests.support import OCPEPS


@pytest.fixture
def report_of(deck_file):
    def build(text, **options):
        model = mpsgen.compile(deck_file(text))
        return reportgen.build(model, solver_bridge.solve(model), **options)

    return build


@pytest.fixture(scope="session")
def ocpeps_report():
    model = mpsgen.compile(OCPEPS)
    return reportgen.build(model, solver_bridge.solve(model))
