"""What a model's names stand for, as far as its statements have been read."""

from collections.abc import Iterable

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.program.expressions import Domain
from mpsgen.program.scope import FollowOnError, Scope
from mpsgen.program.statements import Word
from mpsgen.program.symbols import OnDemandParameter, OnDemandVariable, Row


class Constraint(Row):
    kind = "constraint"
    domain: Domain


class Goal(Constraint):
    """An objective. Only the first is optimised, and any other is a row with no limits."""

    kind = "objective"


class Names(Scope):
    def __init__(self, words: frozenset[str], places: dict[str, Word]) -> None:
        """`words` are all those in the model, and `places` where each name is declared."""
        super().__init__(())
        self.words = words
        self._places = places
        self.suffixed: dict[tuple[OnDemandVariable | Constraint, str], OnDemandParameter] = {}
        """`x.val`, `c.dual` and their like are parameters, made when they are first named."""
        self.computed: set[str] = set()
        """The sets and parameters that have a `:=`, and so take no data."""
        self.set_labels: dict[str, tuple[str, ...]] = {}
        self.depths: dict[str, int] = {}
        """How deep each declaration's expressions go, with those that they call on."""
        self.solved = False

    def pass_solve(self) -> None:
        """Go on below `solve`, where each suffix is a new parameter."""
        self.suffixed, self.solved = {}, True

    def unknown(self, word: Word, dummies: Iterable[str]) -> MpsgenError:
        name = word.text
        if name in self.faulty or not self.is_complete:
            return FollowOnError(name)
        if (later := self._places.get(name)) is not None:
            hint = f"move its declaration, on line {later.place.line}, above this statement"
            return word.error(f"{name} is used before it is declared", hint)
        hint = f"declare it first, bind it with {{{name} in SET}}, or write '{name}' if it is text"
        known = [*dummies, *self.declared]
        return word.error(f"unknown name {name}", did_you_mean(name, known, hint))
