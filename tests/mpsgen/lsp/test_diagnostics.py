"""Errors, warnings and quick fixes."""

import pytest
from lsprotocol import types

from tests.support import FIXTURES

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.mark.parametrize(
    ("name", "line"), [("a.deck", "param a{0} = b{0}\n"), ("a.txt", "param a{0} := b{0};\n")]
)
async def test_all_errors_are_shown(editor, name, line):
    model = editor.open(name, "".join(map(line.format, range(40))))
    assert await model.problems() == [(n + 1, f"b{n}", f"unknown name b{n}") for n in range(40)]


async def test_an_unsaved_part_is_read_as_its_includer_reads_it(editor):
    editor.write("part.deck", "param b = 2 * a\n")
    editor.write("main.deck", 'param a = 1\ninclude "part.deck"\nvar x <= b\n')
    part = editor.open("part.deck")
    assert await part.problems() == []
    part.type("param c = 2 * a\n")
    (error,) = await editor.problems_in("main.deck")
    assert error.message.startswith("unknown name b") and error.range.start.line == 2
    part.type("param b = 2 * a\n")
    await editor.problems_in("main.deck", wanted=False)


async def test_an_error_in_a_part_that_is_not_open(editor):
    editor.write("part.deck", "\nparam b = nothing\n")
    editor.open("main.deck", 'include "part.deck"\n')
    (error,) = await editor.problems_in("part.deck")
    assert (error.range.start.line, error.range.start.character) == (1, 10)


async def test_files_that_include_each_other(editor):
    editor.write("b.deck", 'include "a.deck"\n')
    editor.open("a.deck", 'include "b.deck"\n')
    (error,) = await editor.problems_in("b.deck")
    assert "include each other" in error.message


@pytest.mark.parametrize(
    ("name", "text", "wrong", "right"),
    [
        ("a.deck", "param price = 1\nvar x <= prise\n", "prise", "price"),
        ("a.deck", "parm price = 1\n", "parm", "param"),
        ("a.deck", "var x integr\n", "integr", "integer"),
        ("a.deck", "param a = sqr(2)\n", "sqr", "sqrt"),
        ("a.deck", 'table T[k] from "./cost.csv"\n', "cost.csv", "costs.csv"),
        ("a.deck", 'table T[k] from "costs.csv"\nvar x <= T.fuell[1]\n', "fuell", "fuel"),
        ("a.deck", 'table TAB[k] from "costs.csv"\nvar x <= TABB.fuel[1]\n', "TABB", "TAB"),
        ("a.deck", 'table T[k] from "costs.csv" columns f = "fuell"\n', "fuell", "fuel"),
        ("a.deck", 'table T[fuell] from "costs.csv"\n', "fuell", "fuel"),
        ("a.mod", "param price;\nvar x <= prise;\n", "prise", "price"),
        ("a.mod", "set I;\nparm price;\n", "parm", "param"),
    ],
)
async def test_quick_fixes(editor, name, text, wrong, right):
    editor.write("costs.csv", "k,fuel\n1,2\n")
    assert await editor.open(name, text).fixed() == [text.replace(wrong, right)]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("name", ["価格", "𝒙𝒚", "coût", "cou\u0302t", "मूल्य", "\u1112\u1161\u11ab"])
async def test_positions_in_any_script(editor, ending, name):
    lines = [
        f"\ufeffparam {name} = 1  # \u2028 \f 😀",
        f'check "😀 e\u0301": {name} > wrong + {name}',
    ]
    deck = editor.open("a.deck", ending.join(lines) + ending)
    assert await deck.problems() == [(2, "wrong", "unknown name wrong")]
    assert await deck.defined(f"+ |{name}") == [("a.deck", 1, name)]
    deck.type(deck.text.replace("wrong", "0"))
    assert await deck.rename(f"+ |{name}", "𝒛") == {"a.deck": deck.text.replace(name, "𝒛")}


async def test_an_error_in_a_table_shows_there_and_in_the_deck(editor):
    editor.write("t.csv", "k,v\na,1\na,2\n")
    deck = editor.open("a.deck", 'table T[k] from "t.csv"\nvar x <= v["a"]\nminimize z: x\n')
    (error,) = await editor.problems_in("t.csv")
    assert error.range.start.line == 2
    assert [problem[:2] for problem in await deck.problems()] == [(1, '"t.csv"')]


async def test_an_error_in_the_data_follows_its_line_until_that_is_edited(editor):
    model = editor.open(
        "a.mod", "param p >= 0;\nvar x <= p;\nmaximize z: x;\ndata;\nparam p := q;\n"
    )
    await editor.problems_in("a.mod")
    model.type(f"\n\n{model.text}")
    assert await model.problems() == [(7, "q", "p needs a number, not q")]
    model.type(model.text.replace(":= q", ":= 1"))
    assert await model.problems() == []


async def test_a_warning_with_a_fix(editor):
    text = 'set S = {"Elm", "Oak"}\nvar x[s in S if s != "Oakk"]\nminimize z: x[*]\n'
    deck = editor.open("a.deck", text)
    (warning,) = await editor.problems_in("a.deck")
    assert warning.severity == 2
    assert await deck.fixed() == [text.replace("Oakk", "Oak")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.mps", "NAME x\nROWS\n"),
        ("a.dat", "set I := a b;\n"),
        ("a.deck", ""),
        ("a.mod", "set I;"),
    ],
)
async def test_no_false_errors(editor, name, text):
    document = editor.open(name, text)
    assert await document.problems() == []
    assert await document.hover(0) == ""


CHANGES = {
    "edits": 'fix open["Elm"] = 1\ndrop CO2\nsoften SERVE[t in TOWNS] at 9\nchange rate = 2\n',
    "a row and its data": "param most = 2 * rate\nrow FEW: open[*] <= most\n",
    "an entry of its own": "param p[k in 1..3] = k\nchange p[horizon] = 0\n",
    "an objective": "minimize co2: emissions\n",
    "another file": 'change TOWNS from "t.csv"\ndrop CO2\n',
    "scenarios": 'scenario a: rate = 2 * rate, TOWNS from "t.csv"\nscenario b:\n  drop CO2\n',
    "reports": (FIXTURES / "osemosys" / "charts.deck").read_text(encoding="utf-8"),
    "a variable": "# mpsgen: changes\r\nvar buy[t in TOWNS]\r\nrow R: buy[*] <= budget\r\n",
    "only data": "# mpsgen: changes\nparam twice = 2 * rate\n",
}


@pytest.mark.parametrize("text", CHANGES.values(), ids=CHANGES)
async def test_a_deck_of_changes_may_use_its_models_names(editor, text):
    (note,) = await editor.open("a.deck", text).diagnostics()
    assert note.severity == types.DiagnosticSeverity.Hint and "read as changes" in note.message


async def test_a_deck_of_changes_keeps_its_other_errors(editor):
    deck = editor.open("a.deck", "drop CO2\nparam a = 1\nparam a = 2\nrow R: sqr(x) <= 1\nfix\n")
    errors = [each for each in await deck.diagnostics() if each.severity == 1]
    assert [error.range.start.line + 1 for error in errors] == [3, 4, 5]


@pytest.mark.parametrize("model", ["var open\n", 'include "part.deck"\n', "var open integr\n"])
async def test_a_deck_with_a_variable_keeps_its_unknown_names(editor, model):
    editor.write("part.deck", "var open\n")
    deck = editor.open("a.deck", f"{model}fix opne = 1\n")
    assert (2, "opne", "unknown name opne") in await deck.problems()


async def test_changes_that_a_model_includes_are_checked_in_full(editor):
    editor.write("main.deck", 'var open\ninclude "a.deck"\n')
    editor.write("a.deck", "# mpsgen: changes\nfix opne = 1\n")
    assert await editor.open("a.deck").problems() == [(2, "opne", "unknown name opne")]
