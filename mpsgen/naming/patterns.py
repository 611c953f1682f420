"""Positional names such as `X{i:2}{j}{k}{l}`: filling the fields in, and reading them back."""

import re

import numpy as np

from mpsgen.arrays import Bools, Names
from mpsgen.arrays.lines import byte_matrix
from mpsgen.arrays.name_index import distinct
from mpsgen.arrays.names import decoded, whole_numbers, zero_padded
from mpsgen.errors import MpsgenError
from mpsgen.model import Family, Member, NameField, NamePattern, Subscript
from mpsgen.naming.coding import Coding, Field, Layout, listed
from mpsgen.naming.readable import member_of
from mpsgen.naming.rules import FREE, respelt
from mpsgen.naming.short import DIGITS

_MOST_DIGITS = 18
_FIELD = re.compile(r"\{\s*([^{}:\s][^{}:]*?)\s*(?::\s*([1-9][0-9]{0,2})\s*)?\}")
_LEADING_ZEROS = re.compile(r"^(-?)0+(?=[0-9])")


def pattern_names(family: Family, pattern: NamePattern) -> tuple[Names, Coding]:
    """A family's names, and what a reader needs to take them apart."""
    blocks = []
    layout: list[str | Field] = []
    decodable = True
    for part in pattern.parts:
        if isinstance(part, str):
            literal = np.frombuffer(part.encode(), np.uint8)
            blocks.append(np.broadcast_to(literal, (len(family), len(literal))))
            layout.append(part)
        else:
            cells, field, reads_back = _fill(family, pattern, part)
            blocks.append(byte_matrix(cells))
            layout.append(field)
            decodable &= reads_back
    if not any(block.size for block in blocks):
        raise MpsgenError("the name pattern is empty", pattern.place, 'write one like "X{i:2}{j}"')
    matrix = np.ascontiguousarray(np.concatenate(blocks, axis=1))
    names = matrix.view(f"S{matrix.shape[1]}").ravel()
    fields = {part.name for part in layout if isinstance(part, Field)}
    decodable &= fields >= {subscript.name for subscript in family.subscripts}
    lookup = None if decodable else listed(family, names)
    return names, Coding.of(family, "pattern", layout=tuple(layout), lookup=lookup)


def _fill(family: Family, pattern: NamePattern, part: NameField) -> tuple[Names, Field, bool]:
    """One field of every name, and whether its values can be told from it alone."""
    values, width = part
    used = np.flatnonzero(np.bincount(values.codes))
    members = values.members
    if len(used) < len(members):
        members = [members[code] for code in used.tolist()]
    kinds = set(map(type, members))
    field = Field(values.name, width, any(issubclass(kind, str) for kind in kinds))
    cells = np.zeros(len(values.members), f"S{width}")
    if kinds == {int} and 1 < width <= _MOST_DIGITS:
        numbers = np.array(members)
        if numbers.min() >= 0 and numbers.max() < 10**width:
            cells[used] = zero_padded(numbers, width)
            return cells.take(values.codes), field, True
    texts = respelt([_cell(member, width) for member in members], FREE.characters)
    if (longest := max(map(len, texts))) > width:
        at = next(at for at, text in enumerate(texts) if len(text) > width)
        entry = family.label(int(np.argmax(values.codes == used[at])))
        shown = f'"{members[at]}"' if isinstance(members[at], str) else members[at]
        room = "one character (0 to 35, or one letter)" if width == 1 else f"{width} characters"
        raise MpsgenError(
            f"{entry} cannot be named: {values.name} is {shown}, which does not fit in {room}",
            pattern.place,
            f"widen the field to {{{values.name}:{longest}}}, "
            "or leave the pattern out to get generated names",
        )
    cells[used] = [text.ljust(width, "_") for text in texts]
    is_subscript = any(subscript.name == values.name for subscript in family.subscripts)
    reads_back = not is_subscript or _values(field, cells[used]) == list(members)
    return cells.take(values.codes), field, reads_back


def _cell(member: Member, width: int) -> str:
    if isinstance(member, str):
        return member
    if width == 1 and isinstance(member, int) and 0 <= member < len(DIGITS):
        return DIGITS[member]
    return str(member).zfill(width)


def _values(field: Field, cells: Names) -> list[Member]:
    """What a field's characters stand for: numbers where allowed and possible, else text."""
    if field.is_text:
        return [text.rstrip("_") for text in decoded(cells)]
    if len(cells) > len(DIGITS) and (numbers := whole_numbers(cells)).min() >= 0:
        return list(numbers.tolist())
    return list(map(_number_or_text, decoded(cells)))


def _number_or_text(text: str) -> Member:
    if len(text) == 1 and text in DIGITS:
        return DIGITS.index(text)
    number = member_of(_LEADING_ZEROS.sub(r"\1", text))
    if not isinstance(number, str) and _cell(number, len(text)) == text:
        return number
    return text.rstrip("_")


def parse_pattern(text: str) -> Layout:
    """A pattern as typed after `--pattern`."""
    pieces = _FIELD.split(text)
    if len(pieces) == 1 or any(brace in literal for literal in pieces[::3] for brace in "{}"):
        raise MpsgenError(
            f'cannot read the name pattern "{text}"',
            hint='a pattern is text with fields {name} or {name:width}, as in "X{plant:2}{unit}"',
        )
    layout: list[str | Field] = [pieces[0]]
    for name, width, literal in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        layout += [Field(name, int(width or 1)), literal]
    return tuple(part for part in layout if part)


def _placed(layout: Layout) -> tuple[list[tuple[slice, str | Field]], int]:
    """Each part with the bytes it occupies, and the length of a name."""
    parts, end = [], 0
    for part in layout:
        width = len(part.encode()) if isinstance(part, str) else part.width
        parts.append((slice(end, end + width), part))
        end += width
    return parts, end


def fitting(layout: Layout, names: Names) -> Bools:
    """Which names have the pattern's length and literal text, and agree in a repeated field."""
    parts, length = _placed(layout)
    fits: Bools = np.strings.str_len(names) == length
    if length > names.itemsize:
        return fits
    matrix = byte_matrix(names)
    first: dict[Field, slice] = {}
    for span, part in parts:
        if isinstance(part, str):
            for offset, byte in enumerate(part.encode(), span.start):
                fits &= matrix[:, offset] == byte
        elif first.setdefault(part, span) != span:
            fits &= (matrix[:, span] == matrix[:, first[part]]).all(axis=1)
    return fits


def field_cells(layout: Layout, names: Names) -> list[tuple[Field, Names]]:
    """Each field's characters in names that fit."""
    parts, length = _placed(layout)
    matrix = byte_matrix(names if len(names) else names.astype(f"S{length}"))
    return [
        (part, np.ascontiguousarray(matrix[:, span]).view(f"S{part.width}").ravel())
        for span, part in parts
        if isinstance(part, Field)
    ]


def read_field(field: Field, cells: Names) -> Subscript:
    texts, codes = distinct(cells)
    return Subscript(field.name, _values(field, texts), codes)
