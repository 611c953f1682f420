"""Choosing the output by a file's suffix, and naming files after users' titles."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mpsgen.errors import MpsgenError, Place
from mpsgen.files import replacing
from mpsgen.progress import stage

if TYPE_CHECKING:
    from reportgen.tables.contents import Contents

FORMATS = ("txt", "html", "xlsx", "csv", "json")
_LONGEST_PART = 60  # characters, each up to three bytes of a file name's 255
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def format_of(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix == "htm":
        return "html"
    if suffix not in FORMATS:
        raise MpsgenError(
            "the file's suffix names no report format",
            Place(str(path)),
            "end the name in one of " + ", ".join(f".{known}" for known in FORMATS),
        )
    return suffix


def file_safe(titles: Sequence[str]) -> list[str]:
    """A part of a file name for each title: distinct, and with no way out of its folder."""
    parts: dict[str, str] = {}
    for title in titles:
        base = (
            re.sub(r"(?:[^\w.=,+-]|,\s|\.{2,})+", "_", title)[:_LONGEST_PART].strip("._-")
            or "table"
        )
        part = base = f"_{base}" if _WINDOWS_DEVICE.fullmatch(base) else base
        number = 1
        while part.casefold() in parts:  # many file systems ignore case
            number += 1
            part = f"{base}_{number}"
        parts[part.casefold()] = part
    return list(parts.values())


def paths_of(document: "Contents", path: Path) -> list[Path]:
    """The files that saving to `path` writes. Several tables need several CSV files."""
    if format_of(path) != "csv" or len(document) == 1:
        return [path]
    return [path, *(path.with_stem(f"{path.stem}-{part}") for part in file_safe(list(document)))]


def save(document: "Contents", path: Path, *, full: bool) -> list[Path]:
    kind, paths = format_of(path), paths_of(document, path)
    with stage("writing", str(path)):
        if kind == "csv":
            from reportgen.outputs import csv

            csv.write(document, paths)
        else:
            content = _rendered(document, kind, full=full)
            with replacing(path) as stream:
                stream.write(content)
    return paths


def _rendered(document: "Contents", kind: str, *, full: bool) -> bytes:
    if kind == "xlsx":
        from reportgen.outputs import xlsx

        return xlsx.render(document)
    if kind == "html":
        from reportgen.outputs import html

        content = html.render(document)
    elif kind == "json":
        import json

        content = json.dumps(document.to_dict(), allow_nan=False) + "\n"
    else:
        from reportgen.outputs import text

        content = text.render(document, full=full)
    return content.encode(errors="replace")
