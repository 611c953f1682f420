"""The lets, parameters and expressions of a solved model."""

from collections.abc import Sequence

from mpsgen.errors import MpsgenError
from mpsgen.model import Listing, Member, Model, Results, entry_label
from mpsgen.queries import ModelReader
from solver_bridge.solution import Solution
from solver_bridge.verification import value_rounding


class SolvedModel:
    def __init__(self, model: Model, solution: Solution) -> None:
        self._reader, self._results = ModelReader(model), None
        if solution.values is not None and solution.objective is not None:
            prices = solution.duals, solution.reduced_costs
            rounding = value_rounding(model, solution)
            self._results = Results(solution.objective, solution.values, *prices, rounding)

    def has(self, name: str) -> bool:
        """Whether it is a let or a parameter."""
        return self._reader.has_values(name)

    def evaluate(self, expression: str) -> Member:
        return self._reader.evaluate(expression, self._results)

    def listing(self, name: str) -> Listing:
        return self._reader.listing(name, self._results)

    def value(self, name: str, key: Sequence[Member]) -> float:
        """`name` may hold the subscripts, as in `km[Elm,Hull]`."""
        if "[" in name and not key:
            name, key = self._entry(name)
        found = self._reader.entry(name, key, self._results)
        if isinstance(found, str):
            message = f"{entry_label(name, key)} is text, not a number"
            raise MpsgenError(message, hint="`evaluate` gives text too")
        return float(found)

    def _entry(self, label: str) -> tuple[str, Sequence[Member]]:
        name = label.partition("[")[0]
        listing = self.listing(name)
        for line in range(listing.size):
            key = [each.members[each.codes[line]] for each in listing.subscripts]
            if entry_label(name, key) in (label, label.replace(", ", ",")):
                return name, key
        raise MpsgenError(f"the model has no {label}", hint=f"`mpsgen show` lists those of {name}")
