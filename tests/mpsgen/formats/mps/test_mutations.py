"""Whatever is done to a valid file, reading gives a sound model or the one error type."""

import random
import warnings

import numpy as np
import pytest

import mpsgen
from mpsgen.formats.mps.reader import blocks as source
from tests.mpsgen.formats.mps.support import DIALECTS, SAMPLES, cells, names

SEEDS = [path.read_bytes() for path in sorted(DIALECTS.glob("*.mps"))]
SEEDS += 40 * [path.read_bytes() for path in sorted(SAMPLES.glob("*.mps"))]
SEEDS += 10 * [b"*> mpsgen 1\n*> negated\n*> constant Y\n*> rows LIM\n" + SEEDS[0]]
WORDS = sorted({word for seed in SEEDS for word in seed.split()})
ODDITIES = [
    *b"$ * ' : 1e30 -1e30 1e999 1e308 1e-320 inf -inf nan 0 -0 1D5 S1 S2 SOS IF QSECTION".split(),
    *(b"", b" ", b"\t", b"\n", b"\r", b"\0", b"\x1a", b"\xff", b"\x83\x5c", b"\xc3\xa9", b" " * 72),
]


def mutated(rng):
    data = rng.choice(SEEDS)
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        lines = data.splitlines(keepends=True) or [b""]
        at, line = rng.randrange(len(data) + 1), rng.randrange(len(lines))
        word, other = rng.choice(lines[line].split() or [b" "]), rng.choice([WORDS, ODDITIES])
        match rng.randrange(9):
            case 0:
                lines = [data[:at], rng.randbytes(1), data[at + 1 :]]
            case 1:
                lines = [data[:at], data[at + rng.choice([1, 1, 5, 60, 9999]) :]]
            case 2:
                lines = [data[:at], rng.choice(other), data[at:]]
            case 3:
                del lines[line]
            case 4:
                lines.insert(line, rng.choice(lines))
            case 5:
                lines.insert(line, rng.choice(rng.choice(SEEDS).splitlines(keepends=True)))
            case 6:
                lines[line] = lines[line].replace(word, rng.choice(other).ljust(len(word)), 1)
            case 7:
                lines = [data.replace(word, rng.choice(other))]
            case 8:
                lines = [text.lstrip(b" ") for text in lines[:line]] + lines[line:]
        data = b"".join(lines)
    return data


def assert_sound(model):
    for axis, lower, upper in [
        (model.rows, model.row_lower, model.row_upper),
        (model.columns, model.column_lower, model.column_upper),
    ]:
        assert len(axis) == len(set(names(axis)) - {""}) == len(lower) == len(upper)
        assert (lower < np.inf).all() and (upper > -np.inf).all()
    assert len(cells(model)) == len(model.coefficients) == model.starts[-1]
    assert (model.row_indices >= 0).all() and model.coefficients.all()
    assert np.isfinite([*model.cost, *model.coefficients, model.constant]).all()


def read_mutant(seed, path, monkeypatch):
    """True for a model, False for an error."""
    rng = random.Random(seed)
    path.write_bytes(mutated(rng))
    monkeypatch.setattr(source, "BLOCK_BYTES", rng.choice([150, 1 << 20, 1 << 20]))
    layout, lenient = rng.choice([None, None, None, "fixed", "free"]), rng.random() < 0.5
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", mpsgen.MpsgenWarning)
        try:
            assert_sound(mpsgen.read(path, format=layout, lenient=lenient))
        except mpsgen.MpsgenError as error:
            assert str(error).startswith(str(path))
            return False
    return True


@pytest.mark.parametrize("count", [1500, pytest.param(30_000, marks=pytest.mark.slow)])
def test_mutants(count, tmp_path, monkeypatch):
    models = sum(read_mutant(seed, tmp_path / "mutant.mps", monkeypatch) for seed in range(count))
    assert count / 10 < models < count * 9 / 10
