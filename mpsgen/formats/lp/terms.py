"""Sums of terms, linear and quadratic, for the objective and for all constraints at once."""

from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.formats.lp.tokens import (
    CLOSE,
    NAME,
    NUMBER,
    OPEN,
    OVER,
    POWER,
    TIMES,
    Kinds,
    Tokens,
    shifted,
)

_PRODUCTS = "write products inside square brackets, as in [ x ^ 2 + 3 x * y ]"


class Terms(NamedTuple):
    """Each term is known by the token of its first name, and a constant by its number's."""

    linear: Ints
    coefficients: Floats
    constants: Ints
    products: Ints
    partners: Ints
    """The token of each product's second name; of its only one, for a square."""
    factors: Floats
    unhalved: Ints
    """The closing brackets that no `/ 2` follows."""


def terms_of(tokens: Tokens, inside: Bools) -> Terms:
    """The sums that the runs of `inside` tokens make."""
    kinds = tokens.kinds * inside
    before, unsigned = shifted(kinds, -1), tokens.signs == 0
    is_factor = (kinds == NAME) & (before == NUMBER) & unsigned
    taken = np.zeros(len(kinds), bool)
    none = np.empty(0, np.int64)
    products, partners, scales, unhalved = none, none, np.empty(0), none
    if (kinds > NUMBER).any():
        products, partners, scales, unhalved = _products(tokens, kinds, taken)
        is_factor &= ~shifted(taken, -1)
    follows = (before != 0) & (before != OPEN) & unsigned & ~is_factor
    tokens.refuse(
        inside & follows & ~taken,
        "expected + or - before {}",
        "a term is a number and a name; a constraint ends in a sense, such as <=, and a number",
    )

    def coefficients(at: Ints) -> Floats:
        numbered = is_factor[at]
        firsts = at - numbered
        values = np.where(numbered, tokens.values.take(firsts), 1.0)
        return np.where(tokens.signs.take(firsts) < 0, -values, values)

    taken[products] = True
    linear = np.flatnonzero((kinds == NAME) & ~taken)
    constants = np.flatnonzero((kinds == NUMBER) & ~taken & ~shifted(is_factor, 1))
    factors = coefficients(products) * scales
    return Terms(linear, coefficients(linear), constants, products, partners, factors, unhalved)


def _products(tokens: Tokens, kinds: Kinds, taken: Bools) -> tuple[Ints, Ints, Floats, Ints]:
    """Mark as `taken` all that follows a product's first name, and the ends of the brackets."""
    opens, closes = np.flatnonzero(kinds == OPEN), np.flatnonzero(kinds == CLOSE)
    depths = np.cumsum((kinds == OPEN).view(np.int8) - (kinds == CLOSE))
    tokens.refuse((depths < 0) | (depths > 1), "this bracket has no partner", _PRODUCTS)
    broken = np.flatnonzero((depths > 0) & (shifted(kinds, 1) == 0))[:1]
    tokens.refuse(opens[np.searchsorted(opens, broken, "right") - 1], "this bracket is not closed")
    second, third = shifted(kinds, 1), shifted(kinds, 2)
    plain, is_two = (
        shifted(tokens.signs, 2) == 0,
        (third == NUMBER) & (shifted(tokens.values, 2) == 2),
    )
    starts = (kinds == NAME) & (depths > 0) & plain & (shifted(kinds, -1) != TIMES)
    products = np.flatnonzero(
        starts & (((second == POWER) & is_two) | ((second == TIMES) & (third == NAME)))
    )
    halved = ((second == OVER) & is_two & plain)[closes]
    for at in (products, closes[halved]):
        taken[at + 1] = taken[at + 2] = True
    taken[closes] = True
    stray = (kinds > NUMBER) & (kinds != OPEN) & ~taken
    tokens.refuse(stray & (kinds == OVER), "only a bracket can be divided, and only by 2")
    tokens.refuse(
        stray & ((kinds == POWER) | (kinds == TIMES)),
        "this is no square, or product of two names, in brackets",
        _PRODUCTS,
    )
    tokens.refuse(
        stray,
        "{} cannot stand in a sum",
        "end each constraint with a sense, such as <=, and a number",
    )
    is_product = np.zeros(len(kinds), bool)
    is_product[products] = True
    leads = (kinds == NUMBER) & shifted(is_product, 1) & (shifted(tokens.signs, 1) == 0)
    loose = (depths > 0) & (kinds != OPEN) & ~(taken | is_product | leads)
    tokens.refuse(loose, "only squares and products stand in brackets", _PRODUCTS)
    scales = np.where(tokens.signs[opens] < 0, -1.0, 1.0) / (1 + halved)
    partners = products + 2 * (second[products] == TIMES)
    return products, partners, scales[np.searchsorted(opens, products) - 1], closes[~halved]
