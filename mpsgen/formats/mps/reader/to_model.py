"""From what the parser has read to a `Model`, exactly as the file states it."""

from contextlib import suppress
from itertools import count

import numpy as np

from mpsgen.arrays import Bools, Names
from mpsgen.arrays.groups import starts_of
from mpsgen.files.encoding import decode
from mpsgen.formats.mps.reader.blocks import quoted, shown
from mpsgen.formats.mps.reader.columns import Columns
from mpsgen.formats.mps.reader.parser import Parser
from mpsgen.formats.mps.reader.rhs_and_ranges import row_limits
from mpsgen.formats.mps.reader.rows import Rows
from mpsgen.model import Axis, Model
from mpsgen.model.extensions import SpecialOrderedSet

_HIGHS_KEYWORDS = (b"NAME", b"OBJSENSE", b"QSECTION", b"QCMATRIX", b"CSECTION")


def assemble(parsed: Parser) -> Model:
    rows, columns = parsed.rows, parsed.columns
    row_lower, row_upper = row_limits(rows, parsed.sides, parsed.ranges)
    lower, upper, integer, semicontinuous = parsed.bounds.limits()
    counts, row_indices, coefficients = columns.matrix()
    sets = parsed.ordered_sets.sets()
    quadratics = {row: products.quadratic() for row, products in parsed.products.items()}
    _note_names(parsed)

    titles = np.array([parsed.preamble.name, *(header.name for header, _, _ in sets)])
    row_names, column_names, titles = _as_utf8([rows.names, columns.names, titles], parsed)
    name, *set_names = map(shown, titles.tolist())
    return Model(
        name=name,
        objective_name=shown(row_names[rows.objective]) if rows.objective >= 0 else _unused(rows),
        maximize=bool(parsed.preamble.maximize),
        constant=parsed.sides.constant,
        rows=Axis(len(row_lower), given=row_names[rows.is_constraint]),
        row_lower=row_lower,
        row_upper=row_upper,
        columns=Axis(len(column_names), given=column_names),
        cost=columns.costs(),
        column_lower=lower,
        column_upper=upper,
        integer=integer,
        semicontinuous=semicontinuous,
        starts=starts_of(counts),
        row_indices=row_indices,
        coefficients=coefficients,
        special_ordered_sets=tuple(
            SpecialOrderedSet(set_name, header.kind, members, weights, header.priority)
            for set_name, (header, members, weights) in zip(set_names, sets, strict=True)
        ),
        quadratic_objective=quadratics.get(None),
        quadratic_rows={
            row: terms for row, terms in quadratics.items() if row is not None and terms
        },
        indicators=parsed.indicators.indicators(lower, upper, integer),
        lazy_rows=_declared_in(rows, "LAZYCONS"),
        user_cuts=_declared_in(rows, "USERCUTS"),
        source=parsed.notes.source.file,
    )


def _declared_in(rows: Rows, section: str) -> tuple[int, ...]:
    span = rows.declared_in.get(section, range(0))
    return tuple(rows.positions[span.start : span.stop].tolist())


def _unused(rows: Rows) -> str:
    """A name for an objective that the file does not have."""
    names = (f"OBJ{number or ''}" for number in count())
    return next(name for name in names if rows.index.find(np.array([name], "S"))[0] < 0)


def _as_utf8(groups: list[Names], parsed: Parser) -> list[Names]:
    """Names stay bytes while the file is read, so that the fixed columns count bytes."""
    if parsed.form.first_foreign_line is None:
        return groups
    foreign = [
        np.flatnonzero((names.view(np.uint8).reshape(-1, names.itemsize) > 127).any(axis=1))
        for names in groups
    ]
    data = b"\n".join(
        n for names, at in zip(groups, foreign, strict=True) for n in names[at].tolist()
    )
    with suppress(UnicodeDecodeError):
        data.decode()
        return groups
    # That line goes first and on its own line number: a warning of a guessed encoding shows it.
    number, line = parsed.form.first_foreign_line
    text = decode(b"\n" * (number - 1) + b" " + line + b"\n" + data, parsed.notes.source.file)
    decoded = np.array(text.encode().split(b"\n")[number:])
    recoded = []
    for names, at in zip(groups, foreign, strict=True):
        recoded.append(names.astype(np.promote_types(names.dtype, decoded.dtype)))
        recoded[-1][at], decoded = decoded[: len(at)], decoded[len(at) :]
    return recoded


def _note_names(parsed: Parser) -> None:
    """The names that trip some solver up."""
    rows, columns, notes = parsed.rows, parsed.columns, parsed.notes

    def note(case: str, owner: Rows | Columns, found: Bools, predicate: str) -> None:
        if len(at := np.flatnonzero(found)):
            subject = f"the {'row' if owner is rows else 'column'} {quoted(owner.names[at[0]])}"
            notes.add(case, f"{subject} {predicate}", owner.place(at[0]), len(at))

    owners: list[tuple[Rows | Columns, str]] = [(rows, "row"), (columns, "col")]
    for owner, kind in owners:
        names = owner.names
        leads = names.view(np.uint8)[:: names.itemsize]
        note(f"name_dollar_{kind}", owner, leads == ord("$"), "begins with $")
        if names.itemsize >= 160:
            lengths = np.strings.str_len(names)
            long = (lengths >= 160) & (lengths <= 255)
            note("name_160_chars", owner, long, "has a name of 160 bytes or more")
            note("name_300_chars", owner, lengths > 255, "has a name of more than 255 bytes")
    note(
        "name_col_name", columns, _among(columns.names, _HIGHS_KEYWORDS), "is named like a section"
    )

    for case, owner, name in (
        ("name_row_is_set", rows, parsed.sides.set.name),
        ("name_col_is_set", columns, parsed.bounds.set.name),
    ):
        if name and (at := owner.index.find(np.array([name]))[0]) >= 0:
            note(case, owner, np.arange(len(owner.names)) == at, "is named like its set")


def _among(names: Names, keywords: tuple[bytes, ...]) -> Bools:
    """Whether each name is one of some keywords of up to eight letters, in any letter case."""
    words = names.view(np.uint64).reshape(-1, names.itemsize // 8)
    folded = words[:, 0] & np.uint64(0xDFDFDFDFDFDFDFDF)
    found = np.zeros(len(names), np.bool_)
    for keyword in keywords:
        found |= folded == np.uint64(int.from_bytes(keyword, "little"))
    found[found] = ~words[found, 1:].any(axis=1)
    return found
