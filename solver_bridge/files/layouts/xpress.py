"""Xpress's `.slx`: a line for each value (C), slack (S), dual (D) and reduced cost (R)."""

import numpy as np

from solver_bridge.files.contents import Entries, Stated, without_plan
from solver_bridge.files.solution_text import Source
from solver_bridge.solution import Precision


def recognises(source: Source) -> bool:
    if source.head.strip().upper() == b"ENDATA":
        return True
    return source.has(rb"NAME\b.*\s+(ENDATA|C\s+\S+\s+[-+.\d])")


def read(source: Source) -> Stated:
    ending = source.need(rb"ENDATA\s*\Z", "ENDATA", max(0, len(source.data) - 999))
    title = source.find(rb"NAME\b", 0, ending.start())
    if title is None:
        return without_plan("xpress")
    kinds, _ = source.table(title.end(), ending.start(), "n-")
    names, (numbers,) = source.table(title.end(), ending.start(), "-n#")
    if not len(names):
        return without_plan("xpress")
    kinds = kinds.astype("S1")

    def lines(kind: bytes) -> Entries | None:
        chosen = np.flatnonzero(kinds == kind)
        return Entries(names[chosen], numbers[chosen]) if len(chosen) else None

    return Stated(
        "xpress",
        "feasible",
        None,
        lines(b"C") or Entries(names[:0], numbers[:0]),
        lines(b"S"),
        lines(b"D"),
        lines(b"R"),
        precision=Precision(digits=15),
    )
