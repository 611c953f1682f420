"""Each faulty deck in messages/ beside exactly what the command says of it."""

from pathlib import Path

import pytest

CASES = [
    pytest.param(*case.split("\n", 1)[1].split("---\n"), id=f"{file.stem}: {case.splitlines()[0]}")
    for file in sorted(Path(__file__).with_name("messages").glob("*.txt"))
    for case in file.read_text(encoding="utf-8").split("=== ")[1:]
]


@pytest.mark.parametrize(("deck", "message"), CASES)
def test_message(deck, message, cli, deck_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    deck_file(deck, "m.deck")
    outcome = cli("compile", "m.deck", "-o", "m.mps")
    fails = ": error: " in message
    assert outcome.status == (2 if fails else 0)
    assert outcome.err.strip() == message.strip()
    assert (tmp_path / "m.mps").exists() != fails
