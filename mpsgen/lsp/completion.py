"""What may be typed at the cursor, and the subscripts of the family that it stands in."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lark import Token
from lsprotocol import types

from mpsgen.lsp.analysis import Analysis, Definition
from mpsgen.lsp.bound_names import CLOSING, OPENING, BoundName, start_of
from mpsgen.lsp.hover import description
from mpsgen.lsp.navigation import Cursor
from mpsgen.program.draft import Vocabulary
from mpsgen.program.program import NAME

_Kind = types.CompletionItemKind
_Offer = tuple[str, types.CompletionItemKind, str | None]
_KINDS = {
    "set": _Kind.Enum,
    "parameter": _Kind.Constant,
    "column": _Kind.Field,
    "variable": _Kind.Variable,
    "let": _Kind.Function,
}
_TYPED = re.compile(rf"({NAME.pattern})?\Z")


class _Surroundings(NamedTuple):
    before: list[Token]
    """The statement's tokens, up to the word that is being typed."""
    bound: list[BoundName]
    """Those that can be used here."""
    is_code: bool
    """False in a comment, in quotes, in a table's cells and in a data section."""


def _surroundings(cursor: Cursor) -> _Surroundings:
    model, file, offset = cursor.model, cursor.file, cursor.offset
    source = model.sources[file]
    text, line_start = source.text, source.text.rfind("\n", 0, offset) + 1
    typed = _TYPED.search(text, line_start, offset)
    start = typed.start() if typed else offset
    extent = model.statement_at(file, start)
    first = extent.start if extent else 0
    end = next((each.start for each in source.extents if each.start > start), None)
    if end is None:
        end = max(offset, extent.end if extent else 0)
    tokens = model.tokens(file, first, end)
    before = [token for token in tokens if start_of(token) < start]
    last_end = start_of(before[-1]) + len(before[-1]) if before else first
    gap = re.sub(r"/\*[\s\S]*?\*/|#.*\n", "", text[last_end:start])
    is_stray = bool(before) and before[-1].type == "STRAY"  # it hides the rest of its line
    is_code = not gap.strip() or (is_stray and "#" not in gap)
    if before and before[-1][0] in "\"'|" and start_of(before[-1]) >= line_start:
        is_closed = before[-1].type in ("TEXT", "STRING") and last_end <= start
        is_code &= is_closed or before[-1] == "||"
    if model.is_mathprog:
        is_code &= not any(pair in (["data", ";"], ["end", ";"]) for pair in _pairs(before))
        semicolons = [at for at, token in enumerate(before) if token == ";"]
        if semicolons and not _open_brackets(before):
            return _Surroundings(before[semicolons[-1] + 1 :], [], is_code)
    elif start == line_start and not _open_brackets(before):
        return _Surroundings([], [], is_code)
    bound = [each for each in model.bound_names(tokens, end) if each.start < offset <= each.end]
    return _Surroundings(before, bound, is_code)


def _pairs(tokens: list[Token]) -> Iterator[list[Token]]:
    return (tokens[at : at + 2] for at in range(len(tokens)) if not at or tokens[at - 1] == ";")


def _open_brackets(tokens: list[Token]) -> list[tuple[int, int]]:
    """Each one's position, and how many commas have followed it."""
    stack: list[tuple[int, int]] = []
    for at, token in enumerate(tokens):
        if token in OPENING:
            stack.append((at, 0))
        elif token in CLOSING and stack:
            stack.pop()
        elif token == "," and stack:
            stack[-1] = stack[-1][0], stack[-1][1] + 1
    return stack


def _subscripted(cursor: Cursor, before: list[Token]) -> tuple[str, Definition, int] | None:
    """The innermost family whose brackets are open, and which subscript the cursor is in."""
    for at, commas in reversed(_open_brackets(before)):
        if at and before[at] == "[":
            table, _, name = before[at - 1].rpartition(".")
            definition = _columns(cursor.model, table).get(name) or cursor.model.named(name)
            is_heading = definition and definition.key[:2] == (
                cursor.file,
                start_of(before[at - 1]),
            )
            if definition and definition.subscripts and not is_heading:
                return name, definition, commas
    return None


def _columns(model: Analysis, table: str) -> dict[str, Definition]:
    columns = [*model.offered, *model.declared.items()]
    return {
        name: each for name, each in columns if each.table and each.table.symbols.keys.name == table
    }


def signature(cursor: Cursor) -> types.SignatureHelp | None:
    around = _surroundings(cursor)
    if not around.is_code or (found := _subscripted(cursor, around.before)) is None:
        return None
    name, definition, commas = found
    parts = _subscripts(cursor.model, definition)
    label, parameters = f"{name}[", []
    for part, _ in parts:
        start = cursor.project.units(label)
        parameters.append(types.ParameterInformation((start, start + cursor.project.units(part))))
        label += f"{part}, "
    about = types.MarkupContent(types.MarkupKind.Markdown, description(cursor.model, definition))
    information = types.SignatureInformation(f"{label[:-2]}]", about, parameters)
    return types.SignatureHelp([information], active_signature=0, active_parameter=commas)


def _subscripts(model: Analysis, definition: Definition) -> list[tuple[str, str]]:
    """Each as `i in SET`, where it was declared like that, and the name of that set."""
    file, start, _ = definition.key
    if definition.table is not None:
        return [(name, definition.table.symbols.keys.name) for name in definition.subscripts]
    extent, text = model.statement_at(file, start), model.sources[file].text
    bound = (
        model.bound_names(model.tokens(file, extent.start, extent.end), extent.end)
        if extent
        else []
    )
    parts = []
    for name in definition.subscripts:
        own = next((each for each in bound if each.token == name), None)
        is_alone = own is not None and own.binding[0] == start_of(own.token)
        written = " ".join(text[slice(*own.binding)].split()) if own and is_alone else name
        parts.append((written, own.over if own else name))
    return parts


def completions(cursor: Cursor) -> list[types.CompletionItem]:
    around = _surroundings(cursor)
    items: dict[str, types.CompletionItem] = {}
    if around.is_code and cursor.model.draft is not None:
        for rank, (label, kind, detail) in enumerate(
            _offers(cursor, around, cursor.model.draft.vocabulary)
        ):
            if label not in items:
                items[label] = types.CompletionItem(
                    label, kind=kind, detail=detail, sort_text=f"{rank:05}"
                )
    return list(items.values())


def _offers(cursor: Cursor, around: _Surroundings, words: Vocabulary) -> Iterator[_Offer]:
    """The likeliest first."""
    model, before = cursor.model, around.before
    if not before:
        yield from ((word, _Kind.Keyword, "statement") for word in words.statements)
    elif (owner := _before_dot(before)) is not None:
        yield from (_named(*each) for each in _columns(model, owner).items())
        yield from ((suffix, _Kind.Property, "suffix") for suffix in words.suffixes)
    else:
        yield from _bound(cursor, around)
        for name, each in [*model.declared.items(), *model.offered]:
            is_later = each.key.file == cursor.file and each.key.start > cursor.offset
            if not is_later or before[0] == "scenario":
                is_shared = each.table and name not in model.declared and _is_shared(model, name)
                table = f"{each.table.symbols.keys.name}." if each.table and is_shared else ""
                yield _named(table + name, each)
        yield from ((name, _Kind.Function, "function") for name in words.functions)
        keywords = [*words.options.get(before[0], ()), *words.keywords]
        if before[0] in ("scenario", "for"):  # they hold other statements
            keywords += words.statements
        yield from ((word, _Kind.Keyword, None) for word in keywords)


def _before_dot(before: list[Token]) -> str | None:
    if "." in before[-1][1:] and before[-1].type == "COLUMN":
        return before[-1].partition(".")[0]
    return str(before[-2]) if before[-1] == "." and len(before) > 1 else None


def _is_shared(model: Analysis, column: str) -> bool:
    return sum(name == column for name, _ in model.offered) > 1


def _bound(cursor: Cursor, around: _Surroundings) -> Iterator[_Offer]:
    """In a family's brackets, a name that runs over that subscript's set comes first."""
    bound = around.bound
    if found := _subscripted(cursor, around.before):
        _, definition, commas = found
        wanted = _subscripts(cursor.model, definition)[commas : commas + 1]
        name, over = definition.subscripts[commas : commas + 1], [each for _, each in wanted]
        bound = sorted(bound, key=lambda each: (each.over not in over, each.token not in name))
    return ((str(each.token), _Kind.TypeParameter, f"in {each.over}") for each in bound)


def _named(name: str, definition: Definition) -> _Offer:
    form = f" [{', '.join(definition.subscripts)}]" if definition.subscripts else ""
    table = f" of {definition.table.symbols.keys.name}" if definition.table else ""
    return name, _KINDS.get(definition.kind, _Kind.Reference), f"{definition.kind}{form}{table}"
