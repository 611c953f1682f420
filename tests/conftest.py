"""Fixtures for every test folder."""

import json
from typing import NamedTuple

import pytest

from mpsgen_cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd):
    """Run the command in this process: `cli("info", path, "--json").json`."""

    def run(*words):
        capfd.readouterr()
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capfd.readouterr())

    return run


@pytest.fixture
def deck_file(tmp_path):
    """Save a deck's text in the test's folder, and return its path."""

    def save(text, name="model.deck"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return save
