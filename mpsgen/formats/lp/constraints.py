"""A section of constraints: `name: [b = 1 ->] [low <=] terms <= high`."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.formats.lp.terms import Terms, terms_of
from mpsgen.formats.lp.tokens import (
    ARROW,
    LABEL,
    NAME,
    NOTHING,
    NUMBER,
    OPEN,
    SENSE,
    Tokens,
    shifted,
    with_infinities,
)
from mpsgen.formats.mps.reader.notes import Notes

INFINITE = 1e20
_BEGINS = np.isin(np.arange(256), (NOTHING, LABEL, ARROW))
_ENDING = "a constraint ends in a sense, such as <=, and one number; move all columns to the left"


class Constraints(NamedTuple):
    """Tokens are given by their positions in the section."""

    firsts: Ints
    """Each constraint's first token, which is its label if it has one."""
    lower: Floats
    upper: Floats
    terms: Terms
    conditions: Ints
    """The name of each indicator's column, whose value stands two tokens on."""
    set_kinds: Ints
    """1 or 2 where it is a special ordered set, which Xpress writes as `x + 2 y = S1`; else 0."""

    def rows_of(self, at: Ints) -> Ints:
        return np.searchsorted(self.firsts, at, "right") - 1


def constraints_of(tokens: Tokens, notes: Notes) -> Constraints:
    kinds, size = tokens.kinds, len(tokens)
    senses = np.flatnonzero(kinds == SENSE)
    tokens.refuse(senses[senses == size - 1], "a number must follow {}", _ENDING)
    with_infinities(tokens, np.concatenate([senses + 1, np.maximum(senses - 1, 0)]))
    padded = np.concatenate([kinds, np.zeros(3, np.uint8)])  # also found from before the start
    inside = kinds != LABEL

    arrows = senses[(padded[senses + 2] == SENSE) & (tokens.values[senses] == 0)] + 2
    tokens.refuse(
        arrows[tokens.passage.text.bytes_at(tokens.ends[arrows]) == ord("-")],
        "an indicator with <-> or <- is more than mpsgen's models can hold",
        "state each direction with ->, such as b = 1 -> x >= 2 and b = 0 -> x <= 1",
    )
    conditions = senses[padded[senses + 2] == ARROW] - 1
    wrong = (padded[conditions] != NAME) | (tokens.signs[conditions] != 0)
    wrong |= (tokens.values[conditions + 1] != 0) | (kinds[conditions + 2] != NUMBER)
    wrong |= (tokens.signed(conditions + 2) != 0) & (tokens.signed(conditions + 2) != 1)
    tokens.refuse(conditions[wrong] + 3, "an indicator is written as b = 1 -> or b = 0 ->")
    senses = senses[padded[senses + 2] != ARROW]

    # In `2 <= x + y <= 5`, a lone number stands before the first sense, and a term after it.
    alone = _BEGINS.take(padded[senses - 2]) | (padded[senses - 3] == SENSE)
    goes_on = (padded[senses + 2] == NAME) & ~shifted(tokens.begins_line, 2)[senses]
    goes_on |= (padded[senses + 1] == NAME) | (padded[senses + 1] == OPEN)
    is_leading = (padded[senses - 1] == NUMBER) & alone & goes_on
    leading, senses = senses[is_leading], senses[~is_leading]

    sets = tokens.among(
        senses[(kinds[senses + 1] == NAME) & (tokens.values[senses] == 0)] + 1, b"s1", b"s2"
    )
    if len(wrong := senses[kinds[senses + 1] != NUMBER] + 1):
        tokens.refuse(np.setdiff1d(wrong, sets), "expected a number, not {}", _ENDING)
    firsts = np.append(0, senses + 2)
    firsts, rest = firsts[:-1], firsts[-1:]
    later = np.append(firsts, rest[rest < size])[1:]
    run_on = later[~tokens.begins_line[later] & (kinds[later] != LABEL)]
    tokens.refuse(run_on, "{} stands after the right-hand side", _ENDING)
    starts, is_stray = np.append(firsts, rest), np.append(~inside, False)
    is_stray[starts] = False
    owners = starts[np.searchsorted(starts, np.flatnonzero(is_stray), "right") - 1]
    tokens.refuse(np.append(owners, rest[rest < size]), "this constraint has no end", _ENDING)

    def rows_of(at: Ints) -> Ints:
        return np.searchsorted(firsts, at, "right") - 1

    bodies = firsts + (kinds[firsts] == LABEL)
    rows = rows_of(conditions)
    tokens.refuse(
        conditions[conditions != bodies[rows]] + 3, "an indicator stands first in its constraint"
    )
    bodies[rows] += 4
    ranged = rows_of(leading)
    turns = (tokens.values[leading] != tokens.values[senses[ranged]]) | (
        tokens.values[leading] == 0
    )
    tokens.refuse(
        leading[turns | (leading != bodies[ranged] + 1)], "a range is written as 2 <= x + y <= 5"
    )
    for at, width in ((conditions, 4), (leading - 1, 2), (senses, 2)):
        inside[np.arange(width)[:, None] + at] = False
    terms = terms_of(tokens, inside)
    tokens.refuse(
        terms.constants[np.isinf(tokens.values[terms.constants])], "{} cannot stand in a sum"
    )

    sides, directions = limits_of(tokens, senses + 1, notes), tokens.values[senses]
    lower, upper = (
        np.where(directions < 0, -np.inf, sides),
        np.where(directions > 0, np.inf, sides),
    )
    if len(leading):
        others, rises = limits_of(tokens, leading - 1, notes), directions[ranged] < 0
        lower[ranged[rises]], upper[ranged[~rises]] = others[rises], others[~rises]
        notes.add("lp_range", "a constraint has two limits", tokens.place(leading[0]), len(leading))
    if len(at := terms.constants):
        moves = np.bincount(rows_of(at), tokens.signed(at), len(firsts))
        lower -= moves
        upper -= moves
        if len(at := at[tokens.values[at] != 0]):
            message = "a number stands among the terms, and is moved to the right-hand side"
            notes.add("lp_left_constant", message, tokens.place(at[0]), len(at))
    tokens.refuse(
        senses[(lower == np.inf) | (upper == -np.inf)], "no value can meet this infinite limit"
    )
    set_kinds = np.zeros(len(firsts), np.int64)
    if len(sets):
        set_kinds[rows_of(sets)] = tokens.passage.text.bytes_at(tokens.ends[sets], -1) - ord("0")
        odd = np.concatenate([conditions, leading, terms.products, terms.constants])
        tokens.refuse(odd[set_kinds[rows_of(odd)] > 0], "{} cannot stand in a special ordered set")
        notes.add(
            "lp_sos_row",
            "a special ordered set is written as a row",
            tokens.place(sets[0]),
            len(sets),
        )
    return Constraints(firsts, lower, upper, terms, conditions, set_kinds)


def limits_of(tokens: Tokens, at: Ints, notes: Notes) -> Floats:
    """Numbers, where 1e20 or more is infinite."""
    values = tokens.signed(at)
    if len(huge := np.flatnonzero(np.isfinite(values) & (np.abs(values) >= INFINITE))):
        notes.add(
            "lp_huge", "a limit of 1e20 or more is infinite", tokens.place(at[huge[0]]), len(huge)
        )
        values[huge] *= np.inf
    return values
