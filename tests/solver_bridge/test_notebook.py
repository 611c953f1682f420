"""How a Model, a Solution and an Explanation show themselves in a notebook."""

from xml.etree import ElementTree

import mpsgen
from solver_bridge import Solution, explain, solve

HOSTILE = "<script>&x"
DECK = f"""
model "<i>shop"
set ITEMS = {{"{HOSTILE}", "tea"}}
var buy[i in ITEMS] integer <= 4
maximize worth: 2 * buy["{HOSTILE}"] + buy["tea"]
row BAG: buy[*] <= 5
"""


def shown(thing):
    """Its pieces of text. Anything that is not escaped fails to parse, or makes a strange tag."""
    tree = ElementTree.fromstring(thing._repr_html_().replace("<br>", "<br/>"))
    ours = {"div", "p", "strong", "br", "pre", "table", "thead", "tbody", "tr", "th", "td"}
    assert {element.tag for element in tree.iter()} <= ours
    return list(tree.itertext())


def test_a_model_shows_its_size_objective_changes_and_families():
    change = f'fix buy["{HOSTILE}"] = 1'
    assert shown(mpsgen.compile(text=DECK, changes=[change])) == [
        "Model <i>shop",
        "Rows: 1. Columns: 2 (2 integer). Nonzeros: 2.",
        "Objective: maximize worth",
        f"Change: {change}",
        *("variable", "columns", "buy[i]", "2"),
        *("constraint", "rows", "BAG", "1"),
    ]


def test_a_solution_shows_its_status_objective_and_values():
    assert shown(solve(mpsgen.compile(text=DECK))) == [
        "Solution from highs: optimal",
        "worth = 9",
        "Duals and reduced costs are those of the LP with the integers fixed.",
        *("column", "value", f"buy[{HOSTILE}]", "4", "buy[tea]", "1"),
    ]


def test_a_solution_without_values_or_a_model_shows_what_it_has():
    bare = Solution(status="limit", solver="<b>", objective=3.0, notes=("a < b",))
    assert shown(bare) == ["Solution from <b>: limit", "objective = 3", "a < b"]


def test_an_explanation_shows_its_text():
    explanation = explain(mpsgen.compile(text=f'{DECK}row NEED: buy["{HOSTILE}"] >= 5'))
    verdict, rest = shown(explanation)
    assert verdict.startswith("The model is infeasible.")
    assert f"buy[{HOSTILE}] <= 4" in rest
    assert f"{verdict}\n{rest}" == str(explanation)


def test_large_ones_are_cut_short():
    families = "".join(f"row R{n}: x[{n}] >= 1\n" for n in range(1, 31))
    text = f"var x[i in 1..2000] >= 1\nminimize cost: x[*]\n{families}"
    model = mpsgen.compile(text=text)
    assert shown(model)[-3:] == ["R20", "1", "... and 10 more"]
    assert shown(solve(model))[-3:] == ["x[20]", "1", "... and 1,980 more"]
    crowded = mpsgen.compile(text=f"{text}row CAP[i in 1..200]: x[i] <= 0")
    assert "more (text(everything=True) lists them)" in shown(explain(crowded))[1]
