import textwrap

import pytest

import mpsgen


@pytest.fixture
def compiled(deck_file):
    """Compile a deck given as indented text."""
    return lambda text, **options: mpsgen.compile(deck_file(textwrap.dedent(text)), **options)
