"""Random decks that also use order, dates, steps, tables with no key and recursion."""

from contextlib import suppress

from tests.mpsgen.compiler.generated import Generator
from tests.mpsgen.compiler.naive import FaultError
from tests.mpsgen.compiler.naive_planning import NaivePlanningModel

# By time these are in another order than by the alphabet.
TIMESTAMPS = [
    "2025-10-25T23:30+02:00",
    "2025-10-26T02:15+02:00",
    "2025-10-26T02:00+01:00",
    "2026-01-01T00:00+01:00",
]


class PlanningGenerator(Generator):
    """The letter `d` of a signature stands for dates."""

    def __init__(self, random):
        super().__init__(random)
        self.naive = NaivePlanningModel([])
        self.bounds = []

    def member(self, kind):
        return self.pick(TIMESTAMPS) if kind == "d" else super().member(kind)

    def deck(self):
        for signature in ["d", "d", "td"]:
            self.table(signature)
        self.table("n")
        _, name, _, *rest = self.statements.pop()
        self.add(("table", name, 0, *rest))
        return super().deck()

    def ordered(self, function, member, collection, is_implied=False):
        count = self.pick([None, None, 2, -1, 0]) if function[0] in "pn" else None
        return ("order", function, member, collection, count, is_implied)

    def in_a_set(self, kind, bound):
        """A bound name, a set for it, and whether the deck may leave that set out."""
        names = [name for name, known in bound.items() if known == kind]
        if not names:
            return None
        name = self.pick(names[-3:])
        if name in self.over and self.chance(0.9):
            return ("name", name), self.over[name], self.chance(0.8)
        return ("name", name), self.collection(kind, bound, 0), False

    def subscript(self, kind, bound):
        roll = self.random.random()
        if roll < 0.05:
            collection = self.collection(kind, {}, 0)
            with suppress(FaultError, KeyError):
                if self.naive.members(collection, {}):
                    return self.ordered(self.pick(["first", "last"]), None, collection)
        if roll > 0.3 or not (found := self.in_a_set(kind, bound)):
            return super().subscript(kind, bound)
        for _ in range(self.pick([1, 1, 1, 2])):
            node = self.ordered(self.pick(["prev", "next", "prevw", "nextw"]), *found)
            found = node, *found[1:]
        return node

    def selector(self, kind, bound):
        """A join evaluates this even where its set is empty, so it must not fail."""
        node = super().subscript(kind, bound)
        if (
            isinstance(node, tuple)
            and node[0] == "name"
            and node[1] in self.over
            and self.chance(0.3)
        ):
            return self.ordered(self.pick(["prev", "nextw"]), node, self.over[node[1]], True)
        return node

    def ends(self, kind, bound):
        """Two ends, of which one wraps round only where they are of one fixed set."""
        found = self.in_a_set(kind, bound)
        if found and found[2] and found[1][0] == "declared" and self.chance(0.2):
            return self.ordered("prevw", *found), found[0]
        while "w'" in repr(ends := [self.subscript(kind, bound) for _ in range(2)]):
            pass
        return ends

    def range(self, bound):
        first, last = self.ends("n", bound) if self.chance(0.6) else (self.member("n") % 2, 3)
        steps = [("range", first, last, 2), ("range", last, first, self.pick([-1, -2]))]
        is_stepped = self.chance(0.25) and "w'" not in repr(first)
        return self.pick(steps) if is_stepped else ("range", first, last)

    def reference(self, name, signature, bound, summable):
        node = super().reference(name, signature, bound, summable)
        for at, kind in enumerate(signature):
            if node[2][at] == "*" and kind != "n" and self.chance(0.7):
                node[2][at] = ("stretch", *self.ends(kind, bound))
        return node

    def position(self, bound):
        found = self.in_a_set(self.pick(bound.values()), bound) if bound else None
        return self.ordered("ord", *found) if found else 1

    def condition(self, bound, depth):
        roll, sign = self.random.random(), self.pick(["<", "<=", ">", ">=", "=="])
        if roll < 0.15:
            outer = self.position(bound)
            return ("compare", [("-", outer, 1), self.position(bound), outer], ["<=", sign])
        if roll < 0.3 and "d" in bound.values():
            sides = [self.subscript("d", bound) for _ in range(2)]
            if self.chance(0.3):
                sides = [("call", "date", sides[0]), ("call", "date", sides[1], self.pick([-1, 1]))]
            return ("compare", sides, [sign])
        return super().condition(bound, depth)

    def number(self, bound, depth):
        roll = self.random.random()
        if roll < 0.1:
            return self.position(bound)
        if roll < 0.17:
            part = self.pick(["year", "month", "day", "hour", "minute", "weekday", "hours"])
            return (
                "call",
                part,
                *(self.subscript("d", bound) for _ in range(1 + (part == "hours"))),
            )
        return super().number(bound, depth)

    def domain(self, outer, depth=1):
        domain, bound = super().domain(outer, depth)
        self.bounds.append((domain, bound))
        return domain, bound

    def own_entry(self, name, bound):
        """Mostly a neighbour, and now and then an entry that may close a circle."""
        subscripts = [("name", each) for each in bound]
        if alone := [at for at, each in enumerate(bound) if each in self.over]:
            at = self.pick(alone)
            step = self.pick(["prev", "next"] * 5 + ["prevw"])
            subscripts[at] = self.ordered(step, subscripts[at], self.over[subscripts[at][1]], True)
        return ("ref", name, subscripts)

    def param(self):
        (_, name, domain, default, value), register = super().param()
        bound = next(bound for known, bound in self.bounds if known is domain)
        if bound and self.chance(0.6):
            own = self.own_entry(name, bound)
            value = self.pick(
                [
                    (self.pick("+-"), own, value),
                    ("call", "max", ("/", own, 2), value),
                    ("if", value, ("compare", [own, 1], ["<"]), ("-", own, 1)),
                    ("if", value, self.condition(bound, 0), ("+", own, own)),
                ]
            )
        return ("param", name, domain, default, value), register

    def let(self):
        (_, name, domain, body), register = super().let()
        bound = next(bound for known, bound in self.bounds if known is domain)
        if not bound or self.chance(0.4):
            return ("let", name, domain, body), register
        own = ("/", self.own_entry(name, bound), self.pick([1, -2]))
        return ("let", name, domain, ("+", own, body), 0), register
