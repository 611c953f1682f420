"""`load` opens any model, and `kind_of` is the one rule for what kind of file it is."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple

from mpsgen.arguments import ArgumentError, checked
from mpsgen.errors import MpsgenError, Place
from mpsgen.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from mpsgen.model import Model
    from mpsgen.program.program import Program


class Kind(NamedTuple):
    called: str
    suffixes: tuple[str, ...]
    mark: str
    """A pattern that its first lines match, and those of no later kind."""
    opener: str
    """The function that opens it, by name, so that only its subpackage is imported."""
    options: tuple[str, ...]


MPS = Kind(
    "an MPS file",
    (".mps", ".fmps", ".qps", ".sif"),
    # After a declaration, either word may be a member of a set.
    r"(?mi)\A(?>(\*|NAME).*\n|(?![ \t]*(set|param|table|var)\s)[^;\n]*\n)*?"
    r"(ROWS|COLUMNS)\s*$",
    "mpsgen.formats.reading:read",
    ("format", "lenient", "maximize"),
)
LP = MPS._replace(
    called="an LP file",
    suffixes=(".lp",),
    mark=r"(?i)\A\s*(\\|prob(lem)?\s|(min|max)(imi[sz]e|imum)?\s*(:|[\r\n]|\Z))"
    r"|(?-i:\A\s*M(in|ax)imize )",
)
MATHPROG = Kind(
    "a MathProg model",
    (),  # they go by .txt as often as by .mod, and so may a deck
    r"(?m)(^|\r)(?![ \t]*[|\\])[^#\r\n]*;[ \t]*(#|/\*|\r|$)",  # code that ends in a semicolon
    "mpsgen.mathprog:compile",
    ("params", "tables", "data"),
)
DECK = Kind(
    "a deck",
    (".deck",),
    r"(?m)^((model|set|param|table|var|minimize|maximize|row)[ \t]+\w|include[ \t]+\")",
    "mpsgen.deck:compile",
    ("scenario", "params", "tables", "data"),
)
KINDS = (MPS, LP, MATHPROG, DECK)
_SNIFFED_BYTES = 1 << 16
_FLAGS = {"params": "--set", "tables": "--table"}


def kind_of(path: str | os.PathLike[str], default: Kind = MPS, text: str | None = None) -> Kind:
    """By its suffix, compression aside; failing that, by its first lines; else the `default`.

    `text` stands in for what the file holds.
    """
    name = re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(path).lower())
    for kind in KINDS:
        if name.endswith(kind.suffixes):
            return kind
    start = _first_lines(path) if text is None else text[:_SNIFFED_BYTES]
    return next((kind for kind in KINDS if re.search(kind.mark, start)), default)


def _first_lines(path: str | os.PathLike[str]) -> str:
    from mpsgen.files.input import opened

    if os.fspath(path) == "-" or not os.path.isfile(path):  # noqa: PTH113 (never raises)
        return ""  # a pipe can be read only once
    with opened(path) as stream:
        start = stream.read(_SNIFFED_BYTES).replace(b"\0", b"")  # as UTF-16 has
    return start.decode("latin-1").lstrip("\xef\xbb\xbf\xff\xfe")


@checked
def load(
    path: str | os.PathLike[str],
    *,
    scenario: str | None = None,
    params: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    data: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    format: str | None = None,
    lenient: bool = False,
    maximize: bool = False,
    changes: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    objective: str | Sequence[str] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> "Model":
    """Open any model. Its kind is told by the file's suffix, or else by its first lines.

    The keywords are those of `compile` and `read`. One that the file cannot obey is an error.
    For a MathProg model, `data` is its data file or a list of them.
    """
    options = {name: value for name, value in locals().items() if name != "path"}
    return load_each([path], **options)[0]


def load_each(
    paths: Sequence[str | os.PathLike[str]], default: Kind = MPS, **options: Any
) -> "list[Model]":
    """`load` several files. Each takes the options that it can obey, and one must obey each."""
    if list(paths).count("-") > 1:
        raise MpsgenError("they cannot both be standard input", hint="give one as a file")
    kinds = [kind_of(path, default) for path in paths]
    changes, objective = options.pop("changes", None), options.pop("objective", None)
    if changes or objective or any("[" in name for name in options.get("params") or ()):
        return [
            _load_changed(path, kind, _own(options, kind, kinds), changes, objective)
            for path, kind in zip(paths, kinds, strict=True)
        ]
    return [
        resolve_name(kind.opener)(path, **obeyed)
        for path, kind, obeyed in zip(
            paths, kinds, share_out(options, kinds, paths[0]), strict=True
        )
    ]


def _own(options: Mapping[str, Any], kind: Kind, kinds: Sequence[Kind]) -> dict[str, Any]:
    """Without the options that only another of the files can obey."""
    others = {name for other in kinds for name in other.options} - set(kind.options)
    return {name: value for name, value in options.items() if name not in others}


def changed(
    model: "Model", changes: Any, objective: Any, limits: Limits = DEFAULT_LIMITS
) -> "Model":
    """A model that is already loaded, with these changes and objectives if there are any."""
    from mpsgen.model import ranked_as

    if changes:
        return prepare(model, limits=limits).bind(changes=changes, objective=objective)
    return ranked_as(model, objective) if objective else model


def _load_changed(
    path: str | os.PathLike[str],
    kind: Kind,
    options: Mapping[str, Any],
    changes: Any,
    objective: Any,
) -> "Model":
    from mpsgen.files import keeping_inputs

    reading = {name: value for name, value in options.items() if name not in ("scenario", "params")}

    @keeping_inputs
    def bound() -> "Model":
        program = _program(path, None, kind, {**reading, "changes": changes})
        return program.bind(
            scenario=options.get("scenario"), params=options.get("params"), objective=objective
        )

    return bound()


@checked
def prepare(
    path: "Model | str | os.PathLike[str] | None" = None,
    *,
    text: str | None = None,
    tables: Mapping[str, object] | None = None,
    data: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    changes: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    format: str | None = None,
    lenient: bool = False,
    maximize: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> "Program":
    """Parse and check a deck or a MathProg model once, to `bind` it to data many times.

    Nothing is evaluated, and all errors in the text are raised together. A name that may be a
    column of a table in a file is resolved by `bind`. The keywords are those of `load`, and serve
    every `bind`. An MPS file, an LP file or a `Model` is prepared for binding with `changes`.
    """
    from mpsgen.model import Model
    from mpsgen.program.program import check_ahead

    is_path = isinstance(path, str | os.PathLike) and "\0" not in str(path)
    if not (is_path or isinstance(path, Model | None)):
        raise ArgumentError(f"prepare: path must be a path or a Model, not {path!r}")
    if (path is None) == (text is None):
        raise MpsgenError("prepare takes a model's path or its text, and not both")
    if isinstance(path, str) and "\n" in path:
        raise MpsgenError("this is a model's text, not a path", hint="use prepare(text=...)")
    if path is None:
        kind = MATHPROG if re.search(MATHPROG.mark, text or "") else DECK
    else:
        kind = MPS if isinstance(path, Model) else kind_of(path, DECK)
    reading = {"format": format, "lenient": lenient, "maximize": maximize, "limits": limits}
    options = {"tables": tables, "data": data, "changes": changes, **reading}
    return check_ahead(_program(path, text, kind, options))


def _program(
    source: "Model | str | os.PathLike[str] | None",
    text: str | None,
    kind: Kind,
    options: Mapping[str, Any],
) -> "Program":
    from mpsgen.deck.bases import ModelBase
    from mpsgen.deck.program import DeckProgram
    from mpsgen.model import Model
    from mpsgen.program.change_texts import listed

    options = dict(options)
    changes, tables = listed(options.pop("changes", None)), options.pop("tables", None)
    limits = options.get("limits", DEFAULT_LIMITS)
    name = (source.source or source.name) if isinstance(source, Model) else source or "<text>"
    (obeyed,) = share_out(options, [kind], name)
    base: Any
    if isinstance(source, Model):
        base = ModelBase(source, limits)
    elif kind is DECK:
        return DeckProgram(source, text=text, tables=tables, changes=changes, **obeyed)
    elif kind is MATHPROG:
        from mpsgen.mathprog.program import MathProgProgram

        base = program = MathProgProgram(source, text=text, tables=tables, **obeyed)
        if not changes:
            program.require_tables(tables or ())
            return program
    else:
        base = ModelBase(resolve_name(kind.opener)(source, **obeyed), limits)
    return DeckProgram(None, base=base, tables=tables, changes=changes, limits=limits)


def snapshot(path: str | os.PathLike[str], **options: Any) -> "Program":
    """`prepare`, with the data files read now, so that all the cases of a sweep get the same."""
    from copy import copy

    return copy(prepare(path, **options))  # a copy, like a pickle, carries the files' contents


def share_out(
    options: Mapping[str, Any], kinds: Sequence[Kind], path: str | os.PathLike[str]
) -> list[dict[str, Any]]:
    """The options for a file of each kind. How to read a file is no matter where none is read."""
    taken = {"limits", "format", "lenient", *(name for kind in kinds for name in kind.options)}
    for name in options:
        if name not in taken and options[name]:
            takers = " or ".join(kind.called for kind in KINDS[::-1] if name in kind.options)
            flag = _FLAGS.get(name, f"--{name}")
            raise MpsgenError(
                f"{flag} applies to {takers}, and this is {kinds[0].called}",
                Place(str(Path(path))),
                "write `maximize` in the model" if name == "maximize" else "leave it out",
            )
    shares = [{n: options[n] for n in (*kind.options, "limits") if n in options} for kind in kinds]
    for kind, share in zip(kinds, shares, strict=True):
        if kind == DECK and isinstance(folders := share.get("data"), list | tuple):
            share["data"] = folders[-1] if folders else None  # as with any flag given twice
    return shares
