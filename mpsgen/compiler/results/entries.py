"""A solver's values by entry: presets filled in, and every call at its true value."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.arrays.groups import joined
from mpsgen.compiler.relational.linear import FIRST_CALL, slots
from mpsgen.compiler.run.calls import Calls
from mpsgen.compiler.run.values import VariableValues


class EntryReader:
    def __init__(
        self,
        variables: Sequence[VariableValues],
        batches: Sequence[Calls],
        stand_ins: Ints,
        of_base: Callable[[Floats], Floats] | None = None,
    ) -> None:
        """`stand_ins` holds the entry of each call's helper column, or -1. `of_base` gives the true
        values in a model that the deck changes."""
        self._of_base = of_base
        self._variables, self._batches, self._stand_ins = variables, batches, stand_ins

    @cached_property
    def is_column(self) -> Bools:
        return joined([variable.is_column for variable in self._variables], np.bool_)

    def by_entry(self, by_column: Floats) -> Floats:
        """To be indexed with `slots`."""
        if self._of_base is not None:
            by_column = self._of_base(by_column)
        values = np.full(len(self.is_column) + len(self._stand_ins), np.nan)
        values[: len(self.is_column)][self.is_column] = by_column
        for variable in self._variables:
            if variable.presets is not None:
                own = values[variable.first : variable.first + variable.keys.size]
                np.copyto(own, variable.presets, where=~variable.is_column)
        for calls in self._batches:
            values[slots(calls.entries)] = calls.applied.to(calls.arguments.whole().at(values))
        true = values[slots(FIRST_CALL + np.arange(len(self._stand_ins)))]
        known = (self._stand_ins >= 0) & ~np.isnan(true)
        values[self._stand_ins[known]] = true[known]
        return values

    def by_column(self, by_entry: Floats) -> Floats:
        return by_entry[: len(self.is_column)][self.is_column]

    def true_values(self, by_column: Floats) -> Floats:
        return self.by_column(self.by_entry(by_column))
