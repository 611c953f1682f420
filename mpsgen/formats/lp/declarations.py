"""The form of what follows the constraints: bounds, types and special ordered sets."""

from collections.abc import Iterator

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.formats.lp.tokens import (
    COLON,
    LABEL,
    NAME,
    NUMBER,
    SENSE,
    Tokens,
    shifted,
    with_infinities,
)
from mpsgen.model import SpecialOrderedSet

BOUND = "write a bound as 0 <= x <= 4, x >= 1, x = 2 or x free"
_SET = "write a set as  name: S1:: x:1 y:2"
FREE = 14
"""A kind of token, in bounds."""


def declared_names(kind: str, tokens: Tokens) -> Ints:
    """Check the form of a section, and give the tokens that name columns."""
    kinds = tokens.kinds
    if kind == "sos":
        heads = (kinds == LABEL) & (shifted(kinds, 1) == COLON)
        members = (kinds == LABEL) & (shifted(kinds, 1) == NUMBER)
        known = heads | shifted(heads, -1) | members | shifted(members, -1)
        known |= (kinds == LABEL) & shifted(heads, 1)
        known[np.setdiff1d(at := np.flatnonzero(heads), tokens.among(at, b"s1", b"s2"))] = False
        tokens.refuse(~known | (members & (np.cumsum(heads) == 0)), "did not expect {} here", _SET)
        return np.flatnonzero(members)
    if kind == "bounds":
        beside = (shifted(kinds, 1) == SENSE) | (shifted(kinds, -1) == SENSE)
        with_infinities(tokens, np.flatnonzero(beside))
        second = (kinds == NAME) & (shifted(kinds, -1) == NAME) & ~tokens.begins_line
        kinds[tokens.among(np.flatnonzero(second & (tokens.signs == 0)), b"free")] = FREE
    is_name = (kinds == NAME) & (tokens.signs == 0)
    left, right, free = bound_forms(tokens)
    uses = is_name.astype(np.int8)
    if kind == "bounds":
        uses *= left | right | free
        for form, by in ((left, 1), (left, 2), (right, -1), (right, -2), (free, -1)):
            uses += shifted(form, by)
        tokens.refuse(uses != 1, "did not expect {} here", BOUND)
    else:
        if kind.startswith("semi"):  # Xpress gives the threshold here, as `x >= 3`
            right &= shifted(tokens.values, 1) > 0
            uses += shifted(right, -1) | shifted(right, -2)
        tokens.refuse(
            uses != 1, "expected a column's name, not {}", "list the names with blanks between them"
        )
    return np.flatnonzero(is_name)


def bound_forms(tokens: Tokens) -> tuple[Bools, Bools, Bools]:
    """The names with a limit on their left, with one on their right, and with `free`."""
    kinds = tokens.kinds
    left, right = (
        (kinds == NAME) & (shifted(kinds, by) == SENSE) & (shifted(kinds, 2 * by) == NUMBER)
        for by in (-1, 1)
    )
    return left, right, (kinds == NAME) & (shifted(kinds, 1) == FREE)


def ordered_sets(tokens: Tokens, columns: Ints) -> Iterator[SpecialOrderedSet]:
    """Those without a name of their own have an empty one."""
    kinds = tokens.kinds
    heads = np.flatnonzero(shifted(kinds, 1) == COLON)
    members = np.flatnonzero(shifted(kinds, 1) == NUMBER)
    for head, at in zip(
        heads.tolist(), np.split(members, np.searchsorted(members, heads[1:])), strict=False
    ):
        name = tokens.word(head - 1).decode() if head and kinds[head - 1] == LABEL else ""
        yield ordered_set(
            tokens, at, name, int(tokens.word(head)[1:]), columns[at], tokens.signed(at + 1)
        )


def ordered_set(
    tokens: Tokens, at: Ints, name: str, kind: int, columns: Ints, weights: Floats
) -> SpecialOrderedSet:
    if len(set(columns.tolist())) < len(at):
        tokens.refuse(
            np.delete(at, np.unique(columns, return_index=True)[1]), "{} is in this set twice"
        )
    return SpecialOrderedSet(name, kind, columns.astype(np.int64), weights)
