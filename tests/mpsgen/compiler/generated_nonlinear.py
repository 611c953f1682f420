"""Random decks with functions of variables, small enough to enumerate every plan."""

from itertools import product

T = ("name", "t")
PERIODS = ([([T], ("range", 1, 2))], None)


class NonlinearGenerator:
    def __init__(self, random, integer=True):
        self.random, self.pick, self.integer = random, random.choice, integer
        self.lets, self.ranges, self.counter = [], {}, 0

    def small(self):
        return self.random.randint(-3, 3)

    def columns(self):
        statements = []
        for name, width in [("x", 3), ("y", 2), ("on", 1)]:
            lower = 0 if name == "on" else self.random.randint(-3, 1)
            integer = self.integer or name == "on"
            statements.append(("var", name, PERIODS, integer, lower + width, None, lower))
            self.ranges |= {(name, (t,)): range(lower, lower + width + 1) for t in (1, 2)}
        for name in ("x", "y", "on"):
            if self.random.random() < (0.7 if name == "y" else 0.25):
                t = self.pick([1, 2])
                value = self.pick(self.ranges.pop((name, (t,))))
                statements.append(("preset", name, ([([T], ("range", t, t))], None), value))
        return statements

    def plans(self):
        return [
            dict(zip(self.ranges, plan, strict=True)) for plan in product(*self.ranges.values())
        ]

    def deck(self, quadratic=False):
        statements = self.columns()
        statements += [self.let() for _ in range(self.random.randint(0, 2))]
        goal = ("+", self.value([], 3), self.value([], 2))
        if quadratic:
            pair = ("*", ("*", self.value([], 1), self.small()), self.value([], 1))
            plain = ("*", *(("ref", self.pick("xy"), [self.pick([1, 2])]) for _ in range(2)))
            goal = (
                "+",
                ("-", goal, plain),
                ("+", pair, ("*", self.small(), ("^", self.value([], 2), 2))),
            )
        statements.append(("objective", self.pick([False, True]), goal))
        return statements + [self.row(f"R{n}") for n in range(self.random.randint(0, 2))]

    def let(self):
        name, body = f"L{len(self.lets)}", self.value([T], 2)
        if self.random.random() < 0.3:
            inner = ("+", ("*", self.small(), ("ref", name, [("-", T, 1)])), self.value([T], 0))
            again = self.pick([("call", "abs", inner), ("call", "min", inner, body)])
            body = ("if", again, ("compare", [T, 1], [">"]), body)
        self.lets.append(name)
        return ("let", name, PERIODS, body)

    def row(self, name):
        body, switch = self.value([T], 2), ("ref", "on", [T])
        low, high = (("+", self.value([T], 1), shift) for shift in (-4, 4))
        sides, relation = self.pick(
            [
                ([body, self.random.randint(0, 8)], "<="),
                ([body, low], ">="),
                ([body, self.value([T], 1)], "="),
                ([-4, body, 5], "<="),
                ([low, body, high], "<="),
                ([high, body, -5], ">="),
            ]
        )
        switch = self.pick([switch, ("not", switch), *[None] * (relation != "=")])
        return ("row", name, PERIODS, sides, relation, switch)

    def index(self):
        self.counter += 1
        return ("name", f"k{self.counter}")

    def value(self, bound, depth):
        def part():
            return self.value(bound, depth - 1)

        if depth == 0:
            name = self.pick(["x", "x", "y", "on", *self.lets, *self.lets])
            entry = ("ref", name, [self.pick([1, 2, "*", *bound, *bound, *bound])])
            return self.pick([entry, ("+", entry, self.small())])
        match self.pick(["sum", "sum", "times", "abs", "extreme", "over", "curve", "leaf"]):
            case "sum":
                return (self.pick("+-"), part(), part())
            case "times":
                return (
                    "*",
                    self.pick([-2, -1, 0, 2, *(("-", ("*", 2, k), 3) for k in bound)]),
                    part(),
                )
            case "abs":
                return ("call", "abs", part())
            case "extreme":
                others = [
                    self.pick([part(), part(), self.small()])
                    for _ in range(self.pick([1, 1, 2, 3]))
                ]
                return ("call", self.pick(["min", "max"]), part(), *others)
            case "over":
                k = self.index()
                domain = ([([k], ("range", 1, self.pick([2, 2, *bound])))], None)
                body = self.value([*bound, k], depth - 1)
                return ("over", self.pick(["min", "max", "sum"]), body, domain)
            case "curve":
                return self.curve(part(), bound)
        return self.value(bound, 0)

    def curve(self, argument, bound):
        if self.random.random() < 0.3:
            k, shift = self.index(), self.pick([0, 1, *bound])
            point = [("*", -3, k), ("%", ("*", ("+", k, shift), self.pick([2, 3, 5])), 7)]
            return ("piecewise", argument, [[-30, 4], point], ([([k], ("range", -3, 2))], None))
        xs = self.random.sample(range(-4, 5), self.random.randint(1, 3))
        xs += [x for x in (-12, 12) if self.random.random() < 0.8]
        return ("piecewise", argument, [[x, 2 * self.small()] for x in sorted(xs)], None)

    def convex_deck(self):
        """Curvature is kept by the rules of convex analysis, with no look at any bound."""
        statements, maximize = self.columns(), self.pick([False, True])
        statements.append(("objective", maximize, self.curved(-1 if maximize else 1, 3)))
        return [
            *statements,
            ("row", "R0", PERIODS, [self.curved(1, 2), ("+", self.curved(-1, 1), 60)], "<="),
            (
                "row",
                "R1",
                PERIODS,
                [self.curved(1, 1), ("ref", "x", [T]), self.curved(-1, 1)],
                "<=",
            ),
        ][: len(statements) + self.pick([0, 1, 1, 2])]

    def curved(self, sign, depth):
        """Convex if `sign` is 1, and concave if it is -1."""
        if depth == 0:
            return ("-", self.value([], 0), self.value([], 0))
        same, opposite = self.curved(sign, depth - 1), self.curved(-sign, depth - 1)
        rising = [[-1000, -1000 * (2 - sign)], [0, 0], [1000, 1000 * (2 + sign)]]
        falling = [[-x, y] for x, y in rising[::-1]]
        return self.pick(
            [
                ("-", same, ("*", 2, opposite)),
                ("*", sign, ("call", "abs", self.curved(sign, 0))),
                (
                    "call",
                    "max" if sign > 0 else "min",
                    same,
                    self.curved(sign, depth - 1),
                    self.small(),
                ),
                ("piecewise", same, rising, None),
                ("piecewise", opposite, falling, None),
            ]
        )
