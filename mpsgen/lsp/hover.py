"""A name's declaration, its comment, and what its data was at the last save."""

import re
from pathlib import Path

from lsprotocol import types

from mpsgen.lsp.analysis import Analysis, Definition
from mpsgen.lsp.navigation import Cursor

_MOST_LINES = 12
_COMMENT_ABOVE = re.compile(r"(?m)((^[ \t]*#.*\n)+|^[ \t]*/\*((?!\*/)[\s\S])*\*/[ \t]*\n)[ \t]*\Z")
_COMMENT_BESIDE = re.compile(r"[ \t]*(#.*|/\*[\s\S]*?\*/)")
# GLPK's own examples explain a declaration on the lines below it.
_COMMENT_BELOW = re.compile(r"[ \t]*\n[ \t]*(/\*((?!\*/)[\s\S])*\*/)[ \t]*(\n[ \t]*\n|\s*\Z)")


def hover(cursor: Cursor) -> types.Hover | None:
    if (occurrence := cursor.occurrence) is None:
        return None
    parts = [description(cursor.model, occurrence.definition)]
    if fact := _fact(cursor, occurrence.definition):
        parts.append(_plain(fact))
    return types.Hover(
        types.MarkupContent(types.MarkupKind.Markdown, "\n\n---\n\n".join(parts)),
        cursor.project.range(cursor.file, occurrence.start, occurrence.end),
    )


def _fact(cursor: Cursor, definition: Definition) -> str | None:
    findings = cursor.project.background.findings.get(cursor.model.file)
    if findings is None or definition.kind == "index":
        return None
    if definition.table is not None and not definition.is_declared:
        return findings.facts.get(f"{definition.table.symbols.keys.name}.{definition.key.name}")
    return findings.facts.get(definition.key.name)


def description(model: Analysis, definition: Definition) -> str:
    """In Markdown."""
    file, start, name = definition.key
    text, extent = model.sources[file].text, model.statement_at(file, start)
    language = "mathprog" if model.is_mathprog else "deck"
    if extent is None:
        return _plain(name)
    if definition.kind == "index":
        return f"```{language}\n{_binding(model, definition) or name}\n```\n\nindex"
    lines = text[extent.start : extent.end].split("\n", _MOST_LINES)
    if len(lines) > _MOST_LINES:
        lines[-1] = "  ..."
    parts = ["\n".join([f"```{language}", *lines, "```"])]
    if (table := definition.table) is not None:
        form = f"{name}[{', '.join(definition.subscripts)}]"
        where = f", in {Path(table.file).name}" if table.file else ""
        parts.insert(0, _plain(f"{form}: a column of {table.symbols.keys.name}{where}"))
    before = model.statement_at(file, extent.start - 1)
    beside = _COMMENT_BESIDE.match(text, extent.end) or _COMMENT_BELOW.match(text, extent.end)
    above = _COMMENT_ABOVE.search(text, before.end if before else 0, extent.start)
    parts += [_plain(_uncommented(comment[1])) for comment in (above, beside) if comment]
    return "\n\n".join(filter(None, parts))


def _binding(model: Analysis, definition: Definition) -> str | None:
    """Such as `(p, m) in ROUTES`."""
    file, start, _ = definition.key
    extent = model.statement_at(file, start)
    assert extent is not None
    for bound in model.bound_names(model.tokens(file, extent.start, extent.end), extent.end):
        if bound.token.start_pos == start:
            return " ".join(model.sources[file].text[slice(*bound.binding)].split())
    return None


def _uncommented(comment: str) -> str:
    lines = comment.strip().removeprefix("/*").removesuffix("*/").splitlines()
    return " ".join(filter(None, (line.strip().strip("#*").strip() for line in lines)))


def _plain(text: str) -> str:
    """As Markdown that shows just this. An underscore within a word needs no escape."""
    return re.sub(r"[\\`*<~$]|(?<!\w)_|\](?=\()", r"\\\g<0>", text)
