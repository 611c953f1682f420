"""Seeded random MathProg models, which nest every kind of expression. Nearly all are valid."""

import random

DECLARATIONS = """\
set I; set S; set ARCS within I cross I; set NEAR{{I}} within I default {{}};
param n integer > 0; param a{{I}} default 0; param b{{I, S}} default 0; param w{{ARCS}} >= 0;
param tag{{i in I}} symbolic default 'k' & i;
param chain{{k in 0..n}} := if k = 0 then 1 else chain[k-1] + k / 2;
set REACH{{k in 0..2}} dimen 2 := if k = 0 then ARCS else
    REACH[k-1] union setof{{(u,v) in REACH[k-1], (v,z) in ARCS}} (u,z);
param c{{i in I}} := {c};
param d{{i in I, s in S}} default {d};
set F{{i in I}} := {f};
var x{{i in I}} >= {low}, <= 90 + abs({high});
var y{{I, S}} integer >= 0 <= 4;
var f{{ARCS}} >= 0;
var z; var on{{S}} binary; var fixed{{i in I}} = i;
"""


class Generator:
    """A scope maps each dummy index to what it runs over: I, S, or N for other numbers."""

    def __init__(self, seed, size):
        self.random = random.Random(seed)
        self.size = size
        self.names = 0
        self.declared = False

    def pick(self, *choices):
        choice = self.random.choice(choices)
        return choice() if callable(choice) else choice

    def member(self, scope, kind):
        bound = [name for name in scope if scope[name] == kind]
        if bound and self.random.random() < 0.9:
            return self.random.choice(bound)
        return self.pick("1", "2") if kind == "I" else self.pick("'p'", "'q r'")

    def domain(self, scope, depth):
        inner, entries = dict(scope), []

        def fresh(kind):
            # Few names, so that a nested domain often binds one that an outer one binds later.
            self.names += 1
            name = next((n for n in "ijklm" if n not in inner), f"i{self.names}")
            inner[name] = kind
            return name

        def one(kind, collection):
            return f"{fresh(kind)} in {collection}"

        for _ in range(self.pick(1, 1, 2)):
            i = self.member(inner, "I")
            entries.append(
                self.pick(
                    lambda: one("I", "I"),
                    lambda: one("S", "S"),
                    lambda: one("I", self.subset(inner, depth - 1)),
                    lambda: one("N", self.numbers(inner)),
                    lambda: f"({fresh('I')},{fresh('I')}) in {self.pick('ARCS', 'REACH[1]')}",
                    lambda i=i: f"({self.pick(i, i + '+1')},{fresh('I')}) in ARCS",
                    lambda: f"({fresh('I')},{fresh('S')}) in I cross S",
                    lambda: self.pick("S", "1..2"),
                )
            )
        condition = f": {self.condition(inner, depth - 1)}" if self.pick(0, 1) else ""
        return "{" + ", ".join(entries) + condition + "}", inner

    def over(self, word, body, scope, depth):
        domain, inner = self.domain(scope, depth)
        return f"{word}{domain} ({body(inner, depth - 1)})"

    def numbers(self, scope):
        i = self.member(scope, "I")
        return self.pick(f"{i}-1..{i}+1", f"1..{i}/2", "0.5..2", "3..0 by -2", f"0..1 by 1/{i}")

    def subset(self, scope, depth):
        """Of I."""
        i = self.member(scope, "I")
        if depth <= 0:
            return self.pick(
                "I", f"NEAR[{i}]", "{2, 1}", f"{{{i}}}", f"F[{i}]" if self.declared else "I"
            )
        one, other = self.subset(scope, depth - 1), self.subset(scope, depth - 1)
        name = next((n for n in "ijklm" if n not in scope), f"j{len(scope)}")
        inner = scope | {name: "I"}
        return self.pick(
            f"{one} {self.pick('union', 'inter', 'diff', 'symdiff')} {other}",
            f"({one} diff {other})",
            lambda: f"{{{name} in {one}: {self.condition(inner, depth - 1)}}}",
            lambda: f"(if {self.condition(scope, depth - 1)} then {one} else {other})",
        )

    def projection(self, scope, depth):
        """glpsol cannot search one of these, so it stands in no domain."""
        return self.over("setof", lambda inner, _: self.symbol(inner, 0), scope, depth)

    def number(self, scope, depth):
        i, s = self.member(scope, "I"), self.member(scope, "S")
        if depth <= 0:
            numeric = [name for name in scope if scope[name] != "S"]
            computed = [f"c[{i}]", f"d[{i},{s}]"] if self.declared else []
            simple = ["2", "0.25", "n", i, f"a[{i}]", f"b[{i},{s}]", f"chain[{i} mod n]"]
            return self.pick(*simple, *numeric, *computed)
        one, other = self.number(scope, depth - 1), self.number(scope, depth - 1)
        return self.pick(
            f"{one} {self.pick('+', '-', '*', 'less')} {other}",
            f"({one} {self.pick('+', '-')} {other})",
            f"{one} {self.pick('/ 4', 'div 2', 'mod 3', 'mod -2')}",
            f"(-({one}) ^ 2)",
            f"{self.pick('abs', 'floor', 'ceil', 'round', 'trunc')}({one})",
            f"{self.pick('min', 'max')}({one}, {other})",
            f"round({one}, 1)",
            lambda: f"length({self.symbol(scope, depth - 1)})",
            lambda: f"card({self.subset(scope, depth - 1)})",
            lambda: f"card({self.projection(scope, depth)})",
            lambda: self.over("sum", self.number, scope, depth),
            lambda: f"({self.pick('min', 'max')}{{I}} {one})",
            lambda: f"(prod{{1..2}} {one})",
            lambda: f"(if {self.condition(scope, depth - 1)} then {one})",
            lambda: f"if {self.condition(scope, depth - 1)} then {one} else {other}",
        )

    def symbol(self, scope, depth):
        i, s = self.member(scope, "I"), self.member(scope, "S")
        if depth <= 0:
            return self.pick(i, s, f"tag[{i}]", "'it''s'")
        one, other = self.symbol(scope, depth - 1), self.symbol(scope, 0)
        return self.pick(
            f"{one} & {other}",
            f"substr({one}, 1, 1)",
            lambda: f"(if {self.condition(scope, depth - 1)} then {one} else {other})",
        )

    def condition(self, scope, depth):
        i, j, s = self.member(scope, "I"), self.member(scope, "I"), self.member(scope, "S")
        relation = self.pick("<", "<=", "=", "==", ">=", ">", "<>", "!=")
        if depth <= 0:
            return self.pick(
                f"{i} {relation} {j}",
                f"a[{i}] {relation} 0",
                f"b[{i},{s}] <> 0",
                f"b[{i},{s}] * a[{j}] > 0",
                f"({i},{j}) {self.pick('in', 'not in', '!in')} ARCS",
                lambda: f"{self.symbol(scope, 0)} {relation} {self.symbol(scope, 0)}",
            )
        one, other = self.condition(scope, depth - 1), self.condition(scope, depth - 1)
        return self.pick(
            f"{one} {self.pick('and', 'or', '&&', '||')} {other}",
            f"not ({one})",
            f"({one} or a[{i}])",
            lambda: f"({self.number(scope, depth - 1)}) {relation} {self.number(scope, 0)}",
            lambda: f"{i} in {self.subset(scope, depth - 1)}",
            lambda: (
                f"{self.subset(scope, 0)} {self.pick('', 'not ')}within {self.subset(scope, 1)}"
            ),
            lambda: f"({self.over(self.pick('exists', 'forall'), self.condition, scope, depth)})",
        )

    def linear(self, scope, depth):
        i, s = self.member(scope, "I"), self.member(scope, "S")
        if depth <= 0:
            flow = f"sum{{({i},t) in ARCS}} w[{i},t] * f[{i},t]"
            return self.pick(f"x[{i}]", f"y[{i},{s}]", f"on[{s}]", f"fixed[{i}]", "z", flow)
        one, other = self.linear(scope, depth - 1), self.linear(scope, depth - 1)
        return self.pick(
            f"{one} {self.pick('+', '-')} {other}",
            f"(-({one})) / 4",
            lambda: f"({self.number(scope, depth - 1)}) * ({one})",
            lambda: f"({one} + {self.number(scope, 0)}) * {self.number(scope, 0)}",
            lambda: self.over("sum", self.linear, scope, depth),
            lambda: self.over("sum", self.linear, scope, depth),
            lambda: f"(if {self.condition(scope, depth - 1)} then {one})",
            lambda: f"(if {self.condition(scope, depth - 1)} then {one} else {other})",
        )

    def constraint(self, name):
        domain, scope = self.domain({}, 2) if self.pick(0, 1, 1) else ("", {})
        body, number = self.linear(scope, self.pick(1, 2, 3)), f"({self.number(scope, 1)})"
        relation = self.pick("<=", ">=", "=")
        return f"{self.pick('s.t.', 'subject to', '')} {name}{domain}: " + self.pick(
            f"{body} {relation} {number};",
            f"{number} {relation} {body};",
            f"{body}, {relation} {self.linear(scope, 1)};",
            f"{number} <= {body} <= {number} + 3;",
            f"{number} >= {body} >= {number} - 1;",
        )

    def action(self, scope, depth):
        domain, inner = self.domain(scope, 2)
        form = f'"%{self.pick("g", "8.3f", "d", ".4e")}|%{self.pick("s", "-6s")}|%s\\n"'
        numeric = f"0 + ({self.number(inner, 2)}) + 0"  # C prints the sign of a zero
        printed = f"{form}, {numeric}, {self.symbol(inner, 1)}, ({self.condition(inner, 1)})"
        return self.pick(
            f"printf{domain} {printed};",
            f"display{domain}: {self.subset(inner, 2)}, {self.projection(inner, 1)};",
            f"display{domain}: {self.condition(inner, 2)}, {numeric};",
            f"for{domain} {{ {self.action(inner, depth - 1)} {self.action(inner, 0)} }}"
            if depth
            else f'printf "%s\\n", {self.symbol(scope, 2)};',
        )

    def data(self):
        members = self.random.sample(range(1, self.size + 1), self.size)
        symbols = ["p", "'q r'", "7"]

        def some(keys):
            return [key for key in keys if self.random.random() < min(0.5, 3 / self.size)]

        def valued(keys):
            return " ".join(f"{key} {self.pick(-1, 0, 0.5, 2, 3)}" for key in some(keys))

        arcs = some([f"{i} {j}" for i in members for j in members])
        near = [f"set NEAR[{i}] := {' '.join(map(str, some(members)))};" for i in some(members)]
        return (
            f"data; set I := {' '.join(map(str, members))}; set S := {' '.join(symbols)};\n"
            f"param n := 3; param a := {valued(members)}; param tag := 1 5;\n"
            f"param b := {valued(f'{i} {s}' for i in members for s in symbols)};\n"
            f"set ARCS := {' '.join(arcs)}; param w default 1.5; {' '.join(near)}\nend;\n"
        )


def model(seed, size=4):
    generator = Generator(seed, size)
    scope = {"i": "I"}
    heading = DECLARATIONS.format(
        c=generator.number(scope, 2),
        d=generator.number(scope | {"s": "S"}, 1),
        f=generator.subset(scope, 2),
        low=generator.number(scope, 1),
        high=generator.number(scope, 1),
    )
    generator.declared = True
    statements = [generator.constraint(f"r{n}") for n in range(4)]
    statements += [
        f"{generator.pick('minimize', 'maximize')} goal{n}: {generator.linear({}, 3)};"
        for n in range(generator.pick(0, 1, 1, 2))
    ]
    statements += [generator.action({}, int(size < 10)) for _ in range(3)]
    generator.random.shuffle(statements)
    return heading + "\n".join(statements) + "\n" + generator.data()
