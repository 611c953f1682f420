"""What a model's names stand for, as far as its statements have been read."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property

import numpy as np

from mpsgen.compiler.evaluation.on_demand import LazyParameter, LazyVariable
from mpsgen.compiler.evaluation.values import Declaration, Rows
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.program.expressions import Domain
from mpsgen.program.statements import Word


class Constraint(Rows):
    kind = "constraint"
    domain: Domain
    positions: Sequence[int]
    """Each entry's row of the model, or -1 for the objective."""


class Goal(Constraint):
    """An objective. Only the first is optimised, and any other is a row with no limits."""

    kind = "objective"


class Names:
    def __init__(self, words: frozenset[str], places: dict[str, Word]) -> None:
        """`words` are all those in the model, and `places` where each name is declared."""
        self.words = words
        self._places = places
        self.declared: dict[str, Declaration] = {}
        self.suffixed: dict[tuple[LazyVariable | Constraint, str], LazyParameter] = {}
        """`x.val`, `c.dual` and their like are parameters, made when they are first named."""
        self.computed: set[str] = set()
        """The sets and parameters that have a `:=`, and so take no data."""
        self.set_labels: dict[str, tuple[str, ...]] = {}
        self.depths: dict[str, int] = {}
        """How deep each declaration's expressions go, with those that they call on."""
        self.warned: set[int] = set()
        """Offsets, since the statements below `solve` are built more than once."""
        self.solved = False

    def after_solve(self) -> "Names":
        """A copy to read on with. Each plan gets its own, so none sees another's values."""
        names = copy(self)
        names.declared, names.suffixed = dict(self.declared), {}
        names.solved = True
        vars(names).pop("random", None)
        return names

    @cached_property
    def random(self) -> "np.random.Generator":
        return np.random.default_rng(int(self.solved))

    def declare(self, word: Word, declaration: Declaration) -> None:
        if earlier := self.declared.get(word.text):
            message = f"{word.text} is already declared, on line {earlier.place.line}"
            raise word.error(message, "choose another name")
        self.declared[word.text] = declaration

    def unknown(self, word: Word, dummies: Iterable[str]) -> MpsgenError:
        name = word.text
        if (later := self._places.get(name)) is not None:
            hint = f"move its declaration, on line {later.place.line}, above this statement"
            return word.error(f"{name} is used before it is declared", hint)
        hint = f"declare it first, bind it with {{{name} in SET}}, or write '{name}' if it is text"
        known = [*dummies, *self.declared]
        return word.error(f"unknown name {name}", did_you_mean(name, known, hint))
