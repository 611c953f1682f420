"""`.lb`, `.ub`, `.val`, `.dual` and `.status`, each a parameter over its owner's domain.

So the statements after `solve` are plain data to the evaluator, and as sparse as the matrix is.
"""

import sys

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.compiler.run.values import RowValues, SymbolValues
from mpsgen.errors import did_you_mean, with_article
from mpsgen.mathprog.declarations import Constraint, Names
from mpsgen.model import Model, Results
from mpsgen.program import symbols as sym
from mpsgen.program.statements import Word

LARGEST = sys.float_info.max
"""MathProg's Infinity, and a bound that is not there."""
BOUNDS = ("lb", "ub")
_SUFFIXES = (*BOUNDS, "val", "dual", "status")
_BASIC, _AT_LOWER, _AT_UPPER, _FIXED = 1, 2, 3, 5


def parameter(names: Names, owner: sym.Symbol, word: Word) -> sym.OnDemandParameter:
    suffix = word.text
    if not isinstance(owner, sym.OnDemandVariable | Constraint):
        message = f"{owner.name} is {with_article(owner.kind)}, so it has no .{suffix}"
        raise word.error(message, "only variables, constraints and objectives have suffixes")
    if suffix not in _SUFFIXES:
        hint = did_you_mean(suffix, _SUFFIXES, f"use .{', .'.join(_SUFFIXES)}")
        raise word.error(f"there is no suffix .{suffix}", hint)
    if suffix not in BOUNDS and not names.solved:
        message = f"the {owner.kind} {owner.name} has no value until the model is solved"
        raise word.error(message, "move this statement below `solve;`")
    if (owner, suffix) not in names.suffixed:
        made = sym.OnDemandParameter(f"{owner.name}.{suffix}", owner.span, owner.domain)
        if isinstance(owner, sym.OnDemandVariable) and suffix in BOUNDS:
            made.formula = owner.lower_bound if suffix == "lb" else owner.upper_bound
            made.default = None if made.formula else -LARGEST if suffix == "lb" else LARGEST
        elif isinstance(owner, sym.OnDemandVariable):
            made.default = 0.0  # an entry that no row uses
        names.suffixed[owner, suffix] = made
    return names.suffixed[owner, suffix]


def limits(rows: RowValues, suffix: str) -> Floats:
    return np.clip(rows.lower if suffix == "lb" else rows.upper, -LARGEST, LARGEST)


def _tidied(numbers: Floats) -> Floats:
    """As in glpsol, so that `x[i] > 0` is not true of a solver's noise."""
    return np.where(np.abs(numbers) < 1e-9, 0.0, numbers)


def solved(model: Model, results: Results, owner: SymbolValues, suffix: str) -> Floats:
    """A suffix of each of a declaration's columns or rows, in the model that was solved."""
    if not isinstance(owner, RowValues):
        family = next(each for each in model.columns.families if each.name == owner.name)
        at, prices = family.indices, results.reduced_costs
        values, lower, upper = results.values, model.column_lower, model.column_upper
    else:  # the objective comes last, and as in glpsol it is a row without its constant
        at = np.asarray(owner.positions, np.intp)
        prices = None if results.duals is None else np.append(results.duals, 0)
        values = np.append(model.activities(results.values), model.cost @ results.values)
        lower, upper = np.append(model.row_lower, -np.inf), np.append(model.row_upper, np.inf)
    if suffix in BOUNDS:
        return np.clip((lower if suffix == "lb" else upper)[at], -LARGEST, LARGEST)
    if suffix == "val":
        return _tidied(values[at])
    if model.integer.any():
        return np.zeros(len(at))
    if suffix == "dual":
        return np.full(len(at), np.nan) if prices is None else _tidied(prices[at])
    # Not every solver gives its basis, so the status is read from the value.
    at_bounds = [np.isclose(values[at], bound[at], 1e-9, 1e-9) for bound in (lower, upper)]
    cases = [lower[at] == upper[at], *at_bounds]
    return np.select(cases, [_FIXED, _AT_LOWER, _AT_UPPER], _BASIC).astype(np.float64)
