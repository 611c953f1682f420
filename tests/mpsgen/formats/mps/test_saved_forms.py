"""However a file is saved, sent or cut into blocks, it gives the same model."""

import bz2
import gzip
import io
import lzma
import re
import sys
import threading

import pytest

import mpsgen
from mpsgen import MpsgenError
from mpsgen.formats.mps.reader import blocks as source
from mpsgen.formats.reading import read_noting
from tests.mpsgen.formats.mps.support import DIALECTS, SAMPLES, contents, names
from tests.support import EXAMPLES

EVERY = (SAMPLES / "every_section.mps").read_bytes()
KEYWORDS = rb"(?m)^[A-Z]+|^ [A-Z]\w? |'\w+'|MAX"
FORMS = {
    "crlf": lambda data: data.replace(b"\n", b"\r\n"),
    "cr": lambda data: data.replace(b"\n", b"\r"),
    "bom": lambda data: b"\xef\xbb\xbf" + data,
    "utf-16": lambda data: data.decode().replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be, unmarked": lambda data: data.decode().encode("utf-16-be"),
    "utf-32": lambda data: data.decode().encode("utf-32"),
    "latin-1 comment": lambda data: "* Größe\n".encode("latin-1") + data,
    "tabs": lambda data: re.sub(rb" +", b"\t", data),
    "single blanks": lambda data: re.sub(rb" +", b" ", data),
    "no-break spaces": lambda data: data.replace(b" ", "\u00a0".encode()),
    "no indent": lambda data: re.sub(rb"(?m)^ +", b"", data),
    "padded": lambda data: b"".join(line.ljust(80) + b"\n" for line in data.splitlines()),
    "blank lines": lambda data: b"\n" + data.replace(b"\n", b"\n \n\n"),
    "comments": lambda data: data.replace(b"\n", b"\n* $ 'MARKER' 'INTORG'\n"),
    "lower case": lambda data: re.sub(KEYWORDS, lambda found: found[0].lower(), data),
    "Xpress's keyword": lambda data: data.replace(b"LAZYCONS", b"DELAYEDROWS"),
    "no final newline": bytes.rstrip,
    "dos end mark": lambda data: data.rstrip() + b"\x1a",
    "zeros after the end": lambda data: data + bytes(100),
    "sequence numbers": lambda data: b"".join(
        b"%-72s%08d\n" % (line, number) for number, line in enumerate(data.splitlines())
    ),
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("block_bytes", [61, 1 << 20])
def test_saved_forms(form, block_bytes, parse, monkeypatch):
    expected = contents(parse(EVERY)[0])
    monkeypatch.setattr(source, "BLOCK_BYTES", block_bytes)
    assert contents(parse(FORMS[form](EVERY))[0]) == expected


def test_standard_input(parse, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(EVERY))))
    model, quirks = read_noting("-")
    assert contents(model) == contents(parse(EVERY)[0])
    assert str(quirks[0].place) == "<stdin>:4:5"


@pytest.mark.parametrize(
    ("encoding", "row", "column"),
    [
        ("latin-1", "Größe", "café 1"),
        ("cp932", "需要", "発電 表"),
        ("utf-8", "Größe", "é 1"),
    ],
)
def test_foreign_names_in_fixed_columns(encoding, row, column, parse):
    fields = row.encode(encoding), column.encode(encoding)
    text = b"NAME          %s\nROWS\n N  COST\n L  %s\nCOLUMNS\n" % (fields[0], fields[0])
    model, _ = parse(text + b"    %-8s  %-8s  1\nRHS\nENDATA\n" % fields[::-1])
    assert (model.name, names(model.rows), names(model.columns)) == (row, [row], [column])


@pytest.mark.parametrize("block_bytes", [1, 100])
def test_block_ends_change_nothing(block_bytes, monkeypatch):
    def outcome(path):
        model, quirks = read_noting(path, lenient=True)
        return contents(model), {(q.kind, q.place.line, q.occurrences) for q in quirks}

    paths = [*DIALECTS.glob("*.mps"), *SAMPLES.glob("*.mps")]
    expected = {path.name: outcome(path) for path in paths}
    monkeypatch.setattr(source, "BLOCK_BYTES", block_bytes)
    assert {path.name: outcome(path) for path in paths} == expected


def test_a_late_error_in_a_large_file_still_shows_its_line(parse, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 500)
    monkeypatch.setattr(source, "_REMEMBERED_BYTES", 1000)
    rows = b"".join(b" L  R%d\n" % number for number in range(1000))
    with pytest.raises(MpsgenError, match="first declared on line 9") as caught:
        parse(gzip.compress(b"ROWS\n" + rows + b" G  R7\nCOLUMNS\nENDATA\n"))
    assert caught.value.place[1:] == (1002, 5, " G  R7")


@pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize("layout", ["fixed", "free"])
@pytest.mark.parametrize("deck", EXAMPLES, ids=lambda path: path.stem)
def test_our_own_files_have_no_quirk(deck, layout, tmp_path):
    model = mpsgen.compile(deck)
    mpsgen.write(model, tmp_path / "own.mps", format=layout)
    cases = [quirk.kind for quirk in read_noting(tmp_path / "own.mps")[1]]
    assert cases == ["bound_sc"] * bool(model.semicontinuous.any())


def test_reading_ahead_stops_with_the_parser_and_passes_errors_on(parse, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 50)
    threads = threading.active_count()
    with pytest.raises(MpsgenError, match="not a number"):
        parse(EVERY.replace(b"0.25", b"0.2x"))
    with pytest.raises(MpsgenError, match="cut short"):
        parse(gzip.compress(EVERY + b"\n" * 50_000)[:-4])
    assert threading.active_count() == threads
