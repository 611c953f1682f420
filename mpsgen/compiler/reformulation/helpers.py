"""Families of helper rows and columns, named after the statement and the function they serve."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.assembly.matrix import Assembly
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import FIRST_CALL, Linear, Terms, uniform
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.calls import Calls
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import RowValues, SymbolValues, VariableValues, spare_name
from mpsgen.errors import MpsgenError
from mpsgen.model.families import HELPER_MARK
from mpsgen.program.symbols import Symbol

D = TypeVar("D", bound=SymbolValues)


def family(kind: type[D], calls: Calls, role: str, owners: Ints, numbered: bool = True) -> D:
    """An entry for each of `owners`, which rise. If `numbered`, a call's entries count from 1."""
    site, columns = calls.site, [column[owners] for column in calls.keys.columns]
    subscripts = site.subscripts
    if numbered:
        columns.append(np.arange(1, len(owners) + 1) - np.searchsorted(owners, owners))
        subscripts += (spare_name("n", subscripts),)
    name = f"{site.family}{HELPER_MARK}{role}" if role else site.family
    declared = kind(Symbol(name, site.node, subscripts, ("",) * len(subscripts)))
    declared.keys, declared.stands_for = Relation(columns, len(owners)), site.node.quoted
    return declared


def fault(context: Context, calls: Calls, message: str, hint: str | None, bad: Ints) -> MpsgenError:
    """An error about some of the calls."""
    site, size = calls.site, calls.keys.size
    frame = Frame(size, dict(zip(site.subscripts, calls.keys.columns, strict=True)))
    is_bad: Bools = np.bincount(bad, minlength=size) > 0
    with context.building(*site.subject):
        return context.fault(site.node, message, hint, frame, is_bad)


def one_each(entries: Ints, coefficients: Floats | float = 1) -> Terms:
    """A term for each row."""
    rows = np.arange(len(entries))
    return Terms(rows, entries, np.broadcast_to(np.float64(1) * coefficients, len(rows)))


class Helpers:
    """Adds families to the assembly, with each call replaced by the column that stands for it."""

    def __init__(self, assembly: Assembly, count: int) -> None:
        self._assembly = assembly
        self.stand_ins = np.full(count, -1)
        """For each call, its column's entry, if it has one."""

    def resolved(self, variables: Ints) -> Ints:
        entries, is_call = variables.astype(np.int64), variables >= FIRST_CALL
        entries[is_call] = self.stand_ins[variables[is_call] - FIRST_CALL]
        return entries

    def terms(self, blocks: Sequence[Terms]) -> list[Terms]:
        used = (terms.take(terms.coefficients != 0) for terms in blocks)
        return [terms._replace(variables=self.resolved(terms.variables)) for terms in used]

    def columns(self, variable: VariableValues, lower: Floats, upper: Floats) -> Ints:
        """Returns their entries."""
        if not variable.keys.size:
            return np.zeros(0, np.int64)
        variable.lower, variable.upper = lower + 0.0, upper + 0.0
        self._assembly.add_variable(variable)
        return variable.first + np.arange(variable.keys.size)

    def binaries(self, calls: Calls, role: str, owners: Ints) -> Ints:
        variable = family(VariableValues, calls, role, owners)
        variable.integer = True
        return self.columns(variable, uniform(0, len(owners)), uniform(1, len(owners)))

    def rows(self, rows: RowValues, linear: Linear, relation: str) -> None:
        """Each expression is `<=`, `>=` or `=` zero."""
        if size := rows.keys.size:
            limit = 0.0 - linear.constant
            rows.lower = uniform(-np.inf, size) if relation == "<=" else limit
            rows.upper = uniform(np.inf, size) if relation == ">=" else limit
            self._assembly.add_rows(rows, self.terms(linear.blocks))
