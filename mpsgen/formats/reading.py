"""Reading an MPS or LP file into a `Model`."""

import os
import re
from contextlib import closing
from dataclasses import replace

from mpsgen.arguments import checked
from mpsgen.errors import Finding, MpsgenError, Place, warn
from mpsgen.files import keeping_inputs
from mpsgen.files.input import opened, read_bytes, rest_of
from mpsgen.formats import header
from mpsgen.formats.mps.reader.blocks import Source, shown
from mpsgen.formats.mps.reader.lines import blocks_of
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.formats.mps.reader.parser import Parser
from mpsgen.formats.mps.reader.to_model import assemble
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.model import Model
from mpsgen.progress import stage


@checked
@keeping_inputs
def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    lenient: bool = False,
    maximize: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    """Read an MPS or CPLEX LP file, which may be compressed; `-` is standard input.

    `format` is "fixed", "free" or "lp", and is detected if left out. `lenient` makes warnings of
    repeated entries, undeclared rows and a missing end. `maximize` overrides the file's sense.
    What is left out, or changes the answer from one solver to the next, gets an `MpsgenWarning`.
    """
    model, notes = _read(path, format, lenient, maximize, limits)
    for quirk in notes.in_order():
        if notes.cases[quirk.kind].warns:
            times = f" ({quirk.occurrences:,} in all)" if quirk.occurrences > 1 else ""
            hint = "\n".join(filter(None, [quirk.readers, quirk.hint]))
            warn(quirk.message + times, quirk.place, hint)
    return model


def read_noting(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    lenient: bool = False,
    maximize: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> tuple[Model, list[Finding]]:
    """`read`, but it returns every quirk, in the file's order, and warns of none."""
    model, notes = _read(path, format, lenient, maximize, limits)
    return model, notes.in_order()


def _read(
    path: str | os.PathLike[str], format: str | None, lenient: bool, maximize: bool, limits: Limits
) -> tuple[Model, Notes]:
    if format not in (None, "fixed", "free", "lp"):
        raise MpsgenError(f"cannot read the format {format!r}", hint='use "fixed", "free" or "lp"')
    with opened(path, limits) as stream:
        source = Source(stream, path, limits)
        if format == "lp" or (format is None and _is_lp(source)):
            from mpsgen.formats.lp import quirks, reader

            notes = Notes(source, lenient, quirks.CASES)
            with stage("reading", source.file) as progress:
                if source.path and source.input.stored_size is not None:
                    data = read_bytes(path, limits)  # anew, which spares a copy of it all
                else:
                    data = source.head + rest_of(stream, source.file, limits)
                model = reader.read_lp(data, notes, progress)
        else:
            notes = Notes(source, lenient)
            model = _read_mps(Parser(format, notes), maximize)
    return replace(model, maximize=True) if maximize else model, notes


def _is_lp(source: Source) -> bool:
    """By its first word; or by its name, unless that word is one of MPS."""
    start = source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").lstrip().lower()
    if re.search(r"(?i)\.lp(\.gz|\.bz2|\.xz)?$", source.file):
        return not start.startswith((b"*", b"name", b"rows", b"objsense"))
    return start.startswith((b"\\", b"min", b"max", b"prob", b"/* objective"))


def _read_mps(parser: Parser, maximize: bool) -> Model:
    notes, preamble, source = parser.notes, parser.preamble, parser.notes.source
    with stage("reading", source.file, source.input.stored_size) as progress:
        with closing(blocks_of(source)) as blocks:
            for block in blocks:
                parser.feed(block)
                progress.done = source.input.stored.count
        parser.finish()
        model = header.restore(assemble(parser), list(map(shown, preamble.comments)), source.path)
    if preamble.by_lp_solve and not model.maximize:
        # Its right-hand side is the minimisation's constant, and its fixed format has no OBJSENSE.
        model = replace(model, constant=0.0 - model.constant)
        if preamble.first_maximized and not model.negated_in_source:
            model = header.maximised(model, Place(source.file))
        meant = f"the constant {model.constant:.12g}, as lp_solve, which wrote the file, means it"
        notes.reword("obj_const", f"the objective has a right-hand side, which gives it {meant}")
    if source.encoding:
        notes.add("encoding", f"the file is {source.encoding}", Place(source.file, 1))
    if preamble.maximize_comment and preamble.maximize is None and not (model.maximize or maximize):
        message = "only a comment says to maximise, so this is read as a minimisation"
        notes.add("objsense_comment", message, preamble.maximize_comment)
    return model
