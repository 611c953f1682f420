import pytest

import mpsgen


@pytest.fixture
def compiled(deck_file):
    return lambda text: mpsgen.compile(deck_file(text))
