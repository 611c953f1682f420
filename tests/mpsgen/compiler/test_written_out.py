"""The short cut for written-out statements gives what the grammar gives, faults included."""

import random
import warnings

import pytest

import mpsgen
from mpsgen.compiler.syntax.source import Source
from mpsgen.deck import written_out
from mpsgen.deck.hints import DECK
from tests.mpsgen.compiler.plain import rows_of

HEAD = """param c = 3
var x[k in -1..3] free
preset x[2] = 5
var y[n in {"a", "b, c]", "2025-03-01"}, k in 1..2]
var z
var e1[k in 1..2] default 0
let twice = 2 * z
table T[k]
  | k | w   |
  | 1 | 2.5 |
  | 2 |     |
  | 3 | big |
  | 4 | inf |
"""
PLAIN = ["x[1]", "x[-1]", "x[2]", "x[03]", 'y["a",1]', 'y["b, c]", 2]', 'y["2025-03-01", 1]', "z"]
OTHER = ["c", "twice", "e1[7]", "x[*]", "x[1] * 2", "(z)", "inf", "1_0", "z # + z\n  + z", "z * z"]
PLAIN += ["c * x[1]", "w[1]*z", "x[2] * w[1]", "c * w[1]"]
FAULTY = ["w[2] * z", "w[3]", "w[4] * z", "w[5] * z", "T * z"]
FAULTY += ["x[9]", "v", "x", 'y["A", 1]', "R0", "z z", "(z", "z $", "1e999", "z\n+ z"]


def side(source):
    def term():
        entry = source.choice(source.choices([PLAIN, OTHER, FAULTY], [60, 3, 1])[0])
        number = source.choice(["2", "0", "0.25", "1e2", "15E-1"])
        return source.choice([entry, f"{number} * {entry}", f"{number}*{entry}", number])

    gaps = [" + ", " - ", "-", "\n    + ", " # - 7 * z\n\n# z\n  - "]
    signs = [source.choice(gaps) for _ in range(source.randint(0, 4))]
    return source.choice(["", "-", "+ ", "- "]) + term() + "".join(sign + term() for sign in signs)


def deck(source):
    lines = [f"{source.choice(['minimize', 'maximize'])} goal: {side(source)}"]
    for n in range(4):
        low, right = (
            source.choice(["", "", "", "-3 <= ", "-c <= ", "z <= ", "99 >= "]),
            source.choice(["99", "-2.5", "c", side(source)]),
        )
        relation = source.choice(["<=", ">=", "=", "==", *low.split()[1:] * 20])
        lines.append(f"row R{n}: {low}z + {side(source)} {relation} {right}")
        lines.append(source.choices(["", "# note", "  + z", "preset z = 1"], [20, 20, 2, 1])[0])
    return HEAD + "\n".join(lines)


def outcome(path):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            model = mpsgen.compile(path)
        except mpsgen.MpsgenError as error:
            return error.message.split(", on line")[0], error.place
    places = [family.place for family in model.rows.families]
    said = [str(each.message) for each in heard]
    return rows_of(model), model.cost.tolist(), model.constant, model.maximize, places, said


@pytest.mark.parametrize("seed", range(150))
def test_both_routes_agree(seed, deck_file, monkeypatch):
    path = deck_file(deck(random.Random(seed)))
    expected = outcome(path)
    monkeypatch.setattr(written_out, "LEAST_TEXT", 0)
    assert outcome(path) == expected


def test_the_short_cut_takes_plain_statements(monkeypatch):
    monkeypatch.setattr(written_out, "LEAST_TEXT", 0)
    text = 'row A: 2*x[1]\n  - y["a", 2] <= 3 # note\nrow B: x[k] <= 1\nminimize c: z + 1\n'
    text += "row D: -1 <= c[1] * z # note\n  + z <= 4\n"
    found = written_out.find(Source(text, "m.deck", DECK), lambda start, end: None)
    assert [statement.name.text for _, _, statement in found] == ["A", "c", "D"]
