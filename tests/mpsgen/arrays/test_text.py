"""Bulk text, against Python's own `split`, `float` and `dict`."""

import random
import re
from decimal import Decimal

import numpy as np
import pytest

from mpsgen.arrays import name_index
from mpsgen.arrays.name_index import (
    NameIndex,
    factorize_names,
    factorize_spans,
    repeats,
    run_starts,
)
from mpsgen.arrays.text import Text
from mpsgen.arrays.text_numbers import floats_of, parse_floats

NUMBER = re.compile(rb"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def spans(words, separator=b""):
    """With no separator, a parser that strays outside its span meets the neighbour's digits."""
    ends = np.cumsum([len(word) + len(separator) for word in words]) - len(separator)
    return Text(separator.join(words)), ends - [len(word) for word in words], ends


def assert_parsed_as_python_does(words):
    expected = [float(word) if NUMBER.fullmatch(word) else float("nan") for word in words]
    found = parse_floats(*spans(words)).tolist()
    assert [w for w, a, b in zip(words, found, expected, strict=True) if repr(a) != repr(b)] == []


@pytest.mark.parametrize("data", [b"", b" ", b"a", b" a\tbc\r\n\n d \n", b"x\n\ny"])
def test_tokens_and_lines(data):
    text = Text(data)
    assert text.names(*text.tokens()).tolist() == data.split()
    assert text.names(*text.lines()).tolist() == (
        data.removesuffix(b"\n").split(b"\n") * bool(data)
    )


@pytest.mark.parametrize("longest", [3, 8, 9, 64, 65, 300])
def test_names_of_any_length(longest):
    words = [bytes([65 + length % 26]) * length for length in range(longest + 1)]
    text, starts, ends = spans(words)
    assert text.names(starts, ends).tolist() == words


def test_evenly_spaced_spans_and_nearly_so():
    words = [b"%08d" % number for number in range(1000)]
    for odd in ([], [b"7", b"seven"], [b"short", b"longer"]):
        records = [word.ljust(8) for word in words[:500]] + [word.rjust(8) for word in odd] + words
        text = Text(b" ".join(records))
        assert text.names(*text.tokens()).tolist() == words[:500] + odd + words


@pytest.mark.parametrize("form", ["%r", "%.17g", "%.12g", "%.6f", "%.18e", "%.25e", "%+.3E", "%d"])
def test_numbers_round_exactly(form):
    rng = random.Random(form)
    values = [rng.gauss(0, 1) * 10.0 ** rng.randint(-25, 25) for _ in range(20_000)]
    values += [rng.gauss(0, 1) * 10.0 ** rng.randint(-320, 305) for _ in range(2000)]
    assert_parsed_as_python_does([(form % value).encode() for value in values])


def test_numbers_at_and_beside_a_tie():
    rng = random.Random(0)
    words = []
    for _ in range(5000):
        value = rng.uniform(1, 10) * 10.0 ** rng.randint(-5, 18)
        tie = (Decimal(value) + Decimal(np.nextafter(value, np.inf))) / 2
        words += [format(tie, form).encode() for form in (".18e", ".17e", ".0f")]
    assert_parsed_as_python_does(words)


def test_edge_cases_and_near_numbers():
    words = b"""0 -0 +0 . -. + - 1. .5 -.5e1 1e e5 1e+ 1e+-2 1e1.5 1.2.3 --1 1- 1_0 0x10 inf nan 1d5
        9007199254740993 18446744073709551616 9999999999999999999 4.9e-324 1.7976931348623157e308
        1e999 -1e-999 1e00000000005 1e22 1e23 1e-22 1e-23 0e999 1,5 \x001 1\x00 \xb2 1\xae5 :1 /1"""
    assert_parsed_as_python_does([*words.split(), b"", b" 1", b"1 ", b"1" * 400])
    assert_parsed_as_python_does([b"1"] * 300 + words.split() + [b""])


def test_random_junk_is_a_number_only_if_python_agrees():
    rng = random.Random(1)
    letters = b"0123456789000..+-eEx\xff"
    lengths = [rng.randint(0, rng.choice([2, 5, 28])) for _ in range(40_000)]
    assert_parsed_as_python_does([bytes(rng.choices(letters, k=length)) for length in lengths])


def test_floats_of_names():
    assert floats_of(np.array([b"1.5", b"-2e3"])).tolist() == [1.5, -2000]
    assert floats_of(np.array([], "S3")).tolist() == []


@pytest.mark.parametrize("longest", [5, 8, 20, 100])
def test_lookup_and_numbering_agree_with_a_dict(longest):
    rng = random.Random(longest)
    stem = b"n" * (longest - 4)
    words = [stem + b"%d" % rng.randrange(3000) for _ in range(4000)]
    numbers = {word: code for code, word in enumerate(dict.fromkeys(words))}
    firsts = {word: at for at, word in reversed(list(enumerate(words)))}
    for codes, positions in (factorize_names(np.array(words)), factorize_spans(*spans(words))):
        assert codes.tolist() == [numbers[word] for word in words]
        assert positions.tolist() == sorted(firsts.values())
    index = NameIndex(np.array(words))
    for queries in ([stem + b"%d" % n for n in range(3100)], [b"n"], [words[0].ljust(200, b"x")]):
        assert index.find(np.array(queries)).tolist() == [firsts.get(q, -1) for q in queries]
    assert len(repeats(np.array(words)))
    assert not len(repeats(np.array(list(numbers))))
    assert run_starts(np.array([words[0], words[0], stem])).tolist() == [True, False, True]


def test_a_longer_query_does_not_match_its_first_eight_bytes():
    assert NameIndex(np.array([b"12345678"])).find(np.array([b"123456789"])).tolist() == [-1]
    assert NameIndex(np.array([], "S20")).find(np.array([b"a"])).tolist() == [-1]


def test_clashing_hashes_never_confuse_names(monkeypatch):
    real = name_index._keys
    monkeypatch.setattr(name_index, "_keys", lambda words, seed: real(words, seed) * (seed > 0))
    names = np.array([b"long_name_1", b"long_name_2", b"long_name_1"])
    assert factorize_names(names)[0].tolist() == [0, 1, 0]
    assert not len(repeats(names[:2]))
    assert NameIndex(names[:1]).find(names).tolist() == [0, -1, 0]


def test_one_huge_span_does_not_widen_the_rest():
    words = [b"a", b"b"] * 100_000 + [b"z" * 1_000_000] * 2
    codes, firsts = factorize_spans(*spans(words))
    assert (codes[-3:].tolist(), firsts.tolist()) == ([1, 2, 2], [0, 1, 200_000])
