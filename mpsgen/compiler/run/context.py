"""The state that every part of one run shares, and the errors it raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TypeVar

import numpy as np

from mpsgen.arrays import Bools
from mpsgen.compiler.observing.observer import Lookups
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import Members, shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.calls import CallLog, Subject
from mpsgen.compiler.run.values import SymbolValues, ValuesBySymbol
from mpsgen.errors import MpsgenError, more
from mpsgen.limits import Limits
from mpsgen.model import Member
from mpsgen.model.families import entry_label
from mpsgen.program.source import Span

V = TypeVar("V", bound=SymbolValues)


class Context:
    def __init__(
        self,
        limits: Limits,
        members: Members,
        quoted_texts: frozenset[str] = frozenset(),
        values: ValuesBySymbol | None = None,
    ) -> None:
        self.limits = limits
        self.members = members
        self.quoted_texts = quoted_texts
        """Those that the model's expressions write in quotes."""
        self.values = ValuesBySymbol() if values is None else values
        self.lookups = Lookups(members)
        self._seed = 0 if values is None else 1
        self.entries_in_use = 0
        """How many entries of on-demand variables have been numbered."""
        self.calls = CallLog()
        self.subject: Subject | None = None

    @cached_property
    def random(self) -> "np.random.Generator":
        """Seeded, so that every run of a model draws the same numbers."""
        return np.random.default_rng(self._seed)

    def declare(self, values: V) -> V:
        self.values[values.symbol] = values
        return values

    @contextmanager
    def building(self, kind: str, name: str, subscripts: tuple[str, ...] = ()) -> Iterator[None]:
        outer, self.subject = self.subject, Subject(kind, name, subscripts)
        try:
            yield
        finally:
            self.subject = outer

    def key(self, relation: Relation, entry: int) -> list[Member]:
        return [self.members.member(int(column[entry])) for column in relation.columns]

    def label(self, name: str, relation: Relation, entry: int) -> str:
        return entry_label(name, self.key(relation, entry))

    def whereabouts(self, frame: Frame, row: int) -> str:
        """Such as `in row C4[3,1], with i = 2`."""
        members = {
            name: self.members.member(int(frame[name][row]))
            for name in frame.names
            if name[0] != "#"
        }
        parts = []
        if self.subject is not None:
            kind, name, subscripts = self.subject
            if all(subscript in members for subscript in subscripts):
                name = entry_label(name, [members[subscript] for subscript in subscripts])
            parts.append(f"in {kind} {name}".rstrip())
        if members:
            parts.append("with " + ", ".join(f"{n} = {shown(m)}" for n, m in members.items()))
        return ", ".join(parts)

    def fault(
        self, node: Span, message: str, hint: str | None, frame: Frame, bad: Bools
    ) -> MpsgenError:
        """An error about the first of a frame's `bad` rows, with a count of the others."""
        where = self.whereabouts(frame, int(bad.argmax()))
        message += f", {where}" if where else ""
        message += more(int(bad.sum()))
        return node.error(message, hint)

    def require_room(self, node: Span, size: float, what: str = "domain") -> None:
        if size > self.limits.domain:
            unit = "members" if what == "domain" else "terms"
            count = f"{size:,.0f}" if size < 1e18 else f"{size:.3g}"
            raise node.error(
                f"the {what} is too large: {count} {unit}, and the limit is {self.limits.domain:,}",
                "use a table of the combinations that exist, or raise the limit with --max-domain",
            )
