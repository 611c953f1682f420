"""The CSV driver of the `table` statement. Unlike in a deck's tables, quotes make a field text."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import Members
from mpsgen.errors import MpsgenError, Place, counted, did_you_mean
from mpsgen.mathprog.symbols import number_in, spelt, text_of
from mpsgen.model import Member
from mpsgen.naming import plain
from mpsgen.program.expressions import Node
from mpsgen.program.source import Source
from mpsgen.program.statements import Word

_QUOTED = re.compile(r"""(?:"(?:[^"]|"")*+"|'(?:[^'\n]|'')*+')[,\n]""")
_FIELD = re.compile(_QUOTED.pattern + r'|[^,\n"]*+[,\n]|[\s\S]++')
"""A field with the comma or line end after it. The last choice takes what is left at a fault."""
_COMMENTS = re.compile(r"(?:#.*\n)*")


def file_of(ev: Evaluator, name: Word, arguments: Sequence[Node]) -> tuple[str, Node]:
    """The file that a table statement names, and where. Any driver but CSV is refused."""
    driver, *rest = (text_of(ev, node) for node in arguments)
    if driver != "CSV":
        hint = 'export the table as a CSV file, and write "CSV" "file.csv"'
        raise arguments[0].error(f"the table driver {driver} is not supported", hint)
    if len(rest) != 1:
        message = f"the table {name.text} names {counted(len(rest), 'file')}"
        raise arguments[-1].error(message, 'write one after the driver: "CSV" "file.csv"')
    return rest[0], arguments[1]


def _field_text(member: Member) -> str:
    return '"' + member.replace('"', '""') + '"' if isinstance(member, str) else plain(member)


def written(ev: Evaluator, columns: Sequence[tuple[Node, str]], frame: Frame) -> str:
    fields = [spelt(ev, ev.value(node, frame), _field_text) for node, _ in columns if frame.size]
    records = map(",".join, zip(*fields, strict=True))
    return "\n".join([",".join(name for _, name in columns), *records, ""])


def _member(field: str) -> Member:
    if _QUOTED.fullmatch(field):
        return field[1:-2].replace(field[0] * 2, field[0])
    number = number_in(field[:-1].strip())
    return field[:-1] if number is None else number


class CsvFile:
    def __init__(self, source: Source) -> None:
        self._source = source
        comments = _COMMENTS.match(source.text)
        self._start = comments.end() if comments else 0
        self._fields = _FIELD.findall(source.text[self._start :].rstrip("\n") + "\n")
        if '"' in self._fields[-1] and not _QUOTED.fullmatch(self._fields[-1]):
            hint = 'put the whole field in quotes, and write a quote inside it as ""'
            raise self._error(
                len(self._fields) - 1, "the quotes in this field do not pair up", hint
            )
        ends = np.flatnonzero(np.fromiter((field[-1] == "\n" for field in self._fields), np.bool_))
        self._width = int(ends[0]) + 1
        self.size = len(ends) - 1
        if (bad := np.diff(ends) != self._width).any():
            record = int(bad.argmax())
            found = counted(int(ends[record + 1] - ends[record]), "field")
            message = f"this line has {found}, and the header has {self._width}"
            raise self._error(int(ends[record]) + 1, message, "give every line the same fields")
        self._header = [field[:-1].strip().strip("\"'") for field in self._fields[: self._width]]

    @cached_property
    def _offsets(self) -> Ints:
        return np.cumsum([self._start, *map(len, self._fields)])

    def _error(self, field: int, message: str, hint: str) -> MpsgenError:
        return self._source.error(int(self._offsets[field]), message, hint)

    def place(self, name: str, record: int) -> Place:
        column = self._header.index(name) if name in self._header else 0
        return self._source.place(int(self._offsets[(record + 1) * self._width + column]))

    def column(self, name: Word, members: Members) -> Ints:
        if name.text not in self._header:
            if name.text == "RECNO" or not self.size:  # glpsol misses a field only in a record
                return np.arange(1, self.size + 1)
            known = f"separate its fields with commas; it has: {', '.join(self._header)[:200]}"
            hint = known if self._width == 1 else did_you_mean(name.text, self._header, known)
            raise name.error(f"{self._source.file} has no field {name.text}", hint)
        fields = self._fields[self._width + self._header.index(name.text) :: self._width]
        atoms = {field: members.atom(_member(field)) for field in dict.fromkeys(fields)}
        if empty := [fields.index(field) for field in atoms if field.isspace() or field == ","]:
            hint = 'give it a value, or write "" for an empty symbol'
            raise MpsgenError(f"{name.text} is empty here", self.place(name.text, empty[0]), hint)
        return np.fromiter(map(atoms.__getitem__, fields), np.int64, len(fields))
