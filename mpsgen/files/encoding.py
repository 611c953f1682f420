"""Bytes to text: the one place that works out a file's encoding and line ends."""

import codecs
import re
from contextlib import suppress
from functools import cache

from mpsgen.errors import MpsgenError, Place, warn

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE_BYTES = 1 << 16
_REMEDY = 'save it as UTF-8; a `table` can also name its encoding: from "file" encoding "cp1250"'

# What each legacy encoding makes of text in another: stray symbols and long runs of accents in
# Windows-1252; in Shift-JIS, lone half-width kana, and lone kanji in the middle of Latin words.
_ODD_IN_WESTERN = (
    r"[\x80-\x9f‚ƒ†‡ˆ‰‹›˜¤¦¨¬¯¸¶]|[^\x00-\x7f\xa0]{3}|[ÃÂ][^\x00-\x7f]|[“”‘’•–—™Œœ][^\x00-\x7f]"
    r"|(?<![^\s,;\"|])[’”•–—™ŒœŠšŽžŸ][@-~](?![A-Za-z])"
)
_ODD_IN_JAPANESE = (
    r"[\x80\ue000-\uf8ff]|(?<![^\x00-\x7f])[\uff61-\uff9f](?![^\x00-\x7f])"
    r"|(?<=[A-Za-z])[\uff61-\uff9f]|[\uff61-\uff9f](?=[A-Za-z])"
    r"|(?<=[a-z])[^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f](?=[a-z])"
    r"|(?<=[A-Z])[^\x00-\x7f](?=[A-Z])"
)
_FOREIGN = r"[^\x00-\x7f]"
_STRAY = r"[\udc80-\udcff]"  # a byte that is not UTF-8, as `surrogateescape` keeps it
_FIRST_RARE_KANJI = b"\x98\x9f"  # where level 2 of JIS X 0208 begins


def decode(data: bytes, file: str, encoding: str | None = None) -> str:
    """The text of a file, without its byte-order mark. Line ends are left as they are.

    A byte-order mark outranks `encoding`. With neither, the text is UTF-16 or UTF-32 if its zero
    bytes say so, UTF-8 if it can be, and else the likelier of Shift-JIS and Windows-1252.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding := marked or encoding or wide_encoding(data):
        return _strictly(data, encoding, file).lstrip("\ufeff" if marked else "")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return _legacy_text(data, file)


def as_utf8(data: bytes, file: str, encoding: str | None = None) -> bytes:
    """`decode`, as UTF-8. An ASCII file is not copied."""
    if encoding is None and data.isascii() and wide_encoding(data) is None:
        return data
    return decode(data, file, encoding).encode(errors="replace")


def plain_text(data: bytes, file: str, encoding: str | None = None) -> bytes:
    """A whole file as UTF-8 with LF line ends, and without the end-of-file mark of DOS."""
    return with_lf(as_utf8(data, file, encoding)).rstrip(b"\x1a")


def with_lf(data: bytes) -> bytes:
    """LF for CR LF, for a lone CR, and for the CR CR LF of Python's csv module on Windows."""
    for ending in (b"\r\n", b"\r\n", b"\r"):
        if b"\r" in data:
            data = data.replace(ending, b"\n")
    return data


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by where the zero bytes of its ASCII fall."""
    for mark, name in _MARKS[1:]:
        if data.startswith(mark):
            return name
    sample = data[:4096]
    if 0 not in sample:
        return None
    zeros = [sample[lane::4].count(0) * 4 / len(sample) for lane in range(4)]
    if min(zeros[2:]) > 0.9 and zeros[0] < 0.5:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9 and zeros[3] < 0.5:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > max(0.2, 3 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _strictly(data: bytes, encoding: str, file: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        # What Windows calls Shift-JIS has characters, such as ① and ㈱, that the standard lacks.
        name = "cp932" if name == "shift_jis" else name
        return data.decode(name)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(name, "ignore")
        raise MpsgenError(
            f"this line is not valid {encoding}",
            Place(file, with_lf(before.encode(errors="replace")).count(b"\n") + 1),
            f"if the file is whole, {_REMEDY}",
        ) from None
    except (LookupError, ValueError):
        raise MpsgenError(
            f'"{encoding}" is not a known text encoding',
            Place(file),
            'use a name such as "utf-8", "utf-16", "windows-1252" or "shift-jis"',
        ) from None


def _legacy_text(data: bytes, file: str) -> str:
    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    sample = data[max(0, start - 1) : start + _SAMPLE_BYTES]
    text, name, is_sure = _likeliest(data, sample)
    if not is_sure:
        line = data.count(b"\n", 0, start)
        shown = text.split("\n", line + 1)[line].rstrip("\r")
        warn(
            f"the file is not valid UTF-8, and reading it as {name} is only a guess",
            Place(file, line + 1, text=shown),
            f"if this line looks wrong, {_REMEDY}",
        )
    return text


def _likeliest(data: bytes, sample: bytes) -> tuple[str, str, bool]:
    """The text, what it was read as, and whether it looks as text in that encoding should."""
    mixed = sample.decode(errors="surrogateescape")
    if _count(_FOREIGN, mixed) > 3 * _count(_STRAY, mixed):
        text = re.sub(_STRAY, _stray_as_western, data.decode(errors="surrogateescape"))
        return text, "UTF-8 mixed with Windows-1252", False
    western = _western(sample)
    oddities = _count(_ODD_IN_WESTERN, western)
    japanese = sample.decode("cp932", "ignore")
    rival = _japanese_oddities(japanese)
    is_sure = oddities * 5 <= _count(_FOREIGN, western)
    if rival <= oddities:
        with suppress(UnicodeDecodeError):
            text = data.decode("cp932")
            if rival < oddities:
                # Chinese and Korean code pages come out as half-width kana.
                doubts = 5 * rival + 2 * _count(r"[\uff61-\uff9f]", japanese)
                return text, "Shift-JIS", doubts <= _count(_FOREIGN, japanese)
            is_sure = False
    return _western(data), "Windows-1252", is_sure


def _count(pattern: str, text: str) -> int:
    return len(re.findall(pattern, text))


@cache
def _western_page() -> str:
    """The five bytes that Windows-1252 leaves undefined pass through, as they do in Windows."""
    return "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))


def _western(data: bytes) -> str:
    return codecs.charmap_decode(data, "strict", _western_page())[0]


def _stray_as_western(stray: re.Match[str]) -> str:
    return _western(stray[0].encode(errors="surrogateescape"))


def _japanese_oddities(text: str) -> int:
    kanji = re.findall(r"[\u4e00-\u9fff]", text)
    rare = sum(character.encode("cp932") >= _FIRST_RARE_KANJI for character in kanji)
    return rare + _count(_ODD_IN_JAPANESE, text)
