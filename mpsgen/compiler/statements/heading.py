"""What most statements share: a name, a domain, and perhaps a pattern for names in the file."""

from collections.abc import Iterator
from contextlib import contextmanager

from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.members import Members
from mpsgen.compiler.relational.relation import Relation, Repeating
from mpsgen.compiler.run.values import RowValues, SymbolValues
from mpsgen.model import NameField, NamePattern, Subscript
from mpsgen.program import statements as st
from mpsgen.program.expressions import Domain, Node


def coded(members: Members, name: str, column: Repeating, label: str = "") -> Subscript:
    firsts, codes = KeyIndex([column.atoms], len(column.atoms)).distinct()
    return Subscript(name, members.members(column.atoms[firsts]), column.spread(codes), label)


@contextmanager
def expanded(ev: Evaluator, kind: str, declared: SymbolValues, domain: Domain) -> Iterator[Frame]:
    """Give a declaration its keys, and name it in any error that arises meanwhile."""
    with ev.context.building(kind, declared.name, domain.names):
        frame = domains.expand(ev, domain, Frame())
        declared.keys = frame.keys(domain.names)
        yield frame


def name_pattern(
    ev: Evaluator, declared: SymbolValues, pattern: st.Pattern, keys: Relation
) -> NamePattern:
    """Evaluate a pattern, for those entries that reach the file."""
    frame = Frame(keys.size, dict(zip(declared.subscripts, keys.columns, strict=True)))
    labels = dict(zip(declared.subscripts, declared.labels, strict=True))

    def field(node: Node, width: int) -> NameField:
        text, column = node.source.text[node.start : node.end], Repeating(ev.atoms(node, frame))
        return NameField(coded(ev.members, text, column, labels.get(text, "")), width)

    with ev.context.building("the name of", declared.name, declared.subscripts):
        parts = tuple(part if isinstance(part, str) else field(*part) for part in pattern.parts)
    if isinstance(declared, RowValues) and declared.is_split:
        side = coded(ev.members, "#side", Repeating(keys.columns[-1]))
        letters = [str(member)[0].upper() for member in side.members]
        parts += (NameField(side._replace(members=letters), 1),)
    return NamePattern(pattern.word.text, parts, pattern.word.place)
