"""Finding rows and columns by a file's name, by `C4[3,1]`, or by a wildcard."""

import re
from collections.abc import Sequence

import numpy as np

from mpsgen.arrays import Bools, Ints, Names
from mpsgen.model import Family, Member, Subscript

_ENTRY = r"([^\[\]()]+?)\s*(?:[\[(](.*)[\])])?"
_MEMBER = r'\s*("[^"]*"|\'[^\']*\'|[^,]*?)\s*(?:,|$)'
_ANY_BYTE = rb"[^\n\0]"
_ANY_CHARACTER = rb"[^\n\0\x80-\xbf][\x80-\xbf]*+"


def has_wildcard(pattern: str) -> bool:
    return "*" in pattern or "?" in pattern


def _regex(pattern: str) -> re.Pattern[bytes]:
    """Only `*` and `?` are special, since brackets are common in names."""
    first, *pieces = (
        _ANY_CHARACTER.join(map(re.escape, piece.split(b"?")))
        for piece in pattern.encode(errors="surrogateescape").split(b"*")
    )
    # Each middle piece takes its first match and keeps it, so many stars cannot blow up the search.
    middle = b"".join(b"(?>%s*?%s)" % (_ANY_BYTE, piece) for piece in pieces[:-1])
    last = _ANY_BYTE + b"*" + pieces[-1] if pieces else b""
    return re.compile(b"(?m)^" + first + middle + last + rb"\0*\n")


def wildcard_matches(pattern: str, names: Names) -> Ints:
    lines = np.full((len(names), names.itemsize + 1), ord("\n"), np.uint8)
    lines[:, :-1] = np.ascontiguousarray(names).view(np.uint8).reshape(-1, names.itemsize)
    starts = map(re.Match.start, _regex(pattern).finditer(lines.tobytes()))
    return np.fromiter(starts, np.int64) // lines.shape[1]


def entry_matches(pattern: str, families: Sequence[Family]) -> Ints:
    """The positions named by `C4`, `C4[3,1]` or `C?[3,*]`. A lone `*` stands for all subscripts."""
    parts = re.fullmatch(_ENTRY, pattern)
    found: list[Ints] = [np.empty(0, np.int64)]
    if parts is None:
        return found[0]
    stem, inside = _regex(parts[1]), parts[2]
    wanted = [] if inside in (None, "*") else re.findall(_MEMBER, inside)[:-1] or [""]
    for family in families:
        if stem.match(f"{family.name}\n".encode()):
            # Labels show a member without quotes even if it holds a comma.
            asked = [inside] if wanted and len(family.subscripts) == 1 else wanted
            if not asked:
                found.append(family.indices)
            elif len(asked) == len(family.subscripts):
                fits = map(_fitting, asked, family.subscripts)
                found.append(family.indices[np.logical_and.reduce(list(fits))])
    return np.concatenate(found)


def _fitting(wanted: str, subscript: Subscript) -> Bools:
    wanted = wanted.strip()
    is_quoted = len(wanted) >= 2 and wanted[0] == wanted[-1] and wanted[0] in "\"'"
    texts = np.array([str(member).encode() for member in subscript.members], "S")
    fits = np.zeros(len(texts), bool)
    if has_wildcard(wanted) and not is_quoted:
        fits[wildcard_matches(wanted, texts)] = True
    else:
        fits = texts == (wanted[1:-1] if is_quoted else wanted).encode(errors="surrogateescape")
        if not fits.any() and not is_quoted:
            fits = texts == str(_as_number(wanted)).encode(errors="surrogateescape")
    return fits[subscript.codes]


def _as_number(text: str) -> Member:
    try:
        number = float(text)
    except ValueError:
        return text
    return int(number) if number.is_integer() else number
