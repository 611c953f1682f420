"""What generated names stood for when a file was written, whatever the tables hold today.

A fixed-format name packs its members' positions, so it means another entry once a table is sorted.
A key is the file's comments with its name map, and turns those names back into labels.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from contextvars import Context
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mpsgen.arrays import Names
from mpsgen.arrays.lines import as_buffer
from mpsgen.errors import MpsgenError, Place
from mpsgen.files.encoding import plain_text
from mpsgen.files.input import opened
from mpsgen.formats import header
from mpsgen.model import Axis, Model
from mpsgen.naming import ModelNames, namemap
from mpsgen.naming.assigning import assign_names

_LONGEST_HEADER = 16 << 20


@dataclass
class NameKey:
    comments: list[str]
    name_map: bytes
    file: str
    """Where the map is."""

    def text(self) -> bytes:
        return "".join(f"{line}\n" for line in self.comments).encode() + self.name_map

    @classmethod
    def parse(cls, text: bytes, file: str) -> "NameKey":
        comments, title, body = text.partition(namemap.TITLE.encode())
        return cls(comments.decode(errors="replace").splitlines(), title + body, file)

    @cached_property
    def _record(self) -> header.Record:
        return header.record_in(self.comments, Place(self.file)) or header.Record()

    @cached_property
    def _map(self) -> namemap.NameMap:
        try:
            return namemap.parse(self.name_map, self.file)
        except ValueError:
            message = "the name map in this file has been changed or cut short"
            raise MpsgenError(message, Place(self.file), "copy or write the file again") from None

    @property
    def goes_by_order(self) -> bool:
        """Whether some column's name would change with the order of the data."""
        schemes = {coding.scheme for coding in self._record.codings["columns"]}
        return bool(schemes & {"packed", "serial"}) or not schemes

    def means_the_same(self, other: "NameKey | None") -> bool:
        return other is not None and (self.name_map, self._record.codings) == (
            other.name_map,
            other._record.codings,
        )

    def decoded(self, axis: str, given: Names) -> Axis:
        return self._record.decoded(axis, given, self._map, self.file)


def own_key(model: Model, style: str) -> tuple[ModelNames, NameKey | None]:
    """The model's names in a format, and their key unless they speak for themselves."""
    naming = assign_names(model, style)
    if (name_map := namemap.render(naming)) is None:
        return naming.names, None
    lines = header.comment_lines(model, naming, negated=False, constant=False, checksum=None)
    text = b"".join(map(as_buffer, name_map.chunks))
    return naming.names, NameKey([f"*{line}" for line in lines], text, "")


def keys_in(folder: Path, own: NameKey | None) -> Iterator[NameKey]:
    """The key of each name map there. One whose model file is gone borrows `own` comments."""
    for path in sorted(folder.glob(f"*{namemap.SUFFIX}")):
        with suppress(OSError, MpsgenError):
            if checksum := namemap.checksum_of(path):
                # Outside the job, since a file that is only glanced at may still be written anew.
                comments = Context().run(_comments, os.fspath(path).removesuffix(namemap.SUFFIX))
                if not any(checksum in line for line in comments):
                    comments = own.comments if own else []
                yield NameKey(comments, plain_text(path.read_bytes(), str(path)), str(path))


def _comments(path: str) -> list[str]:
    lines = []
    with suppress(MpsgenError), opened(path) as stream:
        room = _LONGEST_HEADER
        while (line := stream.readline(room)).startswith((b"*", b"\\")):
            lines.append(line.decode(errors="replace").rstrip())
            room -= len(line)
    return lines
