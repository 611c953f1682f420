"""Go to definition, find uses, the outline and hover."""

import shutil
from pathlib import Path

import pytest

pytestmark = pytest.mark.asyncio(loop_scope="session")
FIXTURES = Path(__file__).parents[3] / "fixtures"


async def test_a_deck_with_tables(editor):
    shutil.copytree(FIXTURES / "transport", editor.folder, dirs_exist_ok=True)
    deck = editor.open("transport.deck")
    assert await deck.problems() == []
    assert await deck.defined("sum(fre|ight") == [("transport.deck", 4, "freight")]
    assert "param freight = 90\n```\n\nper 1,000 km and tonne" in await deck.hover("sum(fre|ight")
    assert "(p, m) in ROUTES\n" in await deck.hover("distance[|p, m]")
    (header,) = await deck.definition("<= sup|ply")
    assert header.uri.endswith("plants.csv") and header.range.start.line == 0
    assert editor.text_of(header.uri)[header.range.start.character :].lower().startswith("supply")
    assert await deck.defined('"mar|kets.csv"') == [("markets.csv", 1, "")]
    assert [line for _, line, _ in await deck.uses("param |freight")] == [4, 14, 26]
    assert await deck.fact("param |freight") == "= 90"
    deck.type(deck.text.replace("sum(freight", "sum(frieght"))
    assert await deck.problems() == [(14, "frieght", "unknown name frieght")]
