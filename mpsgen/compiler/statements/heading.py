"""What most statements share: a name, a domain, and perhaps a pattern for names in the file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from mpsgen.compiler.checking.checker import Checker, Rules
from mpsgen.compiler.declarations import Declaration
from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.relational.relation import Relation, Repeating
from mpsgen.compiler.syntax import statements as st
from mpsgen.compiler.syntax.expressions import Domain
from mpsgen.model import NameField, NamePattern, Subscript

D = TypeVar("D", bound=Declaration)


def coded(members: Members, name: str, column: Repeating, label: str = "") -> Subscript:
    firsts, codes = KeyIndex([column.atoms], len(column.atoms)).distinct()
    return Subscript(name, members.members(column.atoms[firsts]), column.spread(codes), label)


class Heading:
    """Checks the domain at once. The statement then checks its body, and only then expands."""

    def __init__(self, ev: Evaluator, name: st.Word, domain: Domain, rules: Rules) -> None:
        self._ev = ev
        self.name = name
        self.domain = domain
        self.checker = Checker(ev.context, rules)
        self.bound = self.checker.domain(domain, {})
        self.labels = tuple(self.bound[subscript].label for subscript in domain.names)

    @contextmanager
    def expanded(self, kind: str) -> Iterator[Frame]:
        with self._ev.context.building(kind, self.name.text, self.domain.names):
            yield domains.expand(self._ev, self.domain, Frame())

    def declaration(self, kind: type[D], frame: Frame) -> D:
        place, names = self._ev.context.source.place(self.name.start), self.domain.names
        return kind(self.name.text, place, frame.keys(names), names, self.labels)

    def pattern(self, pattern: st.Pattern | None) -> Callable[[Relation], NamePattern] | None:
        """Check a pattern now. It is evaluated later, for those entries that reach the file."""
        if pattern is None:
            return None
        for part in pattern.parts:
            if isinstance(part, st.Field):
                self.checker.constant(part.expression, self.bound, "a name")
        ev, names = self._ev, self.domain.names

        def evaluate(keys: Relation) -> NamePattern:
            frame = Frame(keys.size, dict(zip(names, keys.columns, strict=True)))

            def field(part: st.Field) -> NameField:
                node = part.expression
                text = ev.context.source.text[node.start : node.end]
                label = self.bound[text].label if text in self.bound else ""
                column = Repeating(ev.atoms(node, frame))
                return NameField(coded(ev.members, text, column, label), part.width)

            with ev.context.building("the name of", self.name.text, names):
                parts = tuple(p if isinstance(p, str) else field(p) for p in pattern.parts)
            return NamePattern(
                pattern.word.text, parts, ev.context.source.place(pattern.word.start)
            )

        return evaluate
