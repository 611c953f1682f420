"""The Pygments lexers and the VS Code extension's TextMate grammars, against the real grammars."""

import json
import re
import subprocess
import sys
import tomllib
from pkgutil import resolve_name

import pytest
from pygments.token import Error, Keyword

import mpsgen
from mpsgen.deck import parser as deck_parser
from mpsgen.mathprog import parser as mathprog_parser
from tests.support import FIXTURES, ROOT

EXTENSION = ROOT / "editors" / "vscode"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def read_json(name):
    return json.loads((EXTENSION / name).read_text(encoding="utf-8"))


def pygments_tokens(language, text):
    lexer = resolve_name(PROJECT["entry-points"]["pygments.lexers"][language])
    assert language in lexer.aliases
    return list(lexer().get_tokens(text))


def pygments_keywords(language, text):
    tokens = pygments_tokens(language, text)
    return " ".join(word for kind, word in tokens if kind in Keyword).split()


def textmate_keywords(language, text):
    """Apply the grammar as VS Code does: in each line, again and again, the earliest match."""
    grammar = read_json(f"syntaxes/{language}.json")

    def rules_of(parent):
        for rule in parent.get("patterns", ()):
            if "include" in rule:
                yield from rules_of(grammar["repository"][rule["include"][1:]])
            else:
                yield rule.get("match") or rule["begin"], rule

    stack, scoped = [grammar], []
    for line in text.splitlines():
        at = 0
        while True:
            end = [(stack[-1]["end"], None)] if len(stack) > 1 else []
            tried = [(re.compile(p).search(line, at), r) for p, r in (*end, *rules_of(stack[-1]))]
            if not (found := [each for each in tried if each[0]]):
                break
            match, rule = min(found, key=lambda each: each[0].start())
            at = match.end()
            if rule is None:
                stack.pop()
            elif "begin" in rule:
                stack.append(rule)
            else:
                groups = {0: rule, **rule.get("captures", {})}.items()
                scoped += [(group.get("name", ""), match[int(n)]) for n, group in groups]
    kinds = ("storage", "keyword.control", "keyword.other", "constant.language")
    return " ".join(word for scope, word in scoped if scope.startswith(kinds)).split()


both = pytest.mark.parametrize("keywords_in", [pygments_keywords, textmate_keywords])


def words_of(parser):
    texts = [each.pattern.value for each in parser._lark().terminals if each.pattern.type == "str"]
    return {text for text in texts if text[0].isalpha()}


@both
def test_every_keyword_of_the_deck_grammar_is_known(keywords_in):
    words = words_of(deck_parser)
    assert {"row", "soften", "semicontinuous", "union"} < words
    assert {word for word in words if keywords_in("deck", f"{word} x") != [word]} == set()


@both
def test_every_keyword_of_the_mathprog_grammar_is_known(keywords_in):
    words = {*words_of(mathprog_parser), *mathprog_parser._KEYWORDS, *mathprog_parser._BEFORE_BRACE}
    assert {"s.t.", "symdiff", "printf", "forall"} < words
    phrases = (words - {"subject", "subj", "to"}) | {"subject to", "subj to", "data", "end"}
    assert {p for p in phrases if keywords_in("mathprog", f"{p} {{") != p.split()} == set()


@both
@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("deck", "minimize total: unit * top[1] + 2 * free", "minimize"),
        (
            "deck",
            'report "R" [at in H, unit in U] across unit chart line',
            "report in in across chart",
        ),
        ("deck", 'report "R"\n  total = 1, sort by total descending', "report sort by descending"),
        (
            "deck",
            'var x[t in 1..9 by 2] integer <= inf name "in"  # if',
            "var in by integer inf name",
        ),
        (
            "deck",
            "table T[k] grid range\n  | set | in |\nlet y = T.name + integers",
            "table grid let",
        ),
        ("deck", "scenario s: drop A\n  soften B at 5\n  change = 2", "scenario drop soften at"),
        ("deck", 'row A: sum((x[1\nvar y binary\ncheck "for\nset S', "row var binary check set"),
        ("deck", "param 単価in = 1\r\nrow R: x >= 1\r\n", "param row"),
        ("mathprog", "/* set\nin */ s.t. end: sum{i in I} prod[i] = 'if'; # or", "s.t. sum in"),
        ("mathprog", "data;\nparam default 0 : p := a 1;\nend;", "data param default end"),
    ],
)
def test_a_keyword_is_told_from_a_name_a_text_and_a_comment(keywords_in, language, text, expected):
    assert keywords_in(language, text) == expected.split()


@pytest.mark.parametrize("deck", sorted(FIXTURES.glob("*/*.deck")), ids=lambda path: path.name)
def test_the_two_agree_on_the_examples(deck):
    text = deck.read_text(encoding="utf-8")
    tokens = pygments_tokens("deck", text)
    assert "".join(word for _, word in tokens) == text
    assert [word for kind, word in tokens if kind in Error] == []
    assert pygments_keywords("deck", text) == textmate_keywords("deck", text)


def test_loading_the_lexers_imports_no_parser():
    code = "import sys, mpsgen.highlighting; print({'numpy', 'lark'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


def test_the_extension_names_its_own_files_and_our_version():
    manifest = read_json("package.json")
    assert manifest["version"] == mpsgen.__version__
    assert (EXTENSION / manifest["main"]).is_file()
    for grammar in manifest["contributes"]["grammars"]:
        assert read_json(grammar["path"])["scopeName"] == grammar["scopeName"]
    languages = {each["id"]: each for each in manifest["contributes"]["languages"]}
    for name in ["deck", "mathprog"]:
        assert read_json(languages[name]["configuration"])["comments"]["lineComment"] == "#"


def test_the_extension_leaves_go_mod_to_go():
    """In VS Code a whole name beats a suffix. The id is that of the Go extension's language."""
    languages = read_json("package.json")["contributes"]["languages"]
    assert [each["id"] for each in languages if "go.mod" in each.get("filenames", ())] == ["go.mod"]
