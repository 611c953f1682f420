"""The keywords that divide an LP file, and passages short enough for the processor's cache."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mpsgen.errors import MpsgenError
from mpsgen.formats.lp.tokens import File, Passage
from mpsgen.formats.mps.reader.blocks import quoted
from mpsgen.formats.mps.reader.notes import Notes

PASSAGE_BYTES = 1 << 19
OBJECTIVES = ("minimize", "maximize")
ROWS = ("rows", "lazy", "cuts")
_SPELLINGS = {
    "unknown": "general constraints|general constraint|gencons|genconstrs|g.c.|pwl|pwlobj|scenario"
    "|partial integers|partial integer|p.i.|minimize multi-objectives|maximize multi-objectives",
    "minimize": "minimize|minimise|minimum|min",
    "maximize": "maximize|maximise|maximum|max",
    "rows": "subject to|such that|subjectto|suchthat|s.t.|st.|st",
    "lazy": "lazy constraints|delayed rows",
    "cuts": "user cuts|model cuts",
    "bounds": "bounds|bound",
    "generals": "generals|general|gens|gen",
    "integers": "integers|integer|ints|int",
    "binaries": "binaries|binary|bins|bin",
    "semi-integers": "semi integers|semi integer|semi-integers|semi-integer|s.i.",
    "semis": "semi-continuous|semi continuous|semicontinuous|semis|semi|s.c.",
    "sos": "sos",
    "end": "end",
}
_KINDS = {words.encode(): kind for kind, all in _SPELLINGS.items() for words in all.split("|")}
_KEYWORD = re.compile(
    rb"(?i)(%s)(?![^\s:\\])([ \t]*:)?"
    rb"(?:(?<=constraints)[ \t]+\d(?=[ \t]*[\n\\]))?"  # Gurobi's level of laziness
    % b"|".join(rb"[ \t]+".join(map(re.escape, k.split())) for k in _KINDS)
)
_PROBLEM = re.compile(rb"(?i)prob(?:lem)?(?![^\s:\\])(?:[ \t]+name(?=[ \t]*:))?[ \t]*:?")
_REST_OF_LINE = re.compile(rb"[^\n\\]*")
_FIRST_WORD = re.compile(rb"\n[ \t]*+(?=[A-Za-z.-]{2,15}+(?![^\s:\\]))")
_NOTHING = re.compile(rb"(?:\s|\\[^\n]*)*+")
_AS_A_NAME = re.compile(rb"(?i)[ \t]*([-+<>=*^]|free\s)")
_LP_SOLVE = re.compile(rb"(?i)/[*/]|(min|max)[a-z]*[ \t]*:[^;]*;")

# Line ends at which a statement is whole, or where the objective goes on with a new term.
_AFTER_LINE = re.compile(rb"\w[^\s\w]*[ \t]*\n(?!\s*[<>=])")
_AFTER_ROW = re.compile(rb"[<>=][ \t]*[-+]?[ \t]*[\d.][\d.eE+-]*+[ \t]*\n(?!\s*->)")
_AFTER_TERM = re.compile(rb"[^\s+-][ \t]*\n(?=[ \t]*[-+])")
_BRACKET = re.compile(rb"\[(?<![^\s:+-]\[)")


class Section(NamedTuple):
    kind: str
    keyword: re.Match[bytes]
    stop: int
    file: File

    def passages(self) -> Iterator[Passage]:
        data, start, last = self.file.data, self.keyword.end(), self.stop
        ending = _AFTER_ROW if self.kind in ROWS else _AFTER_LINE
        if self.kind in OBJECTIVES:
            bracket = _BRACKET.search(data, start, last)
            ending, last = _AFTER_TERM, bracket.start() if bracket else last
        for_cutting = start + PASSAGE_BYTES
        while self.kind != "sos" and (end := ending.search(data, min(for_cutting, last), last)):
            for_cutting = end.end()
            if data.find(b"\\", data.rfind(b"\n", 0, end.start()) + 1, end.end()) < 0:
                yield Passage(self.file, start, end.end())
                start, for_cutting = end.end(), end.end() + PASSAGE_BYTES
        yield Passage(self.file, start, self.stop)


def begins_with_keyword(words: bytes) -> bytes:
    """The keyword, or nothing."""
    keyword = _KEYWORD.match(words)
    return keyword[1] if keyword else b""


def problem_section(data: bytes) -> tuple[bytes, int]:
    """The name under CPLEX's optional first keyword, `Problem`, and where the objective begins."""
    start = _next_word(data, 0)
    if not (heading := _PROBLEM.match(data, start)):
        return b"", start
    start = _next_word(data, heading.end())
    name = _REST_OF_LINE.match(data, start)
    assert name is not None
    after = _next_word(data, name.end())
    if _KINDS.get(begins_with_keyword(data[after : after + 40]).lower()) in OBJECTIVES:
        return name[0].strip(), after
    return b"", start


def sections_of(file: File, notes: Notes) -> list[Section]:
    """From the objective on. A keyword begins a line, and is not used there as a name would be."""
    data = file.data
    _, start = problem_section(data)
    if _LP_SOLVE.match(data, start):
        raise MpsgenError(
            "this is in lp_solve's own LP format, which is another language than CPLEX's",
            file.place(start),
            f"have lp_solve convert it: lp_solve -S1 {file.name} -wfmps model.mps",
        )
    first = _KEYWORD.match(data, start)
    if not first or _kind(first, file) not in OBJECTIVES:
        raise MpsgenError("an LP file begins with Minimize or Maximize", file.place(start))
    found, is_column = [first], {}
    for line in _FIRST_WORD.finditer(data, first.end()):
        if not (keyword := _KEYWORD.match(data, line.end())):
            continue
        if keyword[2] and not _is_heading(
            keyword, len(found) == 1 and line.start() > _next_word(data, first.end())
        ):
            continue
        is_first_of_rows = len(found) == 1 and _KINDS[_spelt(keyword)] == "rows"
        if (_AS_A_NAME.match(data, keyword.end()) and not is_first_of_rows) or _follows_sign(
            data, line.start()
        ):
            continue
        if len(line[0]) > 1:  # indented, so perhaps a column
            if keyword[1] not in is_column:
                term = rb"%s(?<=[-+\d][ \t]%s)\s" % ((re.escape(keyword[1]),) * 2)
                is_column[keyword[1]] = re.compile(term).search(data, start) is not None
            if is_column[keyword[1]]:
                continue
        if (kind := _kind(keyword, file)) not in OBJECTIVES:
            found.append(keyword)
        if kind == "end":
            if (rest := _next_word(data, keyword.end())) < len(data):
                notes.add("lp_after_end", "the text after End is left out", file.place(rest))
            break
    else:
        remedy = "the file may be cut short; if it is whole, add a last line End"
        place = file.place(len(data.rstrip()))
        notes.fault(
            "lp_no_end",
            "the file has no End",
            place,
            1,
            remedy=remedy,
            leniency="it is read as it stands",
        )
    stops = [*(keyword.start() for keyword in found[1:]), len(data)]
    sections = (
        Section(_kind(k, file), k, stop, file) for k, stop in zip(found, stops, strict=True)
    )
    return [section for section in sections if section.kind != "end"]


def _next_word(data: bytes, offset: int) -> int:
    """Past blanks and comments."""
    skipped = _NOTHING.match(data, offset)
    assert skipped is not None
    return skipped.end()


def _is_heading(keyword: re.Match[bytes], in_objective: bool) -> bool:
    """Before a colon it is a label, but for `Subject To:` and an `st:` that ends the objective."""
    return len(keyword[1].split()) > 1 or (in_objective and _KINDS[_spelt(keyword)] == "rows")


def _follows_sign(data: bytes, line_end: int) -> bool:
    line = data[data.rfind(b"\n", 0, line_end) + 1 : line_end]
    return line.partition(b"\\")[0].rstrip().endswith((b"+", b"-"))


def _spelt(keyword: re.Match[bytes]) -> bytes:
    return b" ".join(keyword[1].lower().split())


def _kind(keyword: re.Match[bytes], file: File) -> str:
    if (kind := _KINDS[_spelt(keyword)]) == "unknown":
        message = f"the section {quoted(keyword[1])} holds what mpsgen's models cannot"
        raise MpsgenError(
            message, file.place(keyword.start()), "state that part in rows, or leave it out"
        )
    return kind
