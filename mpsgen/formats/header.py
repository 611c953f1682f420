"""The leading comments of our own files: writing them, and undoing what they record.

docs/names.md has the format. A statement starts with `*>` and goes on in lines that start `*+`.
"""

import itertools
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from urllib.parse import quote, unquote

import numpy as np

from mpsgen.arrays import Names
from mpsgen.arrays.names import decoded, encoded
from mpsgen.errors import Place, warn
from mpsgen.model import Axis, Model
from mpsgen.model.changes import change_lines
from mpsgen.naming import decoding, namemap
from mpsgen.naming.assigning import Naming
from mpsgen.naming.coding import Coding, Field, Layout

_VERSION = 1
_WIDTH = 72  # columns 73 to 80 of a card are its sequence number
_TITLE = re.compile(r">\s*mpsgen\s+(\d{1,9})\b")
_PLAIN = "!\"#$&'()*+,/;<>?@[]^`|"  # not % : = { } \ or a blank, which mean something here
_FIELD = re.compile(r"\{([^{}:]*)(?::([1-9]\d{0,2})(s?))?\}")
_SCHEMES = ("pattern", "packed", "serial", "readable", "empty")


def comment_lines(
    model: Model, naming: Naming, *, negated: bool, constant: bool, checksum: str | None
) -> list[str]:
    """The comments without their leading mark. A model with nothing to record has none."""
    statements = []
    if negated:
        statements.append("negated (the model maximises, so its costs are written negated)")
    if constant:
        statements.append(f"constant {naming.names.constant_column}")
    if naming.model != model.name:
        statements.append(f"model {_escaped(model.name)}".rstrip())
    if naming.names.objective != model.objective_name:
        statements.append(f"objective {_escaped(model.objective_name)}".rstrip())
    if checksum:
        statements.append(f"map {checksum}")
    for axis, codings in naming.codings.items():
        for single, run in itertools.groupby(codings, lambda coding: coding.scheme == "single"):
            if single:
                statements.append(" ".join([axis, *map(_scalar, run)]))
            else:
                statements += [f"{axis[:-1]} {_family(coding)}" for coding in run]
    if statements:
        statements.insert(0, f"mpsgen {_VERSION}")
    return [*(line for text in statements for line in _wrapped(text)), *_change_comments(model)]


def _change_comments(model: Model) -> Iterator[str]:
    """For people alone. They are in ASCII and within a card's width, which every solver reads."""
    for line in change_lines(model.changes):
        text = line.encode("unicode_escape").decode()
        yield from textwrap.wrap(text, _WIDTH - 1, initial_indent=" ", subsequent_indent="   ")


def _escaped(text: str) -> str:
    return text if text.isascii() and text.isidentifier() else quote(text, _PLAIN)


def _scalar(coding: Coding) -> str:
    name = _escaped(coding.family)
    return name if coding.stem == coding.family else f"{name}={_escaped(coding.stem)}"


def _family(coding: Coding) -> str:
    words = [_escaped(coding.family), str(coding.size)]
    words += [":".join(_escaped(p) for p in pair if p) for pair in coding.subscripts]
    form = _escaped(coding.stem) + "".join(map(_part, coding.layout))
    return " ".join([*words, f"{coding.scheme}={form}", *["mapped"] * coding.needs_map])


def _part(part: str | Field) -> str:
    if isinstance(part, str):
        return _escaped(part)
    form = f":{part.width}s" if part.is_text else f":{part.width}" if part.width > 1 else ""
    return f"{{{_escaped(part.name)}{form}}}"


def _wrapped(text: str) -> Iterator[str]:
    mark, room, at = ">", _WIDTH - 3, 0
    while len(text) - at > room:
        blank = text.rfind(" ", at, at + room + 1)
        if blank > at:
            yield f"{mark} {text[at:blank]}"
            at = blank + 1
        else:
            yield f"{mark} {text[at : at + room - 1]}\\"
            at += room - 1
        mark = "+"
    yield f"{mark} {text[at:]}"


@dataclass
class Record:
    """What the comments say."""

    negated: bool = False
    texts: dict[str, str] = field(default_factory=dict)
    codings: dict[str, list[Coding]] = field(default_factory=lambda: {"rows": [], "columns": []})

    def decoded(self, axis: str, given: Names | None, name_map: namemap.NameMap, file: str) -> Axis:
        """The `rows` or `columns` with these names, in their families."""
        assert given is not None
        codings = []
        for coding in self.codings[axis]:
            lookup = name_map.lookups.get((axis, coding.family))
            codings.append(coding._replace(lookup=lookup if coding.agrees_with(lookup) else None))
        return decoding.decode_axis(given, codings, name_map.renames.get(axis), file)


def record_in(comments: list[str], place: Place) -> Record | None:
    """What our comments say, if the file has them."""
    lines = [comment[1:_WIDTH].strip() for comment in comments]
    titles = ((at, m) for at, line in enumerate(lines) if (m := _TITLE.match(line)))
    start, title = next(titles, (0, None))
    if title is None:
        return None
    if int(title[1]) != _VERSION:
        warn(
            f"the file's comments are of version {title[1]}, and this mpsgen reads {_VERSION}; "
            "its families are lost, and a negated objective stays negated",
            place,
            "upgrade mpsgen",
        )
        return None
    return _parse(lines[start + 1 :], place)


def restore(model: Model, comments: list[str], path: str | None) -> Model:
    """Undo what our writer did to a model. A file without our comments is left as it is."""
    place = Place(path or model.source or "-")
    if (record := record_in(comments, place)) is None:
        return model
    model = _without_constant_column(model, record.texts.get("constant"))
    if record.negated:
        model = maximised(model, place)
    model = replace(
        model,
        name=record.texts.get("model", model.name),
        objective_name=record.texts.get("objective", model.objective_name),
    )
    return _with_families(model, record, path, place)


def _parse(lines: list[str], place: Place) -> Record:
    statements: list[list[str]] = []
    for line in lines:
        if line.startswith(">"):
            statements.append([])
        if statements and line.startswith((">", "+")):
            text = line[1:].strip()
            statements[-1].append(text[:-1] if text.endswith("\\") else f"{text} ")
    record = Record()
    for pieces in statements:
        keyword, *words = "".join(pieces).split() or [""]
        try:
            if keyword == "negated":
                record.negated = True
            elif keyword in ("constant", "model", "objective", "map"):
                record.texts[keyword] = unquote(" ".join(words))
            elif keyword in ("rows", "columns"):
                record.codings[keyword] += map(_parse_scalar, words)
            else:
                record.codings[f"{keyword}s"].append(_parse_family(words))
        except (ValueError, LookupError):
            warn(
                f'the comment "*> {pieces[0].strip()}" is damaged and is ignored',
                place,
                "write the file again from its source",
            )
    return record


def _parse_scalar(word: str) -> Coding:
    family, _, name = word.partition("=")
    return Coding(unquote(family), 1, (), "single", unquote(name or family))


def _parse_family(words: list[str]) -> Coding:
    needs_map = words[-1] == "mapped"
    family, size, *subscripts, last = words[: -1 if needs_map else None]
    scheme, form = last.split("=")
    named = tuple((unquote(n), unquote(t)) for n, _, t in (s.partition(":") for s in subscripts))
    complete = scheme == "empty" or (form and (named or scheme == "pattern"))
    if scheme not in _SCHEMES or int(size) < 0 or not complete:
        raise ValueError(last)
    stem, layout = ("", _parse_layout(form)) if scheme == "pattern" else (unquote(form), ())
    if scheme != "pattern" and "," in stem:
        raise ValueError(last)
    return Coding(unquote(family), int(size), named, scheme, stem, layout, needs_map)


def _parse_layout(form: str) -> Layout:
    first, *rest = _FIELD.split(form)
    layout: list[str | Field] = [unquote(first)]
    for name, width, text, literal in zip(*[iter(rest)] * 4, strict=True):
        layout += [Field(unquote(name), int(width or 1), bool(text)), unquote(literal)]
    return tuple(part for part in layout if part)


def _without_constant_column(model: Model, name: str | None) -> Model:
    """If someone has moved or used that column it stays, and the model is still the same."""
    given, last = model.columns.given, len(model.columns) - 1
    if name is None or given is None or last < 0 or given[last] != name.encode():
        return model
    quadratics = [*model.quadratic_rows.values(), *filter(None, [model.quadratic_objective])]
    if (
        not model.column_lower[last] == model.column_upper[last] == 1
        or model.starts[last] != model.starts[last + 1]
        or model.semicontinuous[last]
        or any(last in terms.second for terms in quadratics)
        or any(last in ordered.columns for ordered in model.special_ordered_sets)
        or any(indicator.column == last for indicator in model.indicators)
    ):
        return model
    return replace(
        model,
        constant=model.constant + float(model.cost[last]),
        constant_column=name,
        columns=Axis(last, given=given[:last]),
        cost=model.cost[:last],
        column_lower=model.column_lower[:last],
        column_upper=model.column_upper[:last],
        integer=model.integer[:last],
        semicontinuous=model.semicontinuous[:last],
        starts=model.starts[: last + 1],
    )


def maximised(model: Model, place: Place) -> Model:
    if model.maximize:
        warn(
            "the comments say that the costs were negated to be minimised, yet the file maximises; "
            "it is read as it stands",
            place,
            'remove the OBJSENSE section, or else the "*> negated" comment',
        )
        return model
    quadratic = model.quadratic_objective
    return replace(
        model,
        maximize=True,
        negated_in_source=True,
        cost=np.subtract(0.0, model.cost),  # unlike a minus sign, this leaves no -0
        constant=0.0 - model.constant,
        quadratic_objective=quadratic and quadratic._replace(coefficients=-quadratic.coefficients),
    )


def _with_families(model: Model, record: Record, path: str | None, place: Place) -> Model:
    found = namemap.NameMap({}, {})
    if checksum := record.texts.get("map"):
        loaded: namemap.NameMap | str = "a model from standard input has no name map beside it"
        if path is not None and path != "-":
            loaded = namemap.load(path, checksum)
        if isinstance(loaded, str):
            warn(
                f"{loaded}, so some names cannot be decoded; the model itself is not affected",
                place,
                f"keep the {namemap.SUFFIX} file that was written with it in the same folder",
            )
        else:
            found = loaded
    rows, columns = (
        record.decoded(key, axis.given, found, place.file)
        for key, axis in (("rows", model.rows), ("columns", model.columns))
    )
    sets = model.special_ordered_sets
    names = decoding.original_names(encoded(s.name for s in sets), found.renames.get("sets"))
    if names is not None:
        sets = tuple(s._replace(name=name) for s, name in zip(sets, decoded(names), strict=True))
    return replace(model, rows=rows, columns=columns, special_ordered_sets=sets)
