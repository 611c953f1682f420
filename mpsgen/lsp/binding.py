"""Bind a model's data and describe it. This runs as a process of its own, which can be killed.

It reads one line of JSON, and prints one for the problems and then one for each name.
"""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from threading import Thread
from typing import Any

import numpy as np

from mpsgen.errors import MpsgenError, collecting_warnings, counted
from mpsgen.lsp.analysis import Problem, program_of
from mpsgen.lsp.texts import EditorFiles
from mpsgen.mathprog.program import MathProgProgram
from mpsgen.model import Cells, Listing, Model
from mpsgen.program import symbols as sym
from mpsgen.queries import ModelReader

_FIRST_MEMBERS = 6


def findings(file: str, texts: dict[str, str], data: Sequence[str]) -> Iterator[dict[str, Any]]:
    model, errors = None, []
    with collecting_warnings() as warnings:
        try:
            program = program_of(file, EditorFiles(texts), data)
            if isinstance(program, MathProgProgram):
                model = program.bind_without_output()
            elif program is not None:
                model = program.bind()
                if model.reports is not None:
                    model.reports.check()
        except MpsgenError as error:
            errors = [error, *error.others]
    yield {"problems": [*map(_listed, errors), *map(_listed, warnings)]}
    if model is not None:
        with collecting_warnings():
            for name, fact in _facts(model):
                yield {"name": name, "fact": fact}


def _listed(problem: Problem) -> list[object]:
    return [isinstance(problem, MpsgenError), problem.message, problem.place, problem.hint]


def _facts(model: Model) -> Iterator[tuple[str, str]]:
    """A column that only its table's header names goes by `TABLE.header`."""
    for axis, noun in [(model.rows, "row"), (model.columns, "column")]:
        for family in axis.families:
            yield family.name, counted(len(family), noun)
    reader = ModelReader(model)
    for name, symbol in reader.symbols().items():
        if symbol.kind in ("set", "parameter"):
            with suppress(MpsgenError, MemoryError):  # one that the model never uses may lack data
                listing = reader.listing(name)
                is_set = symbol.kind == "set"
                yield _known_as(symbol), _members(listing) if is_set else _values(listing)


def _known_as(symbol: sym.Symbol) -> str:
    declared_as = getattr(symbol.span, "text", symbol.name)
    return symbol.name if declared_as == symbol.name else f"{declared_as}.{symbol.name}"


def _members(listing: Listing) -> str:
    members = []
    for entry in range(min(listing.size, _FIRST_MEMBERS)):
        parts = [_shown(each.members[each.codes[entry]]) for each in listing.subscripts]
        members.append(parts[0] if len(parts) == 1 else f"({', '.join(parts)})")
    if listing.size > _FIRST_MEMBERS:
        members.append("...")
    return ": ".join(filter(None, [counted(listing.size, "member"), ", ".join(members)]))


def _values(listing: Listing) -> str:
    cells: Cells = listing.columns["value"]
    numbers = cells.numbers[~np.isnan(cells.numbers)]
    if cells.text_codes is not None and (cells.text_codes >= 0).any():
        codes = np.unique(cells.text_codes[cells.text_codes >= 0])
        texts = [cells.texts[code] for code in codes[:_FIRST_MEMBERS]]
        extent = ", ".join([*texts, "..."] if len(codes) > _FIRST_MEMBERS else texts)
    elif not len(numbers):
        return "no values"
    elif numbers.min() == numbers.max():
        extent = _shown(numbers[0])
    else:
        extent = f"from {_shown(numbers.min())} to {_shown(numbers.max())}"
    return f"{counted(listing.size, 'value')}: {extent}" if listing.subscripts else f"= {extent}"


def _shown(member: object) -> str:
    return f"{member:.10g}" if isinstance(member, float) else str(member)


def _end_with_the_server() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(1)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    request = json.loads(sys.stdin.buffer.readline())
    if os.name != "nt":  # there, a pending read of standard input stalls the loading of libraries
        Thread(target=_end_with_the_server, daemon=True).start()
    for finding in findings(**request):
        print(json.dumps(finding), flush=True)
