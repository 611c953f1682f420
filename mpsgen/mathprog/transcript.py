"""Collects what the statements print, for the terminal and for each file."""

import posixpath
from typing import NamedTuple

from mpsgen.errors import MpsgenError
from mpsgen.model import PrintedFile, Printout
from mpsgen.program.source import Span

_TERMINAL = (None, "/dev/stdout", "/dev/stderr")
_SHOWN_LINES = 10


class Target(NamedTuple):
    """Where some text goes."""

    file: str | None = None
    named_at: Span | None = None
    starts_afresh: bool = False


def _normal(file: str) -> str:
    return posixpath.normpath(file.replace("\\", "/"))


class Transcript:
    def __init__(self, earlier: Printout = Printout()) -> None:  # noqa: B008 (immutable)
        self._terminal = [earlier.text]
        self._files = {_normal(file.name): (file, [file.text]) for file in earlier.files}

    def write(self, target: Target, text: str) -> None:
        file, named_at, starts_afresh = target
        if file in _TERMINAL:
            self._terminal.append(text)
        elif file != "/dev/null":
            assert file is not None and named_at is not None
            if not file.strip() or not file.isprintable():
                raise named_at.error(f"{file!r} is no name for a file", "give it a name")
            if starts_afresh or _normal(file) not in self._files:
                opened = PrintedFile(file, "", not starts_afresh, named_at.place)
                self._files[_normal(file)] = opened, []
            self._files[_normal(file)][1].append(text)

    def text_of(self, file: str) -> str | None:
        """A file that the model has written so far, should it read it back."""
        opened, parts = self._files.get(_normal(file), (None, []))
        return None if opened is None or opened.appends else "".join(parts)

    def printout(self) -> Printout:
        files = tuple(file._replace(text="".join(parts)) for file, parts in self._files.values())
        return Printout("".join(self._terminal), files)

    def explaining(self, error: MpsgenError) -> MpsgenError:
        """A model often prints why it is about to fail a check."""
        if not (lines := "".join(self._terminal).strip().splitlines()[-_SHOWN_LINES:]):
            return error
        hint = [*filter(None, [error.hint]), "the model last printed:", *(f"  {n}" for n in lines)]
        return MpsgenError(error.message, error.place, "\n".join(hint))
