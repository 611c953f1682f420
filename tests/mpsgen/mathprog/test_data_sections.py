"""Data sections: every form against glpsol's reading of it, the errors, and damaged text."""

import random
import subprocess
import warnings
from itertools import product

import pytest

import mpsgen
from mpsgen import MpsgenError, MpsgenWarning
from mpsgen.compiler.relational.members import Members
from mpsgen.mathprog.data import Data, Shape
from mpsgen.program.source import Language, Source
from tests.support import need_program

SHAPES = {
    "A": Shape("set", 0),
    "ARCS": Shape("set", 0, 2),
    "NEAR": Shape("set", 1),
    "MADE": Shape("set", 0, computed=True),
    "n": Shape("param", 0),
    "p": Shape("param", 1),
    "q": Shape("param", 1, has_default=True),
    "cost": Shape("param", 2),
    "label": Shape("param", 1, symbolic=True),
}


def read(*texts, shapes=SHAPES):
    """Each set as a list of (key, member), and each parameter as a dict."""
    members = Members()
    data = Data(shapes, members)
    for number, text in enumerate(texts):
        data.read(Source(text, f"{number}.dat", Language("data", {})))

    def rows(relation):
        columns = [members.members(column) for column in relation.columns]
        return list(zip(*columns, strict=True)) if columns else [()] * relation.size

    result = {}
    for name, given in data.sets.items():
        keys = rows(given.keys)
        result[name] = list(zip([keys[o] for o in given.owners], rows(given.members), strict=True))
    for name, given in data.params.items():
        values = members.members(given.values) if shapes[name].symbolic else given.values.tolist()
        result[name] = dict(zip(rows(given.keys), values, strict=True))
        if given.default is not None:
            result[name]["default"] = given.default
    return result


def test_numbers_symbols_and_quotes():
    text = """data; /* set B := ; */ set A := 1 '1' 1e 1e5 +2 03 .5 . - 1..2 inf # 'x
        'it''s' "say ""hi"" # /*" 'Malmö' '' end 2020-01-01; end;"""
    members = [1, "1", "1e", 100000, 2, 3, 0.5, ".", "-", "1..2", "inf", "it's", 'say "hi" # /*']
    assert read(text)["A"] == [((), (m,)) for m in [*members, "Malmö", "", "end", "2020-01-01"]]


def test_defaults_scalars_and_several_files():
    first = "set NEAR[a] := b c; set NEAR[b]; param n 4; param label default none := a 7 b x;"
    assert read(first, "param default -1 : A : p := a . b 2.5; set NEAR[c] a;") == {
        "NEAR": [(("a",), ("b",)), (("a",), ("c",)), (("c",), ("a",))],
        "n": {(): 4},
        "label": {("a",): 7, ("b",): "x", "default": "none"},
        "A": [((), ("a",)), ((), ("b",))],
        "p": {("b",): 2.5, "default": -1},
    }


def test_a_comma_ends_a_table_as_in_glpsol():
    assert read("param cost : 1 2 := 1 4 3, 2 1 7;")["cost"] == {(1, 1): 4, (1, 2): 3, (2, 1): 7}


@pytest.mark.parametrize("text", ["", "data;", "end", "# nothing\n", "data; end;"])
def test_a_section_may_be_empty(text):
    assert read(text) == {}


def test_text_after_the_end_is_ignored_with_a_warning():
    with pytest.warns(MpsgenWarning, match="0.dat:2:1: the text after `end`"):
        assert read("param n := 1; end;\nthat's all €") == {"n": {(): 1}}


@pytest.mark.parametrize(
    ("text", "message", "hint"),
    [
        ("param ^cst := 1;", "the model declares no param cst", '"cost"'),
        ("param ^A := 1;", "A is a set, not a param", "`set` block"),
        ("set ^MADE := 1;", "MADE takes no data", "`default`"),
        ("^parm n := 1;", "unexpected parm", '"param"'),
        ("param n := 1^", "the data ends too early", "end the block with ;"),
        ("set A := a b\n^param n := 1;", "a new block seems to begin", "end that one"),
        ("param n ^= 1;", "unexpected character '='", ":="),
        ("set A := 'é' Malm^ö;", "unexpected character 'ö'", "quotes"),
        ("set A := a^\xa0b;", "unexpected character '\\xa0'", "ordinary space"),
        ("set A := ^'a b;\nset ARCS := 'c';", "this quote is never closed", "same line"),
        ("set A := a ^/* b;", "this comment is never closed", "*/"),
        ("set A := a,^,b;", "unexpected ,", "missing between the commas"),
        ("set A := a b\n^a;", "the member a of A is given twice", "line 1"),
        ("set NEAR[1] a;\nset ^NEAR[1.0] b;", "NEAR[1] is given twice", "line 1"),
        ("set ^NEAR := a;", "NEAR takes 1 subscript, not 0", "NEAR[...]"),
        ("set ARCS := ^(a,b,c);", "a member of ARCS has 2 parts, not 3", "declaration"),
        ("set ARCS := (a ^b);", "unexpected b", "with commas"),
        ("set ARCS := (a,b) ^c d;", "unexpected c", "parentheses"),
        ("set ARCS := a b c d ^e;", "has 1 item, and needs 2", "missing"),
        ("set ARCS : a := b ^1;", "holds + and -, not 1", "write +"),
        ("param p := a 1\nb 2\na ^3;", "p[a] is given twice", "line 1"),
        ("param p a 1;\nparam ^p b 2;", "p is given twice", "line 1"),
        ("param p := a ^x b y;", "p needs a number, not x (and 1 more)", "symbolic"),
        ("param p := a ^.;", "p needs a number, not .", "only in a table"),
        ("param p := a ^1e999;", "the number 1e999 is too large", "quotes"),
        ("param p ^: a := b 1;", "a table gives 2 subscripts, but p needs 1", "plain"),
        ("param p := ^(a) 1;", "unexpected (", "[a,*,*]"),
        ("param q default ^0;", "already gives q a default", "remove one"),
        ("param cost : a b :=\nx 1 2\n^y 1\nz 1 2;", "has 2 items, and needs 3", "write ."),
        ("param cost : a^, b := x 1 2;", "unexpected ,", "no commas"),
        ("param : p ^cost := ;", "cost has 2 subscripts, but p has 1", "own"),
        ("param : p q :=\n^a 1 2 3\nb 1 2;", "has 4 items, and needs 3", "2 values"),
    ],
)
def test_errors_point_at_the_caret(text, message, hint):
    before = text[: text.index("^")].split("\n")
    with pytest.raises(MpsgenError) as raised:
        read(text.replace("^", ""))
    error = raised.value
    assert (error.line, error.column) == (len(before), len(before[-1]) + 1)
    assert message in error.message
    assert hint in error.hint


def test_a_second_file_names_the_first():
    with pytest.raises(MpsgenError, match=r"(?s)1.dat:1:5: A is given twice.*at 0.dat:1:5"):
        read("set A := a;", "set A := b;")


SYMBOLS = {"a": "a", "'b c'": "b c", "3": 3, "-1.5": -1.5, "tr": "tr"}


def random_body(rng, arity, is_param):
    """Records in every form, none of which repeats a tuple."""
    used, out = set(), []
    opening, closing = "[]" if is_param else "()"
    pattern, turned = ["*"] * arity, False

    def is_new(*items):
        filling = iter(items)
        key = tuple(next(filling) if part == "*" else part for part in pattern)
        return key not in used and not used.add(key)

    def value():
        return [f"{rng.uniform(-9, 9):.3g}"] if is_param else []

    for _ in range(rng.randint(0, 8)):
        if rng.random() < 0.6:
            pattern = [rng.choice([*"****", "a", "'b c'", "3"]) for _ in range(arity)]
            turned = False
            if "*" not in pattern and not is_param and not is_new():
                pattern[0] = "*"
            out.append(opening + ",".join(pattern) + closing)
        stars = pattern.count("*")
        if stars == 2 and rng.random() < 0.7:
            out.append(heading := rng.choice([":", "(tr)", "(tr) :"]))
            turned |= heading != ":"
            out += [*(labels := rng.sample(list(SYMBOLS), rng.randint(1, 3))), ":="]
            for row in rng.sample(list(SYMBOLS), rng.randint(0, 3)):
                out.append(f"\n{row}")
                for label in labels:
                    given = rng.random() < 0.7 and is_new(*[row, label][:: -1 if turned else 1])
                    out += (value() or ["+"]) if given else ["." if is_param else "-"]
            out.append(rng.choice([":=", ", :="]))
        elif stars or is_param:
            for items in (rng.choices(list(SYMBOLS), k=stars) for _ in range(3)):
                if is_new(*items):
                    out.append(
                        rng.choice(["", ", "]) + rng.choice([" ", ","]).join(items + value())
                    )
    return " ".join(out)


def random_section(rng, count):
    shapes, blocks = {}, []
    for number, kind in product(range(count), ["set", "param"]):
        name, arity = f"{kind}{number}", rng.randint(1, 4)
        shapes[name] = Shape("set", 0, arity) if kind == "set" else Shape("param", arity)
        blocks.append(f"{kind} {name} {random_body(rng, arity, kind == 'param')};\n")
    return shapes, "".join(blocks)


def test_random_blocks_read_as_in_glpsol(tmp_path):
    shapes, text = random_section(random.Random(1), 150)
    model = ["set U := {'a', 'b c', 3, -1.5, 'tr'};"]
    for name, shape in shapes.items():
        names = [f"i{n}" for n in range(shape.subscripts or shape.dimen)]
        key, line = ",".join(names), f"'{name}{'|%s' * len(names)}"
        if shape.kind == "set":
            model.append(f"set {name} dimen {len(names)};")
            members = f"({key})" if len(names) > 1 else key
            model.append(f"printf{{{members} in {name}}} {line}\\n', {key};")
        else:
            domain = ",".join(f"{n} in U" for n in names)
            model.append(f"param {name}{{{domain}}} default 99;")
            model.append(
                f"printf{{{domain}: {name}[{key}] < 99}} {line}|%g\\n',{key},{name}[{key}];"
            )
    (tmp_path / "m.mod").write_text("\n".join([*model, "data;", text, "end;\n"]))
    run = [need_program("glpsol"), "--check", "-m", "m.mod", "-y", "out.txt"]
    subprocess.run(run, cwd=tmp_path, check=True, capture_output=True)
    theirs = (tmp_path / "out.txt").read_text().splitlines()

    ours, given = [], read(text, shapes=shapes)
    for name, shape in shapes.items():
        if shape.kind == "set":
            rows = [member for _, member in given[name]]
        else:
            keys = product(SYMBOLS.values(), repeat=shape.subscripts)
            rows = [(*key, f"{given[name][key]:g}") for key in keys if key in given[name]]
        ours += ["|".join(map(str, [name, *row])) for row in rows]
    assert len(theirs) > 1500
    assert ours == theirs


@pytest.mark.parametrize("rounds", [1500, pytest.param(40_000, marks=pytest.mark.slow)])
def test_damaged_text_reads_or_is_refused_with_a_place(rounds):
    rng = random.Random(rounds)
    pieces = [*";:,()[]*.'\"#\n é\0", ":=", "(tr)", "/*", "set", "param", "default", "end", "1e999"]
    fixed = "set NEAR[a] := b c; param default 0 : A : p label := a . x, b 2 y; param n := 3;"
    refused = 0
    for _ in range(rounds):
        shapes, text = random_section(rng, 1)
        text = rng.choice([text, fixed])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(["", *pieces]) + text[at + rng.choice([0, 0, 1, 5, 99]) :]
        try:
            with warnings.catch_warnings(action="ignore", category=MpsgenWarning):
                read(text, shapes=SHAPES | shapes)
        except MpsgenError as error:
            assert error.line and error.column and error.hint, text
            refused += 1
    assert rounds / 2 < refused < rounds


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_other_systems_save_them(line_end, encoding, tmp_path):
    model, data = tmp_path / "m.mod", tmp_path / "m.dat"
    model.write_text("set S; # all\nparam p{S}; var x{S};\nminimize c: sum{s in S} p[s] * x[s];")
    text = "set S := 'Malmö' b; # two\nparam p :=\n'Malmö' 2\nb 3;\nend;\n"
    data.write_text(text, encoding=encoding, newline=line_end)
    with warnings.catch_warnings(action="ignore", category=MpsgenWarning):  # of a guessed encoding
        loaded = mpsgen.load(model, data=data)
    assert (loaded.columns.label(0), list(loaded.cost)) == ("x[Malmö]", [2, 3])
