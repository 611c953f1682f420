"""A damaged file gets an error with its place, and never a model."""

import gzip
import subprocess
import sys

import pytest

from mpsgen import Limits, MpsgenError
from mpsgen.formats.mps.reader import blocks as source
from mpsgen.formats.mps.reader import text_checks as form
from tests.mpsgen.formats.mps.support import DIALECTS, SAMPLES

BASE = (DIALECTS / "base_fixed.mps").read_bytes()
X = b"    X         COST                -1   LIM                  1\n"
UP = b" UP BND1      Y                    4\n"

# In base_fixed.mps: what is replaced, by what, the error's line and column, and some of its words.
FAULTS = [
    (b"-2", b"2x", 7, 35, '"2x" is not a number'),
    (b" -2", b"2,5", 7, 34, "with a decimal point"),
    (b" -2", b"nan", 7, 34, "not a number"),
    (b" -2", b"Inf", 7, 34, "only a bound"),
    (b"   -2", b"1e999", 7, 32, "is infinite"),
    (b" -2", b"- 2", 7, 61, "has 6 words"),
    (b"-2", b"\x002", 7, 35, "the byte 0x00"),
    (b"-2   LIM", b"-2   LIN", 7, 40, 'did you mean "LIM"'),
    (X, X[:43] + b"\n", 6, 44, "columns 2-3, 5-12"),
    (X, b" " * 5 + X[5:], 6, 15, "name is missing"),
    (X, X[4:], 6, 1, "a record begins with a blank"),
    (X, b" M 'MARKER' 'SOSORG'\n", 6, 13, "'SOSORG' is not supported"),
    (X, b" M 'MARKER' 'INTORG'" + X, 6, 13, "more than a marker"),
    (X, X[:-1] + b" M 'MARKER' 'INTORG'\n", 6, 74, "more than a marker"),
    (X, b" " + b"x" * 2000 + b" LIM 1\n", 6, 2, "longer than 1024"),
    (b" L  LIM", b" L  LIM\n G  LIM", 5, 5, "declared twice"),
    (b" L  LIM", b" Q  LIM", 4, 2, "not a type of row"),
    (b" L  LIM", b" L", 4, 4, "a type and a row name"),
    (b" L  LIM", b" L  LIM\nLAZYCONS\n N  Z", 6, 2, "cannot hold an N row"),
    (b"   10", b"", 9, 19, "has 2 words"),
    (b"   10", b"-1e30", 9, 32, "stands for infinity"),
    (b"10\n", b"1e30\nRANGES\n R LIM 1\n", 4, 5, "a range and an infinite"),
    (b"BOUNDS", b"RANGES\n R LIM 1 LIM 2\nBOUNDS", 11, 10, "a second range"),
    (UP, b" XX" + UP[3:], 11, 2, "not a type of bound"),
    (UP, UP[:15] + b"\n", 11, 17, "has no value"),
    (UP, b" LO BND1 Y 1e30\n", 11, 12, "stands for infinity"),
    (UP, b" FR BND1 Y Z\n", 11, 12, "not a number"),
    (b"BOUNDS", b"BOUND", 10, 1, 'did you mean "BOUNDS"'),
    (b"BOUNDS", b"PWLOBJ", 10, 1, "PWLOBJ is not supported"),
    (b"BOUNDS", b"RHS", 10, 1, "a second RHS"),
    (b"BOUNDS\n", b"BOUNDS", 10, 8, "unexpected text after BOUNDS"),
    (b"ROWS\n", b"", 2, 2, "in no section"),
    (b"ROWS", b" ROWS", 2, 2, "must begin in column 1"),
    (b"ROWS", b"COLUMNS", 2, 1, "no ROWS section"),
    (b"ROWS", b"OBJSENSE\nROWS", 2, 1, "OBJSENSE is empty"),
    (b"ROWS", b"OBJSENSE UP\nROWS", 2, 10, "not a sense"),
    (b"ROWS", b"OBJSENSE MAX\n MIN\nROWS", 3, 2, "a second value"),
    (b"ROWS", b"OBJNAME LIM\nROWS", 2, 9, "not an N row"),
    (b"ENDATA", b"USERCUTS\nENDATA", 12, 1, "must come before COLUMNS"),
    (b"ENDATA", b"SOS\n X 1\nENDATA", 13, 2, "before any set"),
    (b"ENDATA", b"SOS\n S1 A\n Z 1\nENDATA", 14, 2, 'no column "Z"'),
    (b"ENDATA", b"SOS\n S1 A\n B X 1\nENDATA", 14, 2, 'no set "B"'),
    (b"ENDATA", b"SOS\n S1 A\n X 1\n X 2\nENDATA", 15, 2, "in this set twice"),
    (b"ENDATA", b"SOS\n S1 A\n X\nENDATA", 14, 4, "a column and its weight"),
    (b"ENDATA", b"QUADOBJ\n X Y 1\n Y X 1\nENDATA", 14, 4, "one triangle"),
    (b"ENDATA", b"QUADOBJ\n Z Y 1\nENDATA", 13, 2, 'no column "Z"'),
    (b"ENDATA", b"QUADOBJ\nQMATRIX\nENDATA", 13, 1, "a second quadratic section"),
    (b"ENDATA", b"QCMATRIX NONE\nENDATA", 12, 10, "not declared"),
    (b"ENDATA", b"INDICATORS\n IF LIM X 1\nENDATA", 13, 9, "not binary"),
    (b"ENDATA", b"INDICATORS\n IF LIM X 2\nENDATA", 13, 11, "0 or 1"),
    (b"ENDATA", b"INDICATORS\n IF COST X 1\nENDATA", 13, 5, "is an N row"),
    (BASE, b"Subject To\n c: x >= 1\nEnd\n", 1, 1, "not the start of an MPS file"),
    (BASE, b"PK\x03\x04\x14\x00\x00\x00\x08\x00", 1, 3, "only gzip, bzip2 and xz"),
    (BASE, b"* nothing\n", None, None, "holds no model"),
    (BASE, b"", None, None, "holds no model"),
]


@pytest.mark.parametrize(
    ("old", "new", "line", "column", "words"), FAULTS, ids=lambda v: str(v)[:20]
)
def test_faults(old, new, line, column, words, parse):
    assert old in BASE
    with pytest.raises(MpsgenError, match=words) as caught:
        parse(BASE.replace(old, new, 1))
    assert (caught.value.line, caught.value.column) == (line, column)


def test_a_fixed_record_is_shown_with_a_caret_and_the_fields(parse):
    with pytest.raises(MpsgenError) as caught:
        parse(BASE.replace(b"    Y         COST ", b"    Y        COST  "), format="fixed")
    assert str(caught.value).splitlines()[1:4] == [
        "      Y        COST                 -2   LIM                  1",
        "               ^",
        "   11 22222222  33333333  444444444444   55555555  666666666666",
    ]


def test_free_format_takes_no_blank_in_a_name(parse):
    with pytest.raises(MpsgenError, match="only in fixed format"):
        parse((DIALECTS / "name_spaces.mps").read_bytes(), format="free")
    with pytest.raises(MpsgenError, match='use "fixed", "free" or "lp"'):
        parse(BASE, format="gams")


def test_a_file_cut_anywhere_is_refused(parse):
    whole = (SAMPLES / "every_section.mps").read_bytes().rstrip()
    for size in range(0, len(whole), 7):
        with pytest.raises(MpsgenError):
            parse(whole[:size])


def test_a_checksum_after_endata_is_still_checked(parse):
    packed = bytearray(gzip.compress(BASE + b"\n" * 2_000_000))
    packed[-6] ^= 1
    with pytest.raises(MpsgenError, match="gzip file is damaged"):
        parse(bytes(packed))


@pytest.mark.parametrize("filler", [b"\n", b"* comment\n"])
def test_endless_filler_is_refused_unless_the_limit_is_set(filler, parse, monkeypatch):
    monkeypatch.setattr(form, "_LONGEST_SILENCE", 100_000)
    monkeypatch.setattr(source, "BLOCK_BYTES", 20_000)
    data = BASE.replace(b"RHS\n", filler * (200_000 // len(filler)) + b"RHS\n")
    with pytest.raises(MpsgenError, match=r"(?s)no part of a model.*--max-bytes"):
        parse(data)
    assert len(parse(data, limits=Limits(bytes=10**9))[0].columns) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@pytest.mark.parametrize(
    "filler",
    [
        b" ",
        b"\0",
        b"* comment\n",
        *(pytest.param(text, marks=pytest.mark.slow) for text in (b"\n", b"x", b"*\n", b" L R\n")),
    ],
)
def test_a_bomb_is_refused_within_two_gibibytes(filler, tmp_path):
    member = gzip.compress(filler * (2**24 // len(filler)))
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"NAME\nROWS\n") + member * 512)
    program = (
        "import resource, mpsgen; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31));"
        "mpsgen.read('bomb.gz')"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert b"mpsgen.errors.MpsgenError: bomb.gz" in done.stderr


@pytest.mark.parametrize("between", ["", " y a 7\n", "* a long comment\n" * 70_000], ids=len)
def test_a_repeated_cell_keeps_its_first_nonzero_value(parse, between):
    # SCIP writes such zeros for a column in a quadratic row.
    columns = f" x a 0 a 0\n x b 2\n{between} x a 3 b 5\n x a 4\n"
    text = f"NAME T FREE\nROWS\n N o\n L a\n L b\nCOLUMNS\n{columns}RHS\nENDATA\n"
    with pytest.raises(MpsgenError, match="second entry"):
        parse(text)
    model, _ = parse(text, lenient=True)
    x = slice(*model.starts[:2])
    assert dict(zip(model.row_indices[x], model.coefficients[x], strict=True)) == {0: 3, 1: 2}
    assert model.starts[1] == 2


def test_an_indented_section_name_is_no_column(parse):
    with pytest.raises(MpsgenError, match="RHS must begin in column 1") as caught:
        parse("NAME T\nROWS\n N o\n G r\nCOLUMNS\n x o 1 r 1\n RHS\n rhs r 4\nENDATA\n")
    assert caught.value.line == 7
