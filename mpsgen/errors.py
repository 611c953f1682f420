"""The one error type and the one warning type. Both carry a place and a remedy."""

import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, NamedTuple

_SHOWN_WIDTH = 120


class Place(NamedTuple):
    """A spot in a file. Lines and columns count from 1; `text` is the whole source line."""

    file: str
    line: int | None = None
    column: int | None = None
    text: str | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self[:3] if part is not None)

    def excerpt(self) -> list[str]:
        """The source line, cut to the part around the column, and a caret under that column."""
        if self.text is None:
            return []
        offset = (self.column or 1) - 1
        start = offset - _SHOWN_WIDTH // 2 if offset >= _SHOWN_WIDTH else 0
        shown = self.text[start : start + _SHOWN_WIDTH].rstrip()
        shown = "".join(c if c.isprintable() else " " for c in shown)
        lead = "..." if start else ""
        tail = "..." if len(self.text.rstrip()) > start + _SHOWN_WIDTH else ""
        if self.column is None:
            return [shown + tail]
        before = shown[: offset - start].ljust(offset - start)
        return [lead + shown + tail, " " * (len(lead) + sum(map(_cell_width, before))) + "^"]


class Finding(NamedTuple):
    """One thing that solvers will read differently or struggle with."""

    kind: str
    """A stable word for scripts, such as `big_m` or `obj_const`."""
    changes_answer: bool
    """True if solvers may disagree on the answer, or the model plainly has none. Otherwise the
    finding is advice."""
    message: str
    """What was found, at its first or worst occurrence."""
    occurrences: int = 1
    """How many times it was found."""
    place: Place | None = None
    """The file and line of the occurrence in `message`, if it has one."""
    readers: str | None = None
    """For a construct of the file, how each solver reads it."""
    hint: str | None = None
    """What to do about it."""


def _cell_width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


class _Located(Exception):
    def __init__(self, message: str, place: Place | None = None, hint: str | None = None) -> None:
        super().__init__(message, place, hint)  # all three, so that it survives pickling
        self.message = message
        """What is wrong."""
        self.place = place
        """Where it is, if that is known."""
        self.hint = hint
        """What to do about it."""

    @property
    def file(self) -> str | None:
        """The file of its place."""
        return self.place.file if self.place else None

    @property
    def line(self) -> int | None:
        """The line of its place, counted from 1."""
        return self.place.line if self.place else None

    @property
    def column(self) -> int | None:
        """The column of its place, counted from 1."""
        return self.place.column if self.place else None

    def describe(self, label: str = "") -> str:
        """`file:line:column: message`, the source line, a caret and the remedy."""
        where = f"{self.place}: " if self.place else ""
        details = self.place.excerpt() if self.place else []
        details += self.hint.splitlines() if self.hint else []
        return "\n".join([f"{where}{label}{self.message}", *(f"  {line}" for line in details)])

    def to_dict(self) -> dict[str, Any]:
        """`message`, `place` and `hint`, as `--json` prints them."""
        place = self.place and self.place._asdict()
        return {"message": self.message, "place": place, "hint": self.hint}

    def __str__(self) -> str:
        return self.describe()


class MpsgenError(_Located):
    """The exception for any bad input. Printing it gives the place, the fault and a remedy."""

    others: "tuple[MpsgenError, ...]" = ()
    """Any further errors that the same run found."""

    def describe(self, label: str = "") -> str:
        return "\n".join([super().describe(label), *(each.describe(label) for each in self.others)])

    def to_dict(self) -> dict[str, Any]:
        others = [each.to_dict() for each in self.others]
        return super().to_dict() | ({"others": others} if others else {})


class MpsgenWarning(_Located, UserWarning):
    """Something that may not be what the user meant. It has the same fields as `MpsgenError`."""


class Notice(MpsgenWarning):
    """A warning of how a sound model is written for other solvers. `--strict` lets it pass."""


class Assumption(MpsgenWarning):
    """A warning of what a sound input was taken to mean. `--strict` lets it pass."""


# `warnings.catch_warnings` changes the whole process, so it loses other threads' warnings.
_collectors: ContextVar[tuple[tuple[list[MpsgenWarning], bool], ...]] = ContextVar(
    "collectors", default=()
)
_muted = ContextVar("muted", default=False)


def warn(
    message: str,
    place: Place | None = None,
    hint: str | None = None,
    kind: type[MpsgenWarning] = MpsgenWarning,
) -> None:
    warning = kind(message, place, hint)
    for collected, pass_on in _collectors.get():
        collected.append(warning)
        if not pass_on:
            return
    warnings.warn(warning, stacklevel=2)


@contextmanager
def collecting_warnings(*, pass_on: bool = False) -> Iterator[list[MpsgenWarning]]:
    """List what `warn` is given in this thread and this block. It is shown only if passed on."""
    collected: list[MpsgenWarning] = []
    token = _collectors.set(((collected, pass_on), *_collectors.get()))
    try:
        yield collected
    finally:
        _collectors.reset(token)


class _WhileMuted(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return _muted.get() and category is UserWarning


class _Muted(Warning, metaclass=_WhileMuted):
    """A filter on this category matches only in a thread that is in `muting_libraries`."""


@contextmanager
def muting_libraries() -> Iterator[None]:
    """Drop other libraries' plain `UserWarning`s, in this thread and this block."""
    filters: Any = warnings.filters
    own = ("ignore", None, _Muted, None, 0)
    filters.insert(0, own)
    token = _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(token)
        with suppress(ValueError):  # another thread may have reset the filters
            filters.remove(own)


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `word` is most likely a misspelling of."""
    import difflib

    by_folded = {candidate.casefold(): candidate for candidate in candidates if candidate != word}
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def did_you_mean(word: str, candidates: Iterable[str], otherwise: str | None = None) -> str | None:
    """A hint that names the closest candidate, or `otherwise` where none is close."""
    match = closest(word, candidates)
    return otherwise if match is None else f'did you mean "{match}"?'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def more(count: int) -> str:
    """What to add to a message that names the first of `count` faults."""
    return f" (and {count - 1:,} more)" if count > 1 else ""
