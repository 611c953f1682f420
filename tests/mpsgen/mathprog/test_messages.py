"""Each faulty model in messages.txt beside exactly what the command says of it."""

from pathlib import Path

import pytest

CASES = [
    pytest.param(*case.split("\n", 1)[1].split("---\n"), id=case.splitlines()[0])
    for case in Path(__file__).with_name("messages.txt").read_text("utf-8").split("=== ")[1:]
]


@pytest.mark.parametrize(("model", "message"), CASES)
def test_message(model, message, cli, here):
    here("m.mod", model)
    outcome = cli("compile", "m.mod", "-o", "m.mps")
    fails = ": error: " in message
    assert outcome.status == (2 if fails else 0)
    assert outcome.err.strip() == message.strip()
    assert Path("m.mps").exists() != fails


@pytest.mark.parametrize("opener", ["(", "-(", "abs(", "sum{1..1} (", "if 1 then ("])
def test_nesting_is_limited(opener, cli, here):
    for depth, status in [(60, 0), (5000, 2)]:
        here("m.mod", f"display {opener * depth}1{')' * depth};")
        outcome = cli("compile", "m.mod", "-o", "m.mps")
        assert outcome.status == status
    assert "nested more than 200 levels" in outcome.err
