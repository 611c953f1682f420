"""A faulty LP file gives an error with its place: never a traceback, and never part of a model."""

import random
import warnings

import numpy as np
import pytest

import mpsgen
from mpsgen import MpsgenError
from tests.mpsgen.formats.support import read
from tests.support import ROOT

SAMPLES = sorted((ROOT / "tests/data").glob("lp*/*.lp"))


@pytest.mark.parametrize(
    ("text", "message"),
    [  # § stands before the fault, and | for a line end
        ("§st|c: x >= 1|end", "begins with Minimize or Maximize"),
        ("§", "begins with Minimize or Maximize"),
        ("§max: 3x;|c: x <= 1;", "lp_solve's own"),
        ("min|x|st|c: x >= 1§", "no End"),
        ("min|o: x|§c: x >= 1|end", 'did not expect "c" in the objective'),
        ("min|x §y|end", 'expected + or - before "y"'),
        ("min|x §+||st|end", "nothing follows this sign"),
        ("min|x|st|c: x +|§d: y >= 1|end", "a sign cannot stand before"),
        ("min|§1e999 x|end", "too large"),
        ("min|2§,5 x|end", "cannot read"),
        ("min|x§/2|end", "only a bracket can be divided"),
        ("min|x §* y|end", "no square, or product"),
        ("min|[ x §^ 3 ] / 2|end", "no square, or product"),
        ("min|[ x ^ 2 + §y ] / 2|end", "only squares and products"),
        ("min|§[ x ^ 2|st|end", "not closed"),
        ("min|x §]|end", "no partner"),
        ("min|§\u2212x|end", "not a sign"),
        ("min|" + "x + " * 20 + "x§\0|end", "NUL"),
        ("min|§" + "x" * 2000 + "|end", "too long"),
        ("min|x|st|§c: x + y|d: x >= 1|end", "has no end"),
        ("min|x|st|c: x >= 1|§d: x + y|end", "has no end"),
        ("min|x|st|c: x >= §y|end", 'expected a number, not "y"'),
        ("min|x|st|c: x >= 2 §y|d: y >= 1|end", "after the right-hand side"),
        ("min|x|st|c: x >= 2 + §y >= 1|end", "after the right-hand side"),
        ("min|x|st|c: x §>=|end", "a number must follow"),
        ("min|x|st|c: x >= 1§;|end", "cannot read"),
        ("min|x|st|c: 1 §<= x >= 3|end", "a range is written"),
        ("min|x|st|c: x §>= inf|end", "infinite limit"),
        ("min|x|st|c: b = 2 §-> x >= 1|end", "an indicator is written"),
        ("min|x|st|c: x + b = 1 §-> x >= 1|end", "an indicator is written"),
        ("min|x|st|c: §b = 1 -> x >= 1|end", '"b" is not binary'),
        ("min|x|st|§c: 1e308 x + 1e308 x >= 1|end", "too large"),
        ("min|x|bounds|§x|end", "did not expect"),
        ("min|x|bounds|§2 x <= 4|end", "did not expect"),
        ("min|x|bounds|- §x <= 4|end", "did not expect"),
        ("min|x|bounds|1 <= §x >= 4|end", "do not agree"),
        ("min|x|bounds|§x >= inf|end", "infinite bound"),
        ("min|x|generals|x §3|end", "expected a column's name"),
        ("min|x|sos|s: §S3:: x:1|end", "did not expect"),
        ("min|x|sos|s: S1:: x:1 §x:2|end", "in this set twice"),
        ("min|x|st|§General Constraints|g: r = MAX ( x , y )|end", "General Constraints"),
        ("§Minimize multi-objectives|o: Priority=1|x|end", "multi-objectives"),
    ],
)
def test_each_fault_is_shown_in_its_place(tmp_path, text, message):
    (tmp_path / "m.lp").write_text(text.replace("§", "").replace("|", "\n"), "utf-8")
    with pytest.raises(MpsgenError) as refusal:
        mpsgen.read(tmp_path / "m.lp")
    before = text.partition("§")[0].split("|")
    assert message in refusal.value.message
    assert (refusal.value.line, refusal.value.column) == (len(before), len(before[-1]) + 1)


def test_a_file_cut_anywhere_is_refused(tmp_path):
    data = (ROOT / "tests/data/lp/gurobi_ind.lp").read_bytes().rstrip()
    for size in range(len(data)):
        (tmp_path / "m.lp").write_bytes(data[:size])
        with pytest.raises(MpsgenError):
            read(tmp_path / "m.lp")


PATCHES = [bytes([byte]) for byte in b"+-<>=:[]()^*/\\ \n0e.x~\xff"] + [
    b"", b" -> ", b"::", b" inf ", b"1e308", b" free ",
    b"\nend\n", b"\nst\n", b"\nsos\n", b" S1 ", b" <= 1\n", b"~hi",
]  # fmt: skip


@pytest.mark.parametrize("rounds", [12, pytest.param(600, marks=pytest.mark.slow)])
def test_damage_gives_a_sound_model_or_a_placed_error(tmp_path, rounds):
    chance, path = random.Random(rounds), tmp_path / "m.lp"
    for sample in SAMPLES * rounds:
        data = bytearray(sample.read_bytes())
        for _ in range(chance.choice([1, 1, 2, 6])):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.choice([0, 1, 1, 4, 20])] = chance.choice(PATCHES)
        path.write_bytes(data)
        with warnings.catch_warnings(action="error"):
            try:
                model = read(path)
            except MpsgenError as error:
                assert error.line, bytes(data)
                continue
        assert np.isfinite(np.concatenate([model.cost, model.coefficients])).all()
        assert not np.isnan([*model.row_lower, *model.row_upper, *model.column_lower]).any()
        assert model.starts[-1] == len(model.row_indices) == len(model.coefficients)
        assert model.row_indices.max(initial=-1) < len(model.rows) == len(set(model.rows.given))
