"""When one member was probably meant to be another.

Twins differ only in letter case or spacing. A misspelling has one long word a letter off.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from mpsgen.compiler.relational.members import shown
from mpsgen.errors import closest
from mpsgen.model import DATE, ZONED, Member, timestamp_of
from mpsgen.model.timestamp_spellings import OFFSETS, SPELL_DATES, looks_like_a_date

_MOST_COMPARED = 20_000


def folded(members: Iterable[Member]) -> list[str]:
    """Texts that are equal for twins, with no Python call for each."""
    joined = unicodedata.normalize("NFKC", "\0".join(map(str, members))).casefold()
    return re.sub(r"\x000+(?=\d+\0)", "\0", f"\0{''.join(joined.split())}\0").split("\0")[1:-1]


def bare(members: Iterable[Member]) -> list[str]:
    """Texts that are also equal if they differ in accents, or in the punctuation beside letters."""
    joined = unicodedata.normalize("NFD", "\0".join(folded(members)))
    return re.sub(r"[\u0300-\u036f]|(?<=[a-z])[-_.,'’/]+|[-_.,'’/]+(?=[a-z])", "", joined).split(
        "\0"
    )


def is_word(text: str) -> bool:
    """Short codes and numbers may well differ only in case, or in leading zeros."""
    return len(text) > 2 and not text.isdigit()


def nearest(key: Member, members: Sequence[Member]) -> Member:
    """The member most like a key, however unlike."""
    from difflib import SequenceMatcher

    if not isinstance(key, str) and (numbers := [m for m in members if not isinstance(m, str)]):
        return min(numbers, key=lambda number: abs(number - key))
    digits = Counter(map(int, re.findall(r"\d{1,9}", str(key))))
    matcher = SequenceMatcher(b=str(key).casefold())

    def likeness(member: Member) -> tuple[int, float]:
        matcher.set_seq1(str(member).casefold())
        shared = digits & Counter(map(int, re.findall(r"\d{1,9}", str(member))))
        return shared.total(), matcher.ratio()

    return max(members[: _MOST_COMPARED // 10], key=likeness)


def near_miss(wanted: Member, members: Sequence[Member]) -> str | None:
    """A hint that names the member which `wanted` was probably meant to be."""
    own, *others = folded([wanted, *members])
    if own in others:
        twin = members[others.index(own)]
        if isinstance(twin, str) and isinstance(wanted, str) and not own.isdigit():
            return f"did you mean {shown(twin)}? They differ only in letter case or spacing"
        reason = "Digits in quotes or with a leading zero are text, not a number"
        return f"did you mean {shown(twin)}? {reason}"
    if isinstance(wanted, str) and looks_like_a_date(wanted) and not timestamp_of(wanted):
        return f"it is not read as a date; {SPELL_DATES}"
    texts = [member for member in members[:_MOST_COMPARED] if isinstance(member, str)]
    if timestamp := isinstance(wanted, str) and texts and timestamp_of(wanted):
        other = timestamp_of(texts[0])
        if other is None and looks_like_a_date(texts[0]):
            return f"{shown(texts[0])} is not read as a date; {SPELL_DATES}"
        if other and {timestamp[0], other[0]} == {DATE, ZONED}:
            return f"the keys are like {shown(texts[0])}; {OFFSETS}"
        return None  # every date looks like its neighbours
    match = closest(wanted, texts) if isinstance(wanted, str) else None
    return match and f"did you mean {shown(match)}?"


def is_misspelling(one: str, other: str) -> bool:
    """One long word is slightly off. `G10` and `G11`, or `zone A` and `zone B`, are just others."""
    ours, theirs = (re.findall(r"\d+|[^\W\d_]+", text.casefold()) for text in (one, other))
    differing = [pair for pair in zip(ours, theirs, strict=False) if pair[0] != pair[1]]
    if len(ours) != len(theirs) or len(differing) != 1:
        return False
    short, long = sorted(differing[0], key=len)
    if len(long) < 4 or long.isdigit():
        return False
    at = next((n for n, letter in enumerate(short) if letter != long[n]), len(short))
    swapped = long[:at] + long[at : at + 2][::-1] + long[at + 2 :]
    replaced = at < len(short) - 1 and short[at + 1 :] == long[at + 1 :]
    return short in (long[:at] + long[at + 1 :], swapped) or replaced
