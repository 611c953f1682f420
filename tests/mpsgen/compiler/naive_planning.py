"""Order, dates and recursion for the naive evaluator, by sorted lists and plain calls."""

from datetime import datetime, timedelta

from tests.mpsgen.compiler.naive import COMPARISONS, FaultError, NaiveModel

PARTS = {
    "date": lambda timestamp, days=0: (timestamp.date() + timedelta(days)).isoformat(),
    "weekday": datetime.isoweekday,
    "hours": lambda start, end: (end - start).total_seconds() / 3600,
    **{part: lambda m, part=part: getattr(m, part) for part in ("year", "month", "day", "hour")},
    "minute": lambda timestamp: timestamp.minute,
}


class Past:
    """A step past an end. It equals nothing else."""

    def __init__(self, is_late):
        self.is_late = is_late


def comparable(member):
    is_timestamp = isinstance(member, str) and member[0].isdigit()
    return datetime.fromisoformat(member) if is_timestamp else member


def in_order(members):
    return members if members and members[0] in ("a", "b", "c") else sorted(members, key=comparable)


def mentions(node, names):
    if isinstance(node, tuple) and node[:1] in (("name",), ("ref",)) and node[1] in names:
        return True
    return isinstance(node, tuple | list) and any(mentions(part, names) for part in node)


def is_span(node):
    return isinstance(node, tuple) and node[0] in ("range", "stretch")


def standing(role, nodes):
    """Steps as they stand where they may pass an end."""
    return [(role, n) if isinstance(n, tuple) and n[0] == "order" else n for n in nodes]


class NaivePlanningModel(NaiveModel):
    def __init__(self, statements):
        self.sets_of, self.formulas, self.under_way = {}, {}, set()
        super().__init__(statements)

    def add(self, statement):
        if statement[0] in ("param", "var", "let"):
            name, (bindings, _) = statement[1:3]
            sets = {}
            for items, collection in bindings:
                is_fixed = len(items) == 1 and not mentions(collection, sets)
                for item in (i for i in items if isinstance(i, tuple) and i[0] == "name"):
                    sets.setdefault(item[1], collection if is_fixed else None)
            self.sets_of[name] = list(sets.values())
        super().add(statement)

    def _table(self, name, arity, number, text, default, entries):
        if not arity:
            entries = {(line,): cells for line, cells in enumerate(entries.values(), 1)}
        super()._table(name, arity, number, text, default, entries)

    def _param(self, name, domain, default, value):
        self.entries[name], self.defaults[name] = dict(self.keyed(domain)), default
        self.formulas[name] = value
        try:
            self.entries[name] = {key: self.entry(name, key) for key in self.entries[name]}
        except (FaultError, KeyError):
            del self.entries[name]
            raise
        finally:
            del self.formulas[name]

    def _let(self, name, domain, body, default=None):
        super()._let(name, domain, body)
        self.defaults[name] = default
        for key in self.entries[name] if mentions(body, [name]) else ():
            self.entry(name, key)

    def entry(self, name, key):
        if (name, key) in self.under_way:
            raise FaultError(f"{name}{key} needs itself")
        self.under_way.add((name, key))
        try:
            if name in self.formulas and key in self.entries[name]:
                return self.value(self.formulas[name], self.entries[name][key])
            return super().entry(name, key)
        finally:
            self.under_way.remove((name, key))

    def aggregate(self, function, body, found):
        try:
            return super().aggregate(function, body, found)
        except FaultError as fault:
            fault.in_domain |= function == "sum"  # which may join on its term's stored keys
            raise

    def bind(self, items, member, outer):
        return super().bind(standing("key", items), member, outer)

    def members(self, node, names):
        match node:
            case ("range", list(members)):
                return [(member,) for member in members]
            case ("range", first, last) if (
                wrapped := self.wrapped(first, last, names)
            ) is not None:
                return [(member,) for member in wrapped]
            case ("range", first, last):
                node = ("range", *standing("from", [first]), *standing("to", [last]))
            case ("range", first, last, step):
                start, end = self.key([first, last], names)
                return [(n,) for n in range(start, end + (1 if step > 0 else -1), step)]
        return super().members(node, names)

    def wrapped(self, first, last, names, laps=1):
        """The members from one end to the other, if either wraps round."""
        steps = [end for end in (first, last) if isinstance(end, tuple) and end[0] == "order"]
        if not any(step[1].endswith("w") for step in steps):
            return None
        members = self.ordered(steps[0][3], names)
        start, end = map(members.index, self.key([first, last], names))
        if steps == [first] and first[1:3] == ("prevw", last):
            length = 1 + (1 if first[4] is None else first[4])
            length = min(length, laps * len(members))
            return [members[(start + n) % len(members)] for n in range(length)]
        return members[start : end + 1] if start <= end else members[start:] + members[: end + 1]

    def ordered(self, collection, names):
        return in_order([member for (member,) in self.members(collection, names)])

    def reference(self, name, subscripts, names):
        subscripts = [
            ("range", self.covered(name, at, s, names)) if is_span(s) else s
            for at, s in enumerate(subscripts)
        ]
        return super().reference(name, standing("key", subscripts), names)

    def covered(self, name, at, node, names):
        """A range that wraps round is a run from each of its members to the next, bar the seam."""
        # A window longer than its set also passes the keys just before its own start.
        if (wrapped := self.wrapped(*node[1:3], names, laps=2)) is not None:
            if not wrapped or wrapped[0] in ("a", "b", "c"):
                return wrapped
            order = self.ordered(node[1][3], names)
            pairs = zip(wrapped, [*wrapped[1:], wrapped[-1]], strict=True)
            runs = [(a, b if order.index(a) < order.index(b) else a) for a, b in pairs]
            runs = [(node[0], ("text", a), ("text", b)) for a, b in runs]
            return [key for run in runs for key in self.covered(name, at, run, names)]
        if node[0] == "stretch":
            return self.stretch(name, at, node, names)
        return [member for (member,) in self.members(node, names)]

    def stretch(self, name, at, node, names):
        """The dates or names at one position of a declaration, from one end to the other."""
        first, last = self.key([*standing("from", node[1:2]), *standing("to", node[2:])], names)
        keys = in_order(list(dict.fromkeys(key[at] for key in self.entries[name])))
        if keys and keys[0] in ("a", "b", "c"):
            if collection := self.sets_of.get(name, [None] * (at + 1))[at]:
                keys = self.ordered(collection, {})
            if any(isinstance(end, str) and end not in keys for end in (first, last)):
                fault = FaultError("an end is no key")
                fault.in_domain = True  # the end's own set may settle it
                raise fault
        if not keys or not (isinstance(first, str) and isinstance(last, str)):
            return []
        place = keys.index if keys[0] in ("a", "b", "c") else comparable
        return [key for key in keys if place(first) <= place(key) <= place(last)]

    def step(self, node, names, role):
        _, function, member, collection, count, _ = node
        members = self.ordered(collection, names)
        if member is None:
            if not members:
                raise FaultError(f"{function} of nothing")
            return members[0 if function == "first" else -1]
        start = self.value(member if function == "ord" else standing("key", [member])[0], names)
        if isinstance(start, Past):
            place = 10**6 if start.is_late else -(10**6)
        elif start not in members:
            raise FaultError(f"{start} is no member")
        elif function == "ord":
            return members.index(start) + 1
        else:
            steps = 1 if count is None else count
            place = members.index(start) + (steps if function.startswith("next") else -steps)
            place = place % len(members) if function.endswith("w") else place
        place = {"from": max(place, 0), "to": min(place, len(members) - 1)}.get(role, place)
        if 0 <= place < len(members):
            return members[place]
        if role == "value":
            raise FaultError("past the end")
        return {"from": 10**6, "to": -(10**6)}.get(role, Past(place >= 0))

    def value(self, node, names):
        match node:
            case ("order", *_):
                return self.step(node, names, "value")
            case ("key" | "from" | "to" as role, inner):
                return self.step(inner, names, role)
            case ("call", function, *arguments) if function in PARTS:
                return PARTS[function](*map(comparable, self.key(arguments, names)))
            case ("in", items, collection, negated):
                node = ("in", standing("key", items), collection, negated)
            case ("compare", sides, signs):
                sides = standing("key", sides) if set(signs) <= {"==", "!="} else sides
                return all(
                    COMPARISONS[sign](*map(comparable, self.key(sides[n : n + 2], names)))
                    for n, sign in enumerate(signs)
                )
        return super().value(node, names)
