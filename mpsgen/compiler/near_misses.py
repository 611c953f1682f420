"""When one member was probably meant to be another.

Twins differ only in letter case or spacing. A misspelling has one long word a letter off.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from mpsgen.compiler.relational.members import shown
from mpsgen.errors import closest
from mpsgen.model import Member

_MOST_COMPARED = 20_000


def folded(members: Iterable[Member]) -> list[str]:
    """Texts that are equal for twins, with no Python call for each."""
    joined = unicodedata.normalize("NFKC", "\0".join(map(str, members))).casefold()
    return re.sub(r"\x000+(?=\d+\0)", "\0", f"\0{''.join(joined.split())}\0").split("\0")[1:-1]


def near_miss(wanted: Member, members: Sequence[Member]) -> str | None:
    """A hint that names the member which `wanted` was probably meant to be."""
    own, *others = folded([wanted, *members])
    if own in others:
        twin = members[others.index(own)]
        if isinstance(twin, str) and isinstance(wanted, str) and not own.isdigit():
            return f"did you mean {shown(twin)}? They differ only in letter case or spacing"
        reason = "Digits in quotes or with a leading zero are text, not a number"
        return f"did you mean {shown(twin)}? {reason}"
    texts = [member for member in members[:_MOST_COMPARED] if isinstance(member, str)]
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
