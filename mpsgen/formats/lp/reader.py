"""From an LP file's sections to a `Model`."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from mpsgen.arrays import Names
from mpsgen.arrays.growing import GrowingArray
from mpsgen.arrays.name_index import repeats
from mpsgen.arrays.names import decoded, encoded, replaced
from mpsgen.errors import MpsgenError, warn
from mpsgen.files.encoding import plain_text
from mpsgen.formats import header
from mpsgen.formats.lp.blanks import with_plain_spaces, without_long_comments
from mpsgen.formats.lp.columns import Columns
from mpsgen.formats.lp.constraints import constraints_of
from mpsgen.formats.lp.declarations import declared_names, ordered_sets
from mpsgen.formats.lp.rejoining import without_added_rows
from mpsgen.formats.lp.rows import Rows, quadratics
from mpsgen.formats.lp.sections import OBJECTIVES, ROWS, Section, problem_section, sections_of
from mpsgen.formats.lp.spelling import Spelling
from mpsgen.formats.lp.terms import terms_of
from mpsgen.formats.lp.tokens import LABEL, NAME, SENSE, File, Tokens
from mpsgen.formats.mps.reader.blocks import quoted
from mpsgen.formats.mps.reader.notes import Notes
from mpsgen.model import Axis, Model, Quadratic, algebra
from mpsgen.naming.rules import unused
from mpsgen.progress import Stage

_TITLE = re.compile(
    rb"(?m)^\\(?:\s*Problem name *:| Model |\* Problem: |\* (?=\S+ \*)) *([^\s*]\S*)"
)
_GLPK_CONSTANT = re.compile(rb"\\\* constant term = (\S+)")
_ORDER = dict.fromkeys(OBJECTIVES + ROWS, 0) | {"bounds": 1}
_ESCAPE = re.compile(rb"@(?:_|([2-9A-F][0-9A-F]))")
_ESCAPED = b"\\Names escaped using: @"


def read_lp(data: bytes, notes: Notes, progress: Stage) -> Model:
    source = notes.source
    file = File(
        with_plain_spaces(without_long_comments(plain_text(data, source.file))), source.file
    )
    if (offset := file.data.find(b"\0")) >= 0:
        message = "this line holds a NUL byte, so the file is damaged or is not text"
        raise MpsgenError(message, file.place(offset))
    sections = sections_of(file, notes)
    head = file.data[: sections[0].keyword.start()]
    reader, progress.total = _Reader(sections, notes), len(file.data)
    with np.errstate(over="ignore", invalid="ignore"):  # sums that overflow are refused
        spelling = Spelling(sections, notes)
        for section in sorted(sections, key=lambda one: _ORDER.get(one.kind, 2)):
            for tokens in spelling.tokens_of(section):
                reader.read(section.kind, tokens)
                progress.done += len(tokens.passage.data)
        model = reader.model()
    if _ESCAPED in head:
        model = replace(model, rows=_unescaped(model.rows), columns=_unescaped(model.columns))
    title = _TITLE.search(head)
    name = title[1].decode() if title else Path(source.path or "").name.partition(".")[0]
    name = problem_section(file.data)[0].decode() or name
    comments = [line.lstrip() for line in head.decode().split("\n")]
    return header.restore(without_added_rows(replace(model, name=name)), comments, source.path)


def _unescaped(axis: Axis) -> Axis:
    """Xpress writes `@5B` for `[`, and `@_` before a name that may not begin as it does."""
    names = axis.given
    assert names is not None
    at = np.flatnonzero(np.strings.find(names, b"@") >= 0)
    plain = [
        _ESCAPE.sub(lambda code: bytes.fromhex((code[1] or b"").decode()), name) or name
        for name in names[at].tolist()
    ]
    names = replaced(names, at, encoded(decoded(np.array(plain, "S"))))
    return axis if len(repeats(names)) else Axis(len(axis), given=names)


class _Reader:
    def __init__(self, sections: list[Section], notes: Notes) -> None:
        self._sections, self._notes, self._file = sections, notes, sections[0].file
        self._columns, self._rows = Columns(notes), Rows(self._file, notes)
        self._objective = "obj"
        self._costed, self._costs = GrowingArray("S8"), GrowingArray(np.float64)
        """The objective's terms: by name until its end, and then by column."""
        self._constant = 0.0
        self._quadratic: Quadratic | None = None

    def read(self, kind: str, tokens: Tokens) -> None:
        if kind in OBJECTIVES:
            return self._read_objective(tokens)
        if kind in ROWS:
            found = constraints_of(tokens, self._notes)
            named = np.concatenate(
                [found.conditions, found.terms.linear, found.terms.products, found.terms.partners]
            )
            named = named if len(named) == len(found.terms.linear) else np.unique(named)
            return self._rows.add(
                kind, tokens, found, self._columns.number(tokens, named, are_used=True)
            )
        columns = self._columns.number(tokens, declared_names(kind, tokens), are_used=False)
        if kind == "sos":
            return self._rows.sets.extend(ordered_sets(tokens, columns))
        if kind == "bounds":
            return self._columns.read_bounds(tokens, columns)
        return self._columns.read_types(kind, tokens, columns)

    def _read_objective(self, tokens: Tokens) -> None:
        labels = np.flatnonzero(tokens.kinds == LABEL)
        if 0 in labels[:1] and tokens.passage.offset == self._sections[0].keyword.end():
            self._objective, labels = tokens.word(0).decode(), labels[1:]
        misplaced = np.append(labels, np.flatnonzero(tokens.kinds == SENSE))
        hint = "put a line Subject To before the constraints"
        tokens.refuse(misplaced, "did not expect {} in the objective", hint)
        terms = terms_of(tokens, tokens.kinds != LABEL)
        named, weights = np.flatnonzero(tokens.kinds == NAME), np.zeros(len(tokens))
        weights[terms.linear] = terms.coefficients
        self._costed.add(tokens.names(named))
        self._costs.add(weights[named])
        if constant := float(tokens.signed(terms.constants).sum()):
            self._constant += constant
            message = f"the objective has the constant {constant:.12g}"
            self._notes.add("lp_constant", message, tokens.place(terms.constants[0]))
        if tokens.passage.offset + len(tokens.passage.data) < self._sections[0].stop:
            return  # most names are new here, so indexing them all at once spares much work
        self._costed.replace(self._columns.index.number(self._costed.array))
        if len(terms.products):  # all in the last passage
            columns = self._columns.number(tokens, named, are_used=True)
            self._quadratic = quadratics(tokens, terms, columns, terms.products * 0).get(0)
            for at in terms.unhalved[:1]:
                message = "no / 2 follows the objective's bracket, so it counts whole"
                self._notes.add("lp_unhalved", message, tokens.place(at))

    def model(self) -> Model:
        columns, rows, file, objective = self._columns, self._rows, self._file, self._sections[0]
        columns.finish(file)
        names, row_names = columns.names, rows.names()
        self._note_slips(names)
        starts, row_indices, coefficients = rows.matrix(names)
        cost = algebra.totals(self._costed.array, self._costs.array, len(names))
        if not (np.isfinite(cost).all() and np.isfinite(self._constant)):
            place = file.place(objective.keyword.start())
            raise MpsgenError("like terms add up to too large a number", place)
        sets = (one._replace(name=one.name or f"SOS{n}") for n, one in enumerate(rows.sets, 1))
        return Model(
            name="",
            objective_name=unused(
                self._objective, lambda name: name.encode() in row_names, 1024, "~"
            ),
            maximize=objective.kind == "maximize",
            constant=self._constant,
            rows=Axis(len(row_names), given=row_names),
            row_lower=rows.lower.array,
            row_upper=rows.upper.array,
            columns=Axis(len(names), given=names),
            cost=cost,
            column_lower=columns.lower,
            column_upper=columns.upper,
            integer=columns.integer,
            semicontinuous=columns.semicontinuous,
            starts=starts,
            row_indices=row_indices,
            coefficients=coefficients,
            special_ordered_sets=tuple(sets),
            quadratic_objective=self._quadratic,
            quadratic_rows=rows.quadratics,
            indicators=rows.indicators(columns),
            lazy_rows=tuple(rows.roles["lazy"]),
            user_cuts=tuple(rows.roles["cuts"]),
            source=file.name,
        )

    def _note_slips(self, names: Names) -> None:
        file, end = self._file, self._sections[0].stop
        if comment := _GLPK_CONSTANT.search(file.data, max(end - 100, 0), end):
            message = "glpsol wrote the objective's constant as a comment, so it is left out"
            self._notes.add("lp_constant_comment", message, file.place(comment.start(1)))
        for name in names[names.astype("S1") == b"("][:1].tolist():  # solvers take it so too
            message = f"{quoted(name)} is read as a column, since parentheses are parts of names"
            at = max(file.data.find(name, self._sections[0].keyword.end()), 0)
            warn(message, file.place(at), "if it is meant as algebra, multiply it out")
        for word, keyword in {s.keyword[1]: s.keyword for s in self._sections[1:]}.items():
            if word in names:
                message = f"{quoted(word)} is a keyword here, and a column elsewhere"
                self._notes.add("lp_keyword_name", message, file.place(keyword.start()))
