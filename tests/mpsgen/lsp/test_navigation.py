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


MAIN = """include "parts/sets.deck"
# What may be shipped.
var ship[p in PLANTS] <= most
minimize cost: sum(ship[p] for p in PLANTS)
row LEAST[p in PLANTS]: ship[p] >= 1
report "Shipped" [p in PLANTS]
  tonnes = ship[p]
scenario tight: most = 2
"""
PART = 'set PLANTS = {"Elm", "Oak"}\nparam most = 5\n'


async def test_across_includes(editor):
    editor.write("parts/sets.deck", PART)
    editor.write("other.deck", 'include "parts/sets.deck"\nparam twice = 2 * most\n')
    deck = editor.open("main.deck", MAIN)
    assert await deck.defined("<= |most") == [("sets.deck", 2, "most")]
    assert await deck.defined('"parts/|sets') == [("sets.deck", 1, "")]
    assert [use[:2] for use in await deck.uses("<= |most")] == [
        ("main.deck", 3),
        ("main.deck", 8),
        ("other.deck", 2),
        ("sets.deck", 2),
    ]
    assert await deck.uses("sum(ship[|p]") == [("main.deck", 4, "p")] * 2
    assert (await deck.hover("sum(|ship")).endswith("<= most\n```\n\nWhat may be shipped.")
    assert [(each.name, each.detail) for each in await deck.outline()] == [
        ("parts/sets.deck", "include"),
        ("ship", "variable [p]"),
        ("cost", "objective"),
        ("LEAST", "row [p]"),
        ("Shipped", "report"),
        ("tight", "scenario"),
    ]


async def test_the_data_of_a_deck(editor):
    editor.write("sites.csv", "site,Fixed cost,zone\nElm,10,N\nOak,32.5,S\n")
    deck = editor.open(
        "a.deck",
        'table SITES[site] from "sites.csv"\nset T = 1..8\n'
        'var x[s in SITES, t in T if zone[s] == "N" or t < 3]\n'
        "minimize cost: sum(SITES.fixed_cost[s] * x[s, *] for s in SITES)\n"
        "row R[t in T]: x[*, t] >= 1\n",
    )
    assert await deck.fact("set |T") == "8 members: 1, 2, 3, 4, 5, 6, ..."
    assert await deck.fact("|SITES.") == "2 members: Elm, Oak"
    assert await deck.fact(".fixed|_cost") == "2 values: from 10 to 32.5"
    assert await deck.fact("if |zone") == "2 values: N, S"
    assert await deck.fact("var |x") == "10 columns"
    assert await deck.fact("row |R") == "8 rows"
    deck.type(deck.text.replace("1..8", "1..3"))
    assert await deck.fact("row |R") == "8 rows"
    deck.save()

    async def is_bound_again():
        return await deck.fact("row |R") == "3 rows"

    await editor.until(is_bound_again)


MODEL = """set I;
/* plants */

param a{i in I} >= 0;  # capacity
var x{i in I} >= 0;
printf "%g", 1 / 0 > "written.txt";
maximize z: sum{i in I} x[i];
cap{i in I}: x[i] <= a[i];
solve;
display x;
"""


async def test_mathprog_with_its_data_file_and_no_output_statement(editor):
    editor.write("m.dat", "set I := Elm Oak;\nparam a := Elm 3 Oak 7;\n")
    model = editor.open("m.mod", MODEL)
    assert await model.defined("<= |a[i]") == [("m.mod", 4, "a")]
    assert await model.uses("<= |a[i]") == [("m.mod", 4, "a"), ("m.mod", 8, "a"), ("m.dat", 2, "a")]
    assert "```\n\ncapacity" in await model.hover("<= |a[i]")
    assert "```\n\nplants" in await model.hover("set |I")
    assert [each.name for each in await model.outline()] == ["I", "a", "x", "z", "cap"]
    assert await model.fact("|cap{") == "2 rows"  # so the division by 0 was never run
    assert await model.fact("set |I") == "2 members: Elm, Oak"
    assert await model.fact("param |a") == "2 values: from 3 to 7"
    assert [path.name for path in editor.folder.iterdir()] == ["m.dat"]


async def test_a_model_that_takes_long_to_bind_holds_nothing_up(editor):
    text = "param a[i in 1..3000000] = a[i - 1] / 2 + 1 if i > 1 else 0\nvar x <= a[9]\n"
    deck = editor.open("slow.deck", text)
    assert await deck.problems() == []
    deck.type(f"{text}row R: y <= 1\n")
    assert await deck.problems() == [(3, "y", "unknown name y")]
    assert "---" not in await deck.hover("var |x")


async def test_the_header_of_a_large_table_arrives_later(editor):
    editor.write("big.csv", "k,weight\n" + "".join(f"{k},1\n" for k in range(30000)))
    deck = editor.open("a.deck", 'table T[k] from "big.csv"\nvar x <= wieght[1]\nrow')

    async def is_found():
        return (2, "wieght", "unknown name wieght") in await deck.problems()

    await editor.until(is_found)
