"""Matching names against `*` and `?`, a whole array at a time."""

import re

import numpy as np

from mpsgen.arrays import Ints, Names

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
