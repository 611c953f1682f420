"""Indexing expressions, the dummy indices that they bind, and the conversions between types."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from lark import Tree

from mpsgen.errors import MpsgenError, counted
from mpsgen.mathprog import functions, typed
from mpsgen.mathprog.declarations import Names
from mpsgen.mathprog.parser import Part, bare_name, extent, is_rule
from mpsgen.mathprog.typed import Kind, Typed, made
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node
from mpsgen.program.source import Source, Span
from mpsgen.program.statements import Word
from mpsgen.program.symbols import Index

_REMEDIES = {
    Kind.LINEAR: "above `solve`, variables may only be added, and multiplied or divided by data",
    Kind.LOGICAL: "for 1 or 0, write: if CONDITION then 1 else 0",
    Kind.SET: "run over it with {i in SET}, or count it with card()",
    Kind.TUPLE: "a tuple stands before `in`, or in a set",
}


def _mismatch(found: Typed, wanted: str, hint: str | None = None) -> MpsgenError:
    message = f"{found.node.quoted} is {found.kind.value}, and {wanted} is needed here"
    return found.node.error(message, hint or _REMEDIES.get(found.kind))


class DomainBuilder:
    """`ExpressionBuilder` adds the methods for the other rules that `build` meets."""

    def __init__(self, source: Source, names: Names) -> None:
        self.source = source
        self.names = names
        self.dummies: dict[str, str] = {}
        """The dummy indices in scope, each with the declared set that it runs over, if any."""
        self.indices: dict[str, Index] = {}
        """The symbol of each that the model names."""
        self._primes = ""
        """In `{i in {i in I: ...}}` the inner dummy is i', since both may be in one frame."""
        self._hidden = count()
        self.ended: set[str] = set()
        """Dummy indices of this statement whose scope is over."""
        self.reach = 0
        """The greatest depth among the declarations named so far in this statement."""

    def span(self, part: Part) -> Span:
        return Span().within(self.source, *extent(part))

    def word(self, token: Part) -> Word:
        return Word(str(token)).within(self.source, *extent(token))

    def build(self, part: Part) -> Typed:
        built: Typed = getattr(self, f"_{part.data}")(part.children, self.span(part))
        return built

    # Conversions between types.

    def number(self, part: Part) -> Node:
        return self.as_number(self.build(part))

    def as_number(self, found: Typed) -> Node:
        if found.kind is Kind.NUMBER:
            return found.node
        if found.kind is not Kind.SYMBOL:
            raise _mismatch(found, "a number")
        return functions.call("number", [found.node], found.node)

    def as_linear(self, found: Typed) -> Node:
        return found.node if found.kind is Kind.LINEAR else self.as_number(found)

    def symbol(self, part: Part) -> Node:
        return self.as_symbol(self.build(part))

    def as_symbol(self, found: Typed) -> Node:
        if found.kind not in (Kind.NUMBER, Kind.SYMBOL):
            raise _mismatch(found, "a number or a symbol")
        return found.node

    def as_items(self, found: Typed) -> list[Node]:
        return ex.items_of(found.node) if found.kind is Kind.TUPLE else [self.as_symbol(found)]

    def condition(self, part: Part) -> Node:
        found = self.build(part)
        if found.kind in (Kind.NUMBER, Kind.SYMBOL):
            return self.as_number(found)
        if found.kind is not Kind.LOGICAL:
            raise _mismatch(found, "a condition")
        return found.node

    def collection(self, part: Part) -> Typed:
        return self.as_collection(self.build(part))

    def as_collection(self, found: Typed) -> Typed:
        if found.kind is not Kind.SET:
            hint = "write a range such as 1..n, members such as {'a', 'b'}, or the name of a set"
            raise _mismatch(found, "a set", hint)
        return found

    # Indexing expressions.

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Dummy indices that are bound inside it end with it."""
        outer, outer_indices = dict(self.dummies), dict(self.indices)
        yield
        self.ended.update(self.dummies)
        self.dummies, self.indices = outer, outer_indices

    def domain(self, braces: Part, first: Typed | None = None) -> ex.Domain:
        """Bind a domain's dummy indices. `first` is its first entry, if that is built already."""
        parts, known = braces.children[1:-1], len(self.dummies)
        if not parts:
            raise self.span(braces).error("the domain is empty", "write one such as {i in SET}")
        has_condition = len(parts) > 1 and parts[-2] == ":"
        bindings = []
        for at in range(0, len(parts) - 2 * has_condition, 2):
            if is_rule(parts[at], "entry"):
                bindings += self._binding(parts[at])
                continue
            found = first if first and not at else self._in_entry(parts[at])
            is_last = found.kind is not Kind.SET  # glpsol reads {I, 1, 2} as {I, {1, 2}}
            found = self._literal_set(found, parts[at + 1 :], found.node) if is_last else found
            items = [self._unnamed(label, found.node) for label in found.labels]
            bindings += typed.memberships(items, found, found.node)
            if is_last:
                break
        condition = self.condition(parts[-1]) if has_condition else None
        return typed.domain(bindings, condition, list(self.dummies)[known:], self.span(braces))

    def _in_entry(self, part: Part) -> Typed:
        self._primes += "'"
        built = self.build(part)
        self._primes = self._primes[1:]
        return built

    def _dummy(self, name: str) -> str | None:
        return next((dummy for dummy in self.dummies if dummy.rstrip("'") == name), None)

    def _binding(self, entry: Part) -> list[ex.Membership]:
        left, _, right = entry.children
        new: dict[str, int] = {}
        items: list[Node] = []
        for part in left.children[1::2] if is_rule(left, "bracketed") else [left]:
            name = bare_name(part)
            if not name or self._dummy(name) or name in self.names.declared:
                items.append(self.as_symbol(self._in_entry(part)))
            elif new.setdefault(name + self._primes, len(items)) == len(items):
                items.append(ex.bound_name(name + self._primes, self.span(part)))
            else:
                raise self.span(part).error(f"{name} is bound twice", "bind another name")
        if not new:
            raise self.span(left).error(
                f"{self.span(left).quoted} binds no new dummy index",
                "choose a name that is not in use, or move the test after the colon",
            )
        collection = self.as_collection(self._in_entry(right))
        bindings = typed.memberships(items, collection, self.span(entry))
        self.dummies |= {name: collection.labels[at] for name, at in new.items()}
        for name, at in new.items():
            self.indices[name] = Index(name.rstrip("'"), items[at])
            self.names.note_use(items[at], self.indices[name])
        return bindings

    def _unnamed(self, label: str, at: Node) -> Node:
        """Reports show these names, so `{PLANTS, 1..n}` gets PLANTS and index1."""
        name = label
        numbers = count(2 if label else 1)
        while not name or self._dummy(name) or (name != label and name in self.names.words):
            name = f"{label or 'index'}{next(numbers)}"
        self.dummies[name + self._primes] = label
        return ex.bound_name(name + self._primes, at)

    def _over(self, collection: Typed, at: Span) -> tuple[list[Node], ex.Domain]:
        """Dummy indices that no one else can name, and a domain in which they run over a set."""
        names = [f"#member{next(self._hidden)}" for _ in collection.labels]
        items: list[Node] = [ex.bound_name(name, at) for name in names]
        return items, typed.domain(typed.memberships(items, collection, at), None, names, at)

    def _braces(self, parts: Part, at: Span) -> Typed:
        entries = parts[1:-1]
        first = self._in_entry(entries[0]) if entries and not is_rule(entries[0], "entry") else None
        if entries and (first is None or first.kind is Kind.SET):
            with self.scope():
                over = self.domain(Tree("braces", parts), first)
                labels = tuple(self.dummies[name] for name in over.names)
            items: list[Node] = [ex.bound_name(name, over) for name in over.names]
            return Typed(typed.set_of(items, over, at), Kind.SET, labels)
        if first is None:
            return Typed(ex.SetLiteral([]).at(at), Kind.SET, ("",))
        return self._literal_set(first, entries[1:], at)

    def _literal_set(self, first: Typed, rest: Part, at: Span) -> Typed:
        if ":" in rest or any(is_rule(part, "entry") for part in rest):
            raise _mismatch(first, "a set", "write a domain such as {i in SET: CONDITION}")
        members = [first, *map(self._in_entry, rest[1::2])]
        sizes = [len(self.as_items(member)) for member in members]
        for member, size in zip(members, sizes, strict=True):
            if size != sizes[0]:
                message = f"this member has {counted(size, 'part')}, and the first has {sizes[0]}"
                raise member.node.error(message, "give all members the same number of parts")
        nodes = [member.node for member in members]
        return Typed(made(ex.SetLiteral(nodes), at, nodes), Kind.SET, ("",) * sizes[0])
