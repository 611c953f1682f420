import bz2
import gzip
import io
import lzma
import random
import sys

import pytest

from mpsgen import Limits, MpsgenError
from mpsgen.files import input as input_module
from mpsgen.files.input import opened, read_bytes

PACKERS = {"plain": bytes, "gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}
COMPRESSORS = ["gzip", "bzip2", "xz"]
DATA = random.Random(0).randbytes(30_000).hex().encode()


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("kind", PACKERS)
@pytest.mark.parametrize("data", [b"", b"BZh", DATA], ids=len)
def test_content_decides_the_compression(kind, data, saved, monkeypatch):
    packed = PACKERS[kind](data)
    assert read_bytes(saved(packed)) == data
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    with opened("-") as stream:
        assert stream.read(5) + stream.read() == data
    assert not sys.stdin.closed


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_joined_archives_are_read_to_the_end(kind, saved):
    assert read_bytes(saved(PACKERS[kind](b"one") + PACKERS[kind](b"two"))) == b"onetwo"


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_damaged_archives(kind, saved):
    packed = PACKERS[kind](DATA)
    with pytest.raises(MpsgenError, match=f"the {kind} file is cut short"):
        read_bytes(saved(packed[:-20]))
    with pytest.raises(MpsgenError, match=f"the {kind} file is damaged"):
        read_bytes(saved(packed[:999] + bytes(50) + packed[1049:]))


@pytest.mark.parametrize("kind", PACKERS)
def test_the_limit_is_exact_and_names_its_flag(kind, saved):
    path = saved(PACKERS[kind](DATA))
    assert read_bytes(path, Limits(bytes=60_000)) == DATA
    with pytest.raises(MpsgenError, match=r"(?s)limit of 59,999 bytes.*--max-bytes"):
        read_bytes(path, Limits(bytes=59_999))


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_a_bomb_is_refused_unless_the_limit_is_set(kind, saved, monkeypatch):
    monkeypatch.setattr(input_module, "_ANY_RATIO_BYTES", 10_000)
    assert read_bytes(saved(PACKERS[kind](DATA))) == DATA
    path = saved(PACKERS[kind](bytes(2_000_000)))
    with pytest.raises(MpsgenError, match=r"(?s)compression bomb.*--max-bytes"):
        read_bytes(path)
    assert len(read_bytes(path, Limits(bytes=10**11))) == 2_000_000


def test_only_so_much_of_unknown_size_is_held(saved, monkeypatch):
    monkeypatch.setattr(input_module, "_HELD_BYTES", 2**20)
    assert read_bytes(saved(DATA * 40)) == DATA * 40
    path = saved(gzip.compress(DATA * 40, 1))
    with pytest.raises(MpsgenError, match=r"(?s)more than 1 MiB.*--max-bytes"):
        read_bytes(path)
    assert read_bytes(path, Limits(bytes=10**7)) == DATA * 40


@pytest.mark.parametrize("name", ["absent.mps", ".", "a\0b"])
def test_what_cannot_be_opened(name, tmp_path):
    with pytest.raises(MpsgenError, match="cannot read the file") as caught:
        read_bytes(tmp_path / name)
    assert caught.value.file == str(tmp_path / name)
