"""`mpsgen.write`: a model to fixed MPS, free MPS or CPLEX LP, with its name map."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays.lines import as_buffer
from mpsgen.errors import MpsgenError, Notice, Place, warn
from mpsgen.files.jobs import is_input, job, rewriting
from mpsgen.files.output import replacing
from mpsgen.formats import header, portable
from mpsgen.formats.chunks import Chunk, text_of
from mpsgen.formats.mps import rounding
from mpsgen.formats.mps.card_writer import FixedCards, FreeCards
from mpsgen.formats.mps.writer import MpsWriter
from mpsgen.model import Model
from mpsgen.naming import namemap
from mpsgen.naming.assigning import assign_names
from mpsgen.progress import stage

FORMATS = ("fixed", "free", "lp")
_COMPRESSED = (".gz", ".bz2", ".xz")


def format_for(path: str | os.PathLike[str], format: str | None) -> str:
    """The format asked for; else LP for a name that ends in `.lp`, and fixed for any other."""
    if format is None:
        name = Path(os.fspath(path).lower())
        suffix = Path(name.stem).suffix if name.suffix in _COMPRESSED else name.suffix
        return "lp" if suffix == ".lp" else "fixed"
    if format not in FORMATS:
        raise MpsgenError(f'unknown format "{format}"', hint="use fixed, free or lp")
    return format


@checked
def write(
    model: Model,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    objsense: bool = False,
) -> Path | None:
    """Write `fixed` or `free` MPS, or `lp`, and return the name map's path if one was needed.

    A name that ends in `.gz`, `.bz2` or `.xz` is compressed, and `-` is standard output. In MPS a
    maximisation is written with its costs negated, unless `objsense` asks for an OBJSENSE section.
    """
    path = os.fspath(path)
    # Converting a file in place is asked for in so many words, and keeps the model.
    in_place = model.columns.given is not None and model.source and Path(model.source) == Path(path)
    with job(*model.inputs), rewriting(*([path, path + namemap.SUFFIX] if in_place else [])):
        return _write(model, path, format_for(path, format), objsense)


def _write(model: Model, path: str, format: str, objsense: bool) -> Path | None:
    negate = model.maximize and not objsense and format != "lp"
    with stage("naming"):
        naming = assign_names(model, format)
        name_map = namemap.render(naming)
    with stage("writing", path) as progress:
        portable.check_numbers(model, format == "fixed")
        portable.check_rows(model)
        stated = portable.with_plain_bounds(portable.negated(model) if negate else model)
        portable.check_bounds(model, stated)
        risks = rounding.risks_of(stated) if format == "fixed" else rounding.Risks({})
        stated, directed = rounding.safely_rounded(stated, risks)
        comments = header.comment_lines(
            model,
            naming,
            negated=negate,
            constant=bool(model.constant) or (format == "lp" and not len(model.columns)),
            checksum=name_map.checksum if name_map else None,
        )
        mark = "\\" if format == "lp" else "*"
        chunks: list[Chunk] = ["".join(f"{mark}{line}\n" for line in comments).encode()]
        cards = FixedCards() if format == "fixed" else FreeCards()
        if format == "lp":
            from mpsgen.formats.lp import writer as lp

            lp.check_fits(stated)
            chunks += lp.LpWriter(stated, naming).chunks()
        else:
            chunks += MpsWriter(stated, naming, cards).chunks()
        progress.total = len(chunks)
        map_path = None if is_stream(path) else Path(path + namemap.SUFFIX)
        with replacing(path) as file:
            with _compressing(file, path) as stream:
                for chunk in chunks:
                    stream.write(as_buffer(text_of(chunk)))
                    progress.done += 1
            file.flush()  # so that a full disk shows before the old map is replaced
            error, value = cards.numbers.worst
            written = float(cards.numbers.as_written(np.array([value]))[0])
            # Before the file takes its name, since a warning may be made to stop the job.
            portable.report_rounding(model, *max(directed, (error, value, written)))
            portable.warn_of_extensions(stated, format == "lp")
            _warn_of_later_objectives(model, path)
            if risks.row >= 0:
                portable.warn_of_moved_row(model, risks.row, risks.shift)
            objsense = stated.maximize and format != "lp"
            _warn_of_file(
                path, negated=negate, objsense=objsense, lacks_map=bool(name_map and not map_path)
            )
            if name_map and map_path:
                with replacing(map_path) as map_file:
                    map_file.writelines(map(as_buffer, name_map.chunks))
    if name_map is None and map_path and namemap.checksum_of(map_path) and not is_input(map_path):
        with suppress(OSError):
            map_path.unlink()  # it belonged to the file that has just been replaced

    return map_path if name_map else None


def _warn_of_later_objectives(model: Model, path: str) -> None:
    if later := [objective.name for objective in model.other_objectives if objective.is_ranked]:
        warn(
            f"a file holds one objective, so this has {model.objective_name} "
            f"and leaves out {', '.join(later)}",
            Place(path),
            "`mpsgen solve` on the model itself optimises them all; --objective NAME picks one",
        )


def _warn_of_file(path: str, *, negated: bool, objsense: bool, lacks_map: bool) -> None:
    if negated:
        warn(
            "the costs are written negated, as no way to say maximise works in every solver; "
            "other solvers will print the negated objective",
            Place(path),
            "mpsgen restores the sign when it reads the file; --objsense writes OBJSENSE instead",
            Notice,
        )
    if objsense:
        warn(
            "CBC ignores OBJSENSE and minimises, and GLPK refuses the file",
            Place(path),
            "without --objsense, every solver finds the same solution",
            Notice,
        )
    if lacks_map:
        warn(
            "no name map is written beside a stream, so some names cannot be decoded later",
            Place(path),
            "write to a file to get the map",
        )


def is_stream(path: str) -> bool:
    """Standard output, a pipe or a device, which has no place beside it for a name map."""
    if path == "-" or path.startswith(("/dev/fd/", "/dev/std", "/proc/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path)  # noqa: PTH110, PTH113 (never raise)


@contextmanager
def _compressing(file: BinaryIO, path: str) -> Iterator[BinaryIO | io.BufferedIOBase]:
    stream: io.BufferedIOBase
    match Path(path).suffix.lower():
        case ".gz":
            import gzip

            stream = gzip.GzipFile("", "wb", 6, file, mtime=0)  # no name or time: the same bytes
        case ".bz2":
            import bz2

            stream = bz2.BZ2File(file, "wb")
        case ".xz":
            import lzma

            # The default preset is many times slower.
            stream = lzma.LZMAFile(file, "wb", preset=1)  # noqa: SIM115
        case _:
            yield file
            return
    with stream:
        yield stream
