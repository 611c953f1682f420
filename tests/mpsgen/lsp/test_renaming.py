"""Rename changes every use, or refuses."""

import pytest
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio(loop_scope="session")
DECK = """table SITES[site] from "sites.csv"
table MORE[site] from "more.csv" columns rent
param rate = 2  # the rate
var open[s in SITES] binary name "O{s}"
minimize cost: sum(rate * SITES.fee[s] * open[s] + rent[k] for s in SITES, k in MORE)
report "Open" [q in SITES] sort by q
  chosen = open[q]
  twice = 2 * chosen
scenario dear: rate = 3, SITES from "more.csv"
scenario shut:
  fix open[t in SITES] = 0
"""


@pytest.fixture
def deck(editor):
    editor.write("sites.csv", "site,fee,area\nElm,1,2\n")
    editor.write("more.csv", "site,rent\nElm,1\n")
    return editor.open("a.deck", DECK)


@pytest.mark.parametrize(
    ("at", "new", "expected"),
    [
        ("param |rate", "r", DECK.replace("rate ", "r ")),
        ("table |SITES", "PLACES", DECK.replace("SITES", "PLACES")),
        ("fix |open", "built", DECK.replace("open", "built")),
        ("open[|s in", "p", DECK.replace("open[s in", "open[p in").replace("{s}", "{p}")),
        ("[|q in", "zz", DECK.replace("q", "zz")),
        ("2 * |chosen", "taken", DECK.replace("chosen", "taken")),
        ("+ |rent", "hire", DECK.replace("rent[", "hire[").replace("s rent", "s hire = rent")),
    ],
)
async def test_renaming_in_a_deck(deck, at, new, expected):
    assert await deck.problems() == []
    assert await deck.rename(at, new) == {"a.deck": expected}


@pytest.mark.parametrize(
    ("at", "new", "reason"),
    [
        ("param |rate", "open", "already the variable"),
        ("param |rate", "area", "already the column"),
        ("param |rate", "k", "would be an error"),
        ("param |rate", "for", "would be an error"),
        ("param |rate", "chosen", "would clash"),
        ("param |rate", "a b", "not a name"),
        ("rent[|k]", "s", "already bound"),
        ("SITES.|fee", "price", "its table's header"),
        ("|param rate", "price", "no declared name"),
    ],
)
async def test_refusals(deck, at, new, reason):
    with pytest.raises(JsonRpcException, match=reason):
        await deck.rename(at, new)


async def test_only_an_error_that_hides_a_use_is_in_the_way(deck):
    deck.type(f"{DECK}row R: rate * (")
    assert await deck.rename("var |open", "built") == {"a.deck": deck.text.replace("open", "built")}
    with pytest.raises(JsonRpcException, match="an error hides what rate means"):
        await deck.rename("param |rate", "r")


async def test_every_deck_that_includes_the_name(editor):
    editor.write("part.deck", "param rate = 1\r\n")
    editor.write("b.deck", 'include "part.deck"\nvar y <= rate\n')
    deck = editor.open("a.deck", 'include "part.deck"\nvar x <= rate\n')
    assert await deck.rename("<= |rate", "r") == {
        "part.deck": "param r = 1\r\n",
        "a.deck": 'include "part.deck"\nvar x <= r\n',
        "b.deck": 'include "part.deck"\nvar y <= r\n',
    }
    with pytest.raises(JsonRpcException, match="already the variable"):
        await deck.rename("<= |rate", "y")


async def test_mathprog_with_its_data_and_tables(editor):
    editor.write("a.dat", "param : I : cap := cap 1;\n")
    text = 'set I;\nparam cap{I};\nparam fee{I};\ntable t IN "CSV" "t.csv": [k], fee;\n'
    text += "var x{i in I} <= cap[i] + fee[i];\n"
    model = editor.open("a.mod", text)
    assert await model.rename("<= |cap", "most") == {
        "a.mod": text.replace("cap", "most"),
        "a.dat": "param : I : most := cap 1;\n",
    }
    renamed = text.replace("fee", "due").replace("due;", "due ~ fee;")
    assert await model.rename("+ |fee", "due") == {"a.mod": renamed}
    with pytest.raises(JsonRpcException, match="would"):
        await model.rename("<= |cap", "i")


async def test_a_report_column_is_not_the_parameter_of_its_name(editor):
    deck = editor.open("a.deck", 'param fee = 1\nreport "R" sort by fee\n  fee = 2 * fee\n')
    renamed = await deck.rename("param |fee", "due")
    assert renamed == {"a.deck": 'param due = 1\nreport "R" sort by fee\n  fee = 2 * due\n'}


async def test_a_name_beside_those_of_an_unknown_model(editor):
    deck = editor.open("a.deck", "param most = 2\nrow FEW: open[*] <= most\n")
    with pytest.raises(JsonRpcException, match="depends on the model that this deck changes"):
        await deck.rename("param |most", "m")
