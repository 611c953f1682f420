import textwrap

import pytest

from mpsgen.formats.reading import read_noting


@pytest.fixture
def parse(tmp_path):
    """Read text or bytes as a file: the model, and its quirks by case."""

    def run(text, **options):
        path = tmp_path / "model.mps"
        data = text if isinstance(text, bytes) else textwrap.dedent(text).lstrip("\n").encode()
        path.write_bytes(data)
        model, quirks = read_noting(path, **options)
        return model, {quirk.kind: quirk for quirk in quirks}

    return run
