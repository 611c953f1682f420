"""The name map: what a file's names cannot say themselves. docs/names.md has the format."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mpsgen.arrays import Ints, Names
from mpsgen.arrays.groups import spans
from mpsgen.arrays.lines import Bytes, Pieces, as_buffer, concatenate, glue
from mpsgen.arrays.names import cut, whole_numbers, zero_padded
from mpsgen.errors import MpsgenError
from mpsgen.files import note_input
from mpsgen.files.encoding import plain_text
from mpsgen.naming.assigning import Naming
from mpsgen.naming.coding import Lookup, Renames

SUFFIX = ".names"
TITLE = "mpsgen name map"
_VERSION = 1
_ONE_LINE = bytes.maketrans(b"\r\n", b"  ")


class RenderedMap(NamedTuple):
    checksum: str
    """The model file quotes this, so that no other map is ever applied to it."""
    chunks: list[bytes | Bytes]


class NameMap(NamedTuple):
    lookups: dict[tuple[str, str], Lookup]
    """Under `rows` or `columns`, and the family's name."""
    renames: dict[str, Renames]


def render(naming: Naming) -> RenderedMap | None:
    """None where the names and comments say it all."""
    chunks = list(_blocks(naming))
    if not chunks:
        return None
    checksum = _checksum(chunks)
    return RenderedMap(checksum, [f"{TITLE} {_VERSION} {checksum}\n".encode(), *chunks])


def _checksum(chunks: Sequence[bytes | Bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks:
        digest.update(as_buffer(chunk))
    return digest.hexdigest()[:16]


_encode = json.JSONEncoder(ensure_ascii=False, default=lambda number: number.item()).encode


def _line(record: object) -> bytes:
    return f"{_encode(record)}\n".encode()


def _blocks(naming: Naming) -> Iterator[bytes | Bytes]:
    by_identity: dict[int, int] = {}
    by_text: dict[str, int] = {}  # a list that several subscripts share is written once
    for axis, codings in naming.codings.items():
        for coding in codings:
            if (lookup := coding.lookup) is None:
                continue
            for items in (*lookup.members, *lookup.spellings):
                if id(items) not in by_identity:
                    text = _encode(list(items))
                    if text not in by_text:
                        by_text[text] = len(by_text)
                        yield f'{{"list": {by_text[text]}, "items": {text}}}\n'.encode()
                    by_identity[id(items)] = by_text[text]
            record: dict[str, object] = {"axis": axis, "family": coding.family}
            record["members"] = [by_identity[id(items)] for items in lookup.members]
            if lookup.spellings:
                record["spellings"] = [by_identity[id(items)] for items in lookup.spellings]
            if lookup.names is not None:
                record["lines"] = len(lookup.names)
            yield _line(record)
            if lookup.names is not None:
                yield from _entries(lookup.names, lookup)
    for axis, (written, original) in naming.renames.items():
        yield _line({"axis": axis, "lines": len(written)})
        for span in spans(len(written)):
            long = np.frombuffer(original[span].tobytes().translate(_ONE_LINE), original.dtype)
            yield concatenate(glue(Pieces.of(written[span]), b" ", Pieces.of(long), b"\n"))


def _entries(names: Names, lookup: Lookup) -> Iterator[Bytes]:
    """Lines of one length: a name, then its members' positions with leading zeros."""
    tables = [
        np.strings.add(b" ", zero_padded(np.arange(len(members)), len(str(len(members) - 1))))
        for members in lookup.members
    ]
    layout = np.dtype([("", part.dtype) for part in (names, *tables)] + [("", "S1")])
    for span in spans(len(names)):
        lines = np.empty(span.stop - span.start, layout)
        cells = [table.take(codes[span]) for table, codes in zip(tables, lookup.codes, strict=True)]
        for number, column in enumerate([names[span], *cells, b"\n"]):
            lines[f"f{number}"] = column
        yield lines.view(np.uint8)


def _title_of(path: Path) -> list[str]:
    """The version and checksum on a map's first line; nothing for any other file."""
    try:
        if not path.is_file():
            return []
        with path.open("rb") as stream:
            start = stream.read(200).replace(b"\0", b"").decode("ascii", "ignore")
    except OSError:
        return []
    return start.removeprefix(TITLE).split()[:2] if start.startswith(TITLE) else []


def checksum_of(path: Path) -> str | None:
    """None for a file that is no name map."""
    return "".join(_title_of(path)[1:]) or None


def load(model_path: str, checksum: str) -> NameMap | str:
    """The map with this checksum from the model file's folder, or why there is none."""
    own = Path(model_path + SUFFIX)
    problem = f"its name map {own.name} is missing"
    if os.path.exists(own):  # noqa: PTH110 (never raises, even if the name is too long)
        problem = f"{own.name} is not its name map, but an older one or another model's"
    real = Path(model_path).resolve() if Path(model_path).is_symlink() else own
    for path in _candidates(own, real.parent):
        if _title_of(path) == [str(_VERSION), checksum]:
            note_input(path)
            try:
                return parse(path.read_bytes(), str(path))
            except OSError as error:
                problem = f"its name map {path.name} cannot be read: {error.strerror}"
            except ValueError:
                problem = f"its name map {path.name} has been changed or cut short"
    return problem


def _candidates(own: Path, real_folder: Path) -> Iterator[Path]:
    yield own
    # The model file may have been renamed, linked to, compressed or unpacked since.
    for folder in (own.parent, real_folder):
        yield from sorted(folder.glob(f"*{SUFFIX}"))


def parse(data: bytes, file: str) -> NameMap:
    """A whole map. Any damage is a `ValueError`."""
    try:
        title, _, body = data.partition(b"\n")
        if title.split()[-1:] != [_checksum([body]).encode()]:
            # Perhaps it was only saved again, by mail or on Windows.
            title, _, body = plain_text(data, file).partition(b"\n")
            body = body.rstrip(b"\n") + b"\n"
            if title.split()[-1:] != [_checksum([body]).encode()]:
                raise ValueError("wrong checksum")
        return _parse(body)
    except (LookupError, TypeError, MpsgenError) as error:
        raise ValueError(error) from None


def _parse(body: bytes) -> NameMap:
    result = NameMap({}, {})
    lists: dict[int, list[Any]] = {}
    at = 0
    while at < len(body):
        end = body.index(b"\n", at) + 1
        record, at = json.loads(body[at:end]), end
        if "list" in record:
            lists[record["list"]] = list(record["items"])
        elif "family" in record:
            members = [lists[number] for number in record["members"]]
            lookup = Lookup(members, [lists[number] for number in record.get("spellings", ())])
            if "lines" in record:
                width = body.index(b"\n", at) + 1 - at
                lines = np.frombuffer(body, np.uint8, record["lines"] * width, at)
                lookup = _with_entries(lookup, lines.reshape(-1, width))
                at += len(lines)
            result.lookups[record["axis"], record["family"]] = lookup
        else:
            result.renames[record["axis"]], at = _renames(body, at, record["lines"])
    return result


def _renames(body: bytes, at: int, count: int) -> tuple[Renames, int]:
    """Lines of a written name, a blank and the original, and where those lines end."""
    text = np.frombuffer(body, np.uint8)
    ends = np.flatnonzero(text[at:] == ord("\n"))[:count] + at
    starts = np.append(at, ends[:-1] + 1)
    blanks = np.flatnonzero(text[at : ends[count - 1]] == ord(" ")) + at
    gaps = blanks[blanks.searchsorted(starts)]
    return Renames(cut(text, starts, gaps), cut(text, gaps + 1, ends)), int(ends[-1]) + 1


def _with_entries(lookup: Lookup, lines: Bytes) -> Lookup:
    widths = [len(str(len(members) - 1)) for members in lookup.members]
    at = lines.shape[1] - 1 - sum(widths) - len(widths)
    names = np.ascontiguousarray(lines[:, :at]).view(f"S{at}").ravel()
    columns: list[Ints] = []
    for members, width in zip(lookup.members, widths, strict=True):
        codes = whole_numbers(lines[:, at + 1 : at + 1 + width].view(f"S{width}")[:, 0])
        if codes.min() < 0 or codes.max() >= len(members):
            raise ValueError("no such member")
        columns.append(codes)
        at += 1 + width
    return lookup._replace(names=names, codes=columns)
