"""Completion, and everything else on text that is cut short."""

import random
import re
import shutil
from pathlib import Path

import pytest

pytestmark = pytest.mark.asyncio(loop_scope="session")
FIXTURES = Path(__file__).parents[3] / "fixtures"
DECK = """table SITES[site] from "sites.csv"
set T = 1..3
var make[s in SITES, t in T]
"""
MODEL = """set SITES;  /* all of them */
set T := 1..3;
param cost{s in SITES} default 1;
var make{s in SITES, t in T} >= 0;
minimize total: sum{s in SITES, t in T} cost[s] * make[s, t];
s.t. least{t in T}: sum{s in SITES} make[s, t] >= if t > 1 then 2 else 1;
solve;
for {s in SITES} { printf "%s\\n", s; }
data;
set SITES := Elm Oak;
end;
"""


def typing(editor, line):
    editor.write("sites.csv", "site,Fixed cost\nElm,1\n")
    if line.startswith("s.t."):
        return editor.open("a.mod", MODEL.replace("solve;", line.replace("|", "") + "\nsolve;"))
    return editor.open("a.deck", DECK + line.replace("|", "") + "\nparam later = 1\n")


@pytest.mark.parametrize(
    ("line", "first", "among", "absent"),
    [
        ("mini|", "model", {"row", "var"}, {"make"}),
        ("row R[u in T]: |", "u", {"make", "fixed_cost", "sum", "if", "when"}, {"later", "s"}),
        ("row R[u in T, k in SITES]: make[|", "k", {"u"}, set()),
        ("row R[k in SITES, u in T]: make[k, |", "u", {"k"}, set()),
        ("row R: sum(make[|] for (a, b) in X) + sum(1 for c in T)", "a", {"b"}, {"c"}),
        ("row R: 2 * SITES.|", "fixed_cost", set(), {"make"}),
        ("row R: 2 * SITES.fi|", "fixed_cost", set(), {"make"}),
        ("var y in|", "SITES", {"integer"}, {"when"}),
        ("s.t. c{u in T}: sum{k in SITES} make[|", "k", {"u", "cost", "card", "then"}, {"s"}),
        ("s.t. c: make[1, 1].|", "val", {"dual"}, {"make"}),
        ("s.t. c: 1 >= 0; va|", "set", {"var"}, {"make"}),
    ],
)
async def test_completion(editor, line, first, among, absent):
    offered = await typing(editor, line).completions(line)
    assert offered[0] == first
    assert among <= set(offered) and not absent & set(offered)


@pytest.mark.parametrize(
    "line", ["var y # ma|", 'check "ma|', 'check "ma|ke": 1', "s.t. /* ma| */"]
)
async def test_nothing_is_offered_in_comments_and_quotes(editor, line):
    assert await typing(editor, line).completions(line) == []


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("row R: make[|", ("make[s in SITES, t in T]", "s in SITES")),
        ('row R: make["a,b", max(1, |', ("make[s in SITES, t in T]", "t in T")),
        ("row R: make[1, fixed_cost[|", ("fixed_cost[site]", "site")),
        ("row R: make[1, 2] + |", None),
        ("s.t. c: make[1, |", ("make[s in SITES, t in T]", "t in T")),
    ],
)
async def test_subscripts(editor, line, expected):
    assert await typing(editor, line).signature(line) == expected


async def test_names_in_and_of_a_broken_statement(editor):
    deck = editor.open("a.deck", "set T = 1..3\nvar x[t in T] <= (t +\nrow R[u in T]: x[u] <= 1\n")
    assert [problem[:2] for problem in await deck.problems()] == [(2, "(")]
    assert await deck.defined("<= (|t") == [("a.deck", 2, "t")]
    assert await deck.defined(": |x[u]") == [("a.deck", 2, "x")]
    assert await deck.defined("x[|u]") == [("a.deck", 3, "u")]
    assert [line for _, line, _ in await deck.uses("set |T")] == [1, 2, 3]


@pytest.mark.parametrize(
    "path", [*sorted(FIXTURES.glob("*/*.deck")), Path("a.mod")], ids=lambda p: p.name
)
async def test_a_line_cut_anywhere_leaves_the_rest_working(editor, path):
    if path.suffix == ".deck":
        shutil.copytree(path.parent, editor.folder, dirs_exist_ok=True)
        text = path.read_text(encoding="utf-8") + "param last_one = 1\nparam check_it = last_one\n"
    else:
        text = MODEL.replace("solve;", "param last_one := 1;\nparam check_it := last_one;\nsolve;")
    text = f"# 😀\n{text}".replace("\n", "\r\n")
    document, draws = editor.open(path.name, text), random.Random(path.name)
    for _ in range(6):
        cut = draws.randrange(text.index("param last_one"))
        cut -= text[cut] == "\n"
        for rest in ("", text[text.index("\r", cut) :]):
            document.type(text[:cut] + rest)
            assert all(line <= text.count("\n") for line, _, _ in await document.problems())
            await document.completions(cut)
            await document.signature(cut)
            await document.hover(cut)
            await document.fixed()
            assert all(re.fullmatch(r"\w+", name) for _, _, name in await document.uses(cut))
            names = [symbol.name for symbol in await document.outline()]
        if document.text.count("/*") == document.text.count("*/"):
            line = document.text[: document.text.index("param last_one")].count("\n") + 1
            assert await document.defined("= |last_one") == [(path.name, line, "last_one")]
            assert "check_it" in names
