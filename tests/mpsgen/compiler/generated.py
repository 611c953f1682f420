"""Random decks, as nested tuples that `naive.py` evaluates and `text_of` writes out."""

from contextlib import suppress
from copy import copy

from tests.mpsgen.compiler.naive import FaultError, NaiveModel

WORDS = ["a", "b", "c"]


class Generator:
    """Every name has a signature: one letter a subscript, `n` for numbers and `t` for text."""

    def __init__(self, random):
        self.random = random
        self.sets, self.params, self.texts, self.variables, self.lets = {}, {}, {}, {}, {}
        self.statements = []
        self.naive = NaiveModel([])
        self.counter = 0
        self.over = {}
        """The set of each name that was bound alone."""

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, options):
        return self.random.choice(list(options))

    def fresh(self, prefix):
        self.counter += 1
        return f"{prefix}{self.counter}"

    def member(self, kind):
        return self.random.randint(0, 3) if kind == "n" else self.pick(WORDS)

    def keys(self, signature):
        count = 0 if self.chance(0.05) else self.random.randint(2, 4 * len(signature) + 1)
        return list(dict.fromkeys(tuple(map(self.member, signature)) for _ in range(count)))

    def deck(self):
        for signature in ["n", "t", "nn", "tn", self.pick(["nt", "nnn", "ntn"])]:
            self.table(signature)
        makers = [self.pick([self.set, self.param]) for _ in range(self.random.randint(1, 3))]
        makers += [self.variable] * self.random.randint(1, 3) + [self.preset] * self.pick([0, 1])
        makers += [self.let] * self.random.randint(0, 2) + [self.objective]
        for maker in makers + [self.row] * self.random.randint(1, 3):
            self.add_telling(maker)
        return self.statements

    def add_telling(self, maker):
        """Most random statements are empty or faulty, so mostly draw again until one is neither."""
        for _ in range(1 if self.chance(0.06) else 30):
            statement, register = maker()
            if self.is_telling(statement):
                break
        self.add(statement)
        register()

    def is_telling(self, statement):
        trial = copy(self.naive)
        trial.entries, trial.rows = dict(trial.entries), {}
        trial.columns = dict(trial.columns)
        if statement[0] == "preset":
            return True
        try:
            trial.add(statement)
        except (FaultError, KeyError):  # a KeyError follows from an earlier fault
            return False
        if statement[0] == "objective":
            return bool(trial.costs)
        made = trial.rows if statement[0] == "row" else trial.entries[statement[1]]
        return 1 < len(made) < 40

    def add(self, statement):
        self.statements.append(statement)
        with suppress(FaultError, KeyError):
            self.naive.add(statement)

    def table(self, signature):
        name, number, text = self.fresh("T"), self.fresh("p"), self.fresh("w")
        default = 0 if self.chance(0.7) else self.pick([None, 2])
        entries = {
            key: (None if self.chance(0.1) else self.random.randint(-2, 4), self.pick(WORDS))
            for key in self.keys(signature)
        }
        self.add(("table", name, len(signature), number, text, default, entries))
        self.sets[name] = self.sets[number] = self.texts[text] = signature
        self.params[number] = (signature, default)

    def set(self):
        name, signature = self.fresh("S"), self.pick(["n", "t", "nn", "tn"])
        statement = ("set", name, self.collection(signature, {}, 2))
        return statement, lambda: self.sets.update({name: signature})

    def param(self):
        name, (domain, bound), default = self.fresh("q"), self.domain({}), self.pick([0, 0, 1])
        statement = ("param", name, domain, default, self.number(bound, 2))
        return statement, lambda: self.params.update({name: ("".join(bound.values()), default)})

    def variable(self):
        name, (domain, bound) = self.fresh("x"), self.domain({})
        upper = ("+", ("call", "abs", self.number(bound, 1)), 3) if self.chance(0.4) else None
        statement = ("var", name, domain, self.chance(0.3), upper, self.pick([0, 0, None]))

        def register():
            self.variables[name] = "".join(bound.values())
            self.sets.update({name: self.variables[name]} if bound else {})

        return statement, register

    def preset(self):
        name, signature = self.pick(self.variables.items())
        if not signature:
            return self.set()
        bound = {self.fresh("i"): kind for kind in signature}
        domain = ([([("name", i) for i in bound], ("declared", name))], self.condition(bound, 0))
        statement = ("preset", name, domain, self.random.randint(0, 3))
        return statement, lambda: self.sets.update({f"columns({name})": signature})

    def let(self):
        name, (domain, bound) = self.fresh("L"), self.domain({})
        statement = ("let", name, domain, self.linear(bound, 1))
        return statement, lambda: self.lets.update({name: "".join(bound.values())})

    def objective(self):
        return ("objective", self.chance(0.3), self.linear({}, 2)), lambda: None

    def row(self):
        name, (domain, bound) = self.fresh("R"), self.domain({})
        body, limit = self.linear(bound, 2), ("call", "abs", self.number(bound, 1))
        generous = ("+", limit, 500)  # so that a row with no variables mostly holds
        sides, relation = self.pick(
            [
                ([body, generous], "<="),
                ([generous, body], ">="),
                ([("-", 0, generous), body, generous], "<="),
                ([body, ("-", self.linear(bound, 1), 500)], ">="),
                ([body, limit if self.chance(0.2) else 0], "="),
            ]
        )
        return ("row", name, domain, sides, relation), lambda: None

    def domain(self, outer, depth=1):
        bound, bindings = dict(outer), []
        for _ in range(self.pick([1, 1, 2, 2, 3])):
            signature = self.pick(self.sets.values())
            if len(bound) - len(outer) + len(signature) > 4:
                signature = "n"
            collection = self.collection(signature, bound, depth)
            items = []
            for kind in signature:
                if len(signature) > 1 and self.chance(0.35):
                    items.append(self.selector(kind, bound))
                else:
                    items.append(("name", self.fresh("i")))
                    bound[items[-1][1]] = kind
                    self.over |= {items[-1][1]: collection} if len(signature) == 1 else {}
            bindings.append((items, collection))
        condition = self.condition(bound, 1) if self.chance(0.5) else None
        return (bindings, condition), bound

    def collection(self, signature, bound, depth):
        named = [name for name, known in self.sets.items() if known == signature]
        roll = self.random.random()
        if signature == "n" and roll < 0.4:
            return self.range(bound)
        if named and (roll < 0.75 or depth == 0):
            return ("declared", self.pick(named))
        if roll < 0.83 or depth == 0:
            keys = self.keys(signature)
            return (
                "listed",
                [[("text", m) if isinstance(m, str) else m for m in key] for key in keys],
            )
        if roll < 0.92:
            operands = [self.collection(signature, bound, depth - 1) for _ in range(2)]
            return ("combined", self.pick(["union", "inter", "diff"]), *operands)
        domain, inner = self.domain(bound, depth - 1)
        return ("built", [self.subscript(kind, inner) for kind in signature], domain)

    def range(self, bound):
        first = self.subscript("n", bound) if self.chance(0.5) else self.random.randint(0, 1)
        return ("range", first, self.subscript("n", bound) if self.chance(0.5) else 3)

    def subscript(self, kind, bound):
        names = [name for name, known in bound.items() if known == kind]
        if not names or self.chance(0.1):
            return self.member(kind) if kind == "n" else ("text", self.member(kind))
        name = ("name", self.pick(names[-3:]))
        if kind == "n" and self.chance(0.25):
            return self.pick([("+", name, 1), ("-", name, 1), ("%", ("-", name, 2), 3)])
        return name

    def selector(self, kind, bound):
        return self.subscript(kind, bound)

    def reference(self, name, signature, bound, summable):
        subscripts = []
        for kind in signature:
            if summable and self.chance(0.4):
                subscripts.append(self.range(bound) if kind == "n" and self.chance(0.6) else "*")
            else:
                subscripts.append(self.subscript(kind, bound))
        return ("ref", name, subscripts)

    def condition(self, bound, depth):
        roll = self.random.random()
        if depth and roll < 0.4:
            operator = self.pick(["and", "or"])
            return (operator, self.condition(bound, depth - 1), self.condition(bound, 0))
        if depth and roll < 0.45:
            return ("not", self.condition(bound, 0))
        roll = self.random.random()
        if roll < 0.35:
            name, signature = self.pick(self.sets.items())
            items = [self.subscript(kind, bound) for kind in signature]
            return ("in", items, ("declared", name), self.chance(0.2))
        if roll < 0.5 and self.texts:
            label = self.reference(*self.pick(self.texts.items()), bound, False)
            return ("compare", [label, self.subscript("t", bound)], [self.pick(["==", "==", "!="])])
        count = 3 if self.chance(0.2) else 2
        operands = [
            self.subscript("n", bound) if self.chance(0.7) else self.number(bound, 0)
            for _ in range(count)
        ]
        operators = [self.pick(["==", "==", "!=", "<", "<=", ">", ">="]) for _ in operands[1:]]
        return ("compare", operands, operators)

    def number(self, bound, depth):
        roll = self.random.random()
        if depth == 0 or roll < 0.3:
            if self.chance(0.4):
                return self.subscript("n", bound)
            name, (signature, default) = self.pick(self.params.items())
            return self.reference(name, signature, bound, summable=not default)
        parts = self.number(bound, depth - 1), self.number(bound, depth - 1)
        if roll < 0.6:
            return (self.pick("+-*"), *parts)
        if roll < 0.7:
            halved = ("/", parts[0], 2)
            return ("call", self.pick(["abs", "floor", "ceil", "round"]), halved)
        if roll < 0.75:
            return ("call", self.pick(["min", "max"]), *parts)
        if roll < 0.85:
            return ("if", parts[0], self.condition(bound, 1), parts[1])
        if roll < 0.88:
            return ("size", self.collection(self.pick(["n", "tn"]), bound, 1))
        domain, inner = self.domain(bound, 0)
        function = self.pick(["sum"] * 5 + ["count"] * 4 + ["min", "max"])
        return ("over", function, self.number(inner, depth - 1), domain)

    def linear(self, bound, depth):
        roll = self.random.random()
        if depth == 0 or roll < 0.15:
            if self.lets and self.chance(0.3):
                name, signature = self.pick(self.lets.items())
                ranges = [self.range(bound) if kind == "n" else "*" for kind in signature]
                plain = self.reference(name, signature, bound, True)
                return self.pick([plain, ("ref", name, ranges)])
            return self.reference(*self.pick(self.variables.items()), bound, True)
        if roll < 0.4:
            other = self.linear(bound, depth - 1) if self.chance(0.8) else self.number(bound, 1)
            return (self.pick("+-"), self.linear(bound, depth - 1), other)
        if roll < 0.6:
            factors = [self.number(bound, 1), self.linear(bound, depth - 1)]
            return ("/", ("*", *factors[:: self.pick([1, -1])]), 4)
        if roll < 0.7:
            sides = self.linear(bound, depth - 1), self.linear(bound, depth - 1)
            return ("if", sides[0], self.condition(bound, 1), sides[1])
        domain, inner = self.domain(bound)
        return ("over", "sum", self.linear(inner, depth - 1), domain)


def _listed(nodes):
    return ", ".join(map(_written, nodes))


def _tuple(nodes):
    return f"({_listed(nodes)})" if len(nodes) > 1 else _listed(nodes)


def _domain(domain):
    bindings, condition = domain
    text = ", ".join(f"{_tuple(items)} in {_written(source)}" for items, source in bindings)
    return text if condition is None else f"{text} if {_written(condition)}"


def _written(node):
    match node:
        case int() | "*":
            return str(node)
        case ("text", text):
            return f'"{text}"'
        case ("name" | "declared", name) | ("ref", name, []):
            return name
        case ("ref", name, subscripts):
            return f"{name}[{_listed(subscripts)}]"
        case ("call", function, *arguments):
            return f"{function}({_listed(arguments)})"
        case ("piecewise", argument, points, domain):
            tail = "" if domain is None else f" for {_domain(domain)}"
            return f"piecewise({_written(argument)}, {', '.join(map(_tuple, points))}{tail})"
        case ("size", collection):
            return f"count({_written(collection)})"
        case ("over", function, body, domain):
            return (
                f"{function}({'' if function == 'count' else _written(body)} for {_domain(domain)})"
            )
        case ("if", chosen, condition, otherwise):
            return f"({_written(chosen)} if {_written(condition)} else {_written(otherwise)})"
        case ("not", operand):
            return f"(not {_written(operand)})"
        case ("in", items, collection, negated):
            return f"{_tuple(items)} {'not in' if negated else 'in'} {_written(collection)}"
        case ("compare", [first, *rest], operators):
            links = (f" {op} {_written(side)}" for op, side in zip(operators, rest, strict=True))
            return _written(first) + "".join(links)
        case ("order", function, member, collection, count, is_implied):
            parts = [member, None if is_implied else collection, count]
            return f"{function}({_listed(part for part in parts if part is not None)})"
        case ("range", first, last, step):
            return f"{_written(first)}..{_written(last)} by {step}"
        case ("range" | "stretch", first, last):
            return f"{_written(first)}..{_written(last)}"
        case ("listed", keys):
            return f"{{{', '.join(map(_tuple, keys))}}}"
        case ("built", items, domain):
            return f"{{{_tuple(items)} for {_domain(domain)}}}"
        case ("combined", operator, left, right) | (operator, left, right):
            return f"({_written(left)} {operator} {_written(right)})"
    raise ValueError(node)


def _statement(statement):
    match statement:
        case ("table", name, arity, number, text, default, entries):
            keys = [f"k{position}" for position in range(arity)]
            lines = [
                [*keys, number, text],
                *([*key[:arity], *cells] for key, cells in entries.items()),
            ]
            rows = ("|".join("" if c is None else str(c) for c in line) for line in lines)
            tail = "" if default is None else f" default {default}"
            heading = f"[{', '.join(keys)}]" if arity else ""
            return f"table {name}{heading}{tail}" + "".join(f"\n  |{r}|" for r in rows)
        case ("set", name, collection):
            return f"set {name} = {_written(collection)}"
        case ("param", name, domain, default, value):
            return f"param {name}[{_domain(domain)}] default {default} = {_written(value)}"
        case ("var", name, domain, integer, upper, default, *lower):
            options = ["integer"] * integer + ["default 0"] * (default is not None)
            options += [] if upper is None else [f"<= {_written(upper)}"]
            options += [f">= {_written(bound)}" for bound in lower]
            return f"var {name}[{_domain(domain)}] {' '.join(options)}"
        case ("preset" | "let" as keyword, name, domain, value):
            return f"{keyword} {name}[{_domain(domain)}] = {_written(value)}"
        case ("let", name, domain, value, default):
            return f"let {name}[{_domain(domain)}] default {default} = {_written(value)}"
        case ("objective", maximize, body):
            return f"{'maximize' if maximize else 'minimize'} goal: {_written(body)}"
        case ("row", name, domain, sides, relation, *switch):
            when = "".join(f" when {_written(each)}" for each in switch if each)
            return f"row {name}[{_domain(domain)}]{when}: " + f" {relation} ".join(
                map(_written, sides)
            )
    raise ValueError(statement)


def text_of(statements):
    return "\n".join(map(_statement, statements)) + "\n"
