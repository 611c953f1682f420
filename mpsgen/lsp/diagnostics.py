"""Errors and warnings as the editor shows them, and their "did you mean" hints as quick fixes."""

import re
from collections.abc import Iterator

from lsprotocol import types

from mpsgen.errors import MpsgenError, Place, closest
from mpsgen.lsp.analysis import Analysis, Problem
from mpsgen.lsp.navigation import TOP, is_text
from mpsgen.lsp.project import Project
from mpsgen.lsp.texts import Text, canonical
from mpsgen.program.program import NAME

_MARKED = re.compile(rf"""{NAME.pattern}(\.{NAME.pattern})?|"[^"]*"|'[^']*'|.?""")
_MEANT = re.compile(r"""did you mean "(?P<meant>[^"]+)"( for "(?P<written>[^"]+)")?\?""")
_READ_AS_CHANGES = types.Diagnostic(
    TOP,
    "this deck is read as changes to another model, so unknown names are not reported\n"
    "that holds for a deck with no `var`, or with the line `# mpsgen: changes`",
    types.DiagnosticSeverity.Hint,
    source="mpsgen",
)


def diagnostics(project: Project) -> dict[str, list[types.Diagnostic]]:
    """By file: for the open ones, and for the parts and data of their models."""
    found: dict[str, list[types.Diagnostic]] = {file: [] for file in project.open_texts}
    for model in project.open_models():
        if model.is_changes and model.unchecked:
            found.setdefault(model.file, []).append(_READ_AS_CHANGES)
        findings = project.background.findings.get(model.file)
        for problem in [*model.problems, *(findings.problems if findings else ())]:
            for file, diagnostic in _shown(project, model, problem):
                if diagnostic not in found.setdefault(file, []):
                    found[file].append(diagnostic)
    return found


def _shown(
    project: Project, model: Analysis, problem: Problem
) -> Iterator[tuple[str, types.Diagnostic]]:
    place = problem.place or Place(model.file)
    file, marked = canonical(place.file), None
    if place.line is not None and is_text(file):
        if (marked := _marked(project, model, file, place, problem in model.problems)) is None:
            return
        yield file, _diagnostic(problem, marked)
    elif file in model.sources or file == model.file:
        yield file, _diagnostic(problem, TOP)
    if file not in model.sources and file != model.file:
        # The data file may not be open, so the model shows its problem too.
        at_file, at = _naming(project, model, file, problem)
        diagnostic = _diagnostic(problem, at)
        diagnostic.message = f"{place}: {diagnostic.message}"
        there = types.Location(project.uri_of(file), marked or TOP)
        diagnostic.related_information = [
            types.DiagnosticRelatedInformation(there, problem.message)
        ]
        yield at_file, diagnostic


def _diagnostic(problem: Problem, marked: types.Range) -> types.Diagnostic:
    severities = types.DiagnosticSeverity
    return types.Diagnostic(
        marked,
        "\n".join(filter(None, [problem.message, problem.hint])),
        severities.Error if isinstance(problem, MpsgenError) else severities.Warning,
        source="mpsgen",
    )


def _naming(
    project: Project, model: Analysis, file: str, problem: Problem
) -> tuple[str, types.Range]:
    """Where the model names a data file, or the header or sheet that the file lacks."""
    for table in model.tables:
        statement = table.symbols.statement
        if table.file and canonical(table.file) == file and statement.file:
            headers = [each.header for each in (*statement.keys, *(statement.columns or ()))]
            words = filter(None, [*headers, statement.sheet])
            word = next((w for w in words if f'"{w.text}"' in problem.message), statement.file)
            deck = canonical(word.source.file)
            return deck, project.range(deck, word.start, word.end)
    return model.file, TOP


def _marked(
    project: Project, model: Analysis, file: str, place: Place, is_current: bool
) -> types.Range | None:
    """The word at a place. One found at the last save follows its line, until that is edited."""
    assert place.line is not None
    line = row = place.line - 1
    if file in model.sources or (file in model.data and file in project.open_texts):
        text = project.text(file)
        if (
            not is_current
            and place.text is not None
            and text.lines[line : line + 1] != [place.text]
        ):
            same = [at for at, each in enumerate(text.lines) if each.strip() == place.text.strip()]
            if not same:
                return None
            line = min(same, key=lambda at: abs(at - row))
        line = row = min(line, len(text.lines) - 1)
    else:
        text, row = Text(place.text or "", project.encoding), 0
    written = text.lines[row]
    start, end = 0, len(written)
    if place.column and (word := _MARKED.match(written, min(place.column - 1, end))):
        start, end = word.span()
    return types.Range(
        types.Position(line, text.column(row, start)), types.Position(line, text.column(row, end))
    )


def quick_fixes(project: Project, file: str, wanted: types.Range) -> list[types.CodeAction]:
    actions = []
    for diagnostic in diagnostics(project).get(file, []):
        is_here = wanted.start.line <= diagnostic.range.start.line <= wanted.end.line
        hint = _MEANT.search(diagnostic.message)
        if is_here and hint:
            misspelt = _misspelt(project, file, diagnostic, hint)
            if misspelt is not None:
                edit = types.TextEdit(project.range(file, *misspelt), hint["meant"])
                actions.append(
                    types.CodeAction(
                        f'Change to "{hint["meant"]}"',
                        types.CodeActionKind.QuickFix,
                        [diagnostic],
                        is_preferred=True,
                        edit=types.WorkspaceEdit({project.uri_of(file): [edit]}),
                    )
                )
    return actions


def _misspelt(
    project: Project, file: str, diagnostic: types.Diagnostic, hint: re.Match[str]
) -> tuple[int, int] | None:
    """The text that the hint is about: the marked word, its last part, or one that it names."""
    text, marked = project.text(file), diagnostic.range
    whole = "\n".join(text.lines)
    start, end = (text.offset(at.line, at.character) for at in (marked.start, marked.end))
    if diagnostic.related_information and whole[start:end].strip("\"'") not in re.findall(
        r'"([^"]*)"', diagnostic.message
    ):
        return None  # the slip is in the data file
    if hint["written"]:
        found = list(re.finditer(rf"\b{re.escape(hint['written'])}\b", whole[:end]))
        return found[-1].span() if found else None
    if whole[start : start + 1] in ('"', "'"):
        start, end = start + 1, end - 1
        start = max(start, whole.rfind("/", start, end) + 1, whole.rfind("\\", start, end) + 1)
        starts = [start]
    elif NAME.fullmatch(hint["meant"]) or hint["meant"] == "s.t.":
        starts = [max(start, whole.rfind(".", start, end) + 1), start]
    else:
        return None  # it would need quotes, or more
    for at in starts:
        stop = end if at == starts[0] else starts[0] - 1
        if closest(whole[at:stop], [hint["meant"]]):
            return at, stop
    return None
