"""The deck language by nested loops and dicts. It shares no code with the real evaluator."""

import math
import operator
from fractions import Fraction
from itertools import pairwise

CONSTANT = None  # the key of a linear expression's constant; a variable's is (name, key)
COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
FUNCTIONS = {
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "min": min,
    "max": max,
}


class FaultError(Exception):
    """The deck is wrong. Inside a domain, a join may never meet the fault."""

    in_domain = False


class BrokenError(Exception):
    """A plan breaks a row, or puts the argument of a `piecewise` beyond its points."""


def on_curve(x, points):
    points = sorted(points)
    for (x0, y0), (x1, y1) in pairwise([points[0], *points]):
        if x0 <= x <= x1:
            return y1 if x == x1 else y0 + (x - x0) * Fraction(y1 - y0) / (x1 - x0)
    raise BrokenError


def as_linear(value):
    return value if isinstance(value, dict) else {CONSTANT: value}


def added(left, right, sign=1):
    if not isinstance(left, dict) and not isinstance(right, dict):
        return left + sign * right
    total = dict(as_linear(left))
    for key, value in as_linear(right).items():
        total[key] = total.get(key, 0) + sign * value
    return total


def multiplied(left, right):
    if isinstance(right, dict):
        left, right = right, left
    return {k: v * right for k, v in left.items()} if isinstance(left, dict) else left * right


class NaiveModel:
    def __init__(self, statements):
        self.entries, self.defaults, self.lets, self.presets = {}, {}, {}, {}
        self.variables = set()
        self.columns, self.rows = {}, {}
        for statement in statements:
            self.add(statement)

    def add(self, statement):
        getattr(self, f"_{statement[0]}")(*statement[1:])

    def _table(self, name, arity, number, text, default, entries):
        self.entries[name] = dict.fromkeys(entries, True)
        for position, column in enumerate([number, text]):
            self.entries[column] = {key: cells[position] for key, cells in entries.items()}
            self.defaults[column] = default

    def _set(self, name, collection):
        self.entries[name] = dict.fromkeys(self.members(collection, {}), True)

    def _param(self, name, domain, default, value):
        self.entries[name] = {key: self.value(value, names) for key, names in self.keyed(domain)}
        self.defaults[name] = default

    def _var(self, name, domain, integer, upper, default):
        self.entries[name], self.defaults[name] = {}, default
        self.variables.add(name)
        for key, names in self.keyed(domain):
            limit = math.inf if upper is None else self.value(upper, names)
            self.entries[name][key] = {(name, key): 1}
            self.columns[name, key] = (math.floor(limit) if integer and upper else limit, integer)

    def _preset(self, name, domain, value):
        for key, _ in self.keyed(domain):
            self.entries[name][key] = value
            del self.columns[name, key]

    def _let(self, name, domain, body):
        self.entries[name], self.lets[name] = dict(self.keyed(domain)), body

    def _objective(self, maximize, body):
        self.maximize = maximize
        self.constant, self.costs = self.split(self.value(body, {}))

    def _row(self, name, domain, sides, relation):
        for key, names in self.keyed(domain):
            values = [self.value(side, names) for side in sides]
            if len(sides) == 3:
                lower, body, upper = values
            else:
                sense = relation
                if self.has_variables(sides[1]) and not self.has_variables(sides[0]):
                    values, sense = values[::-1], {"<=": ">=", ">=": "<=", "=": "="}[relation]
                body = added(*values, sign=-1)
                lower, upper = -math.inf if sense == "<=" else 0, math.inf if sense == ">=" else 0
            constant, terms = self.split(body)
            if terms:
                self.rows[name, key] = (lower - constant, terms, upper - constant)
            elif not lower <= constant <= upper:
                raise FaultError(f"{name}{key} is empty and does not hold")

    @staticmethod
    def split(value):
        terms = dict(as_linear(value))
        return terms.pop(CONSTANT, 0), {key: c for key, c in terms.items() if c != 0}

    def has_variables(self, node):
        match node:
            case ("ref", name, _):
                return name in self.variables or name in self.lets
            case tuple():
                return any(map(self.has_variables, node))
        return False

    def keyed(self, domain):
        return [(tuple(names.values()), names) for names in self.expand(domain, {})]

    def expand(self, domain, outer):
        bindings, condition = domain
        try:
            found = [outer]
            for items, collection in bindings:
                attempts = (
                    self.bind(items, member, names)
                    for names in found
                    for member in self.members(collection, names)
                )
                found = [names for names in attempts if names is not None]
            return [names for names in found if condition is None or self.value(condition, names)]
        except FaultError as fault:
            fault.in_domain = True
            raise

    def bind(self, items, member, outer):
        names = dict(outer)
        for item, part in zip(items, member, strict=True):
            if isinstance(item, tuple) and item[0] == "name" and item[1] not in names:
                names[item[1]] = part
            elif self.value(item, names) != part:
                return None
        return names

    def members(self, node, names):
        match node:
            case ("declared", name) if name.startswith("columns("):
                return [key for variable, key in self.columns if variable == name[8:-1]]
            case ("declared", name):
                return [key for key, value in self.entries[name].items() if value is not None]
            case ("range", first, last):
                return [(n,) for n in range(self.value(first, names), self.value(last, names) + 1)]
            case ("listed", keys):
                members = [self.key(items, names) for items in keys]
            case ("built", items, domain):
                members = [self.key(items, inner) for inner in self.expand(domain, names)]
            case ("combined", operation, left, right):
                ours, theirs = self.members(left, names), self.members(right, names)
                kept = [m for m in ours if (m in theirs) == (operation == "inter")]
                members = ours + theirs if operation == "union" else kept
        return list(dict.fromkeys(members))

    def key(self, items, names):
        return tuple(self.value(item, names) for item in items)

    def entry(self, name, key):
        found = self.entries[name].get(key)
        if found is None:
            if self.defaults.get(name) is None:
                raise FaultError(f"{name}{key} is missing")
            return self.defaults[name]
        return self.value(self.lets[name], found) if name in self.lets else found

    def reference(self, name, subscripts, names):
        summed = [s == "*" or (isinstance(s, tuple) and s[0] == "range") for s in subscripts]
        if not any(summed):
            return self.entry(name, self.key(subscripts, names))
        allowed = [
            s if s == "*" else self.members(s, names) if is_summed else [self.key([s], names)]
            for s, is_summed in zip(subscripts, summed, strict=True)
        ]
        total = 0
        for key in self.entries[name]:
            if all(a == "*" or (part,) in a for part, a in zip(key, allowed, strict=True)):
                total = added(total, self.entry(name, key))
        return total

    def is_linear(self, node, inside=()):
        if isinstance(node, tuple | list):
            if node and node[0] == "columns":
                return False
            if node and node[0] == "ref":
                body = None if node[1] in inside else self.lets.get(node[1])
                return node[1] in self.variables or self.is_linear(body, (*inside, node[1]))
            return any(self.is_linear(part, inside) for part in node)
        return False

    def aggregate(self, function, body, found):
        if function == "count":
            return len(found)
        values = [self.value(body, names) for names in found]
        if function != "sum":
            if not values:
                raise FaultError(f"{function} of nothing")
            return FUNCTIONS[function](values)
        total = 0
        for value in values:
            total = added(total, value)
        return total

    def value(self, node, names):
        def of(part):
            return self.value(part, names)

        match node:
            case int():
                return node
            case ("text", text):
                return text
            case ("name", name):
                return names[name]
            case ("ref", name, subscripts):
                return self.reference(name, subscripts, names)
            case ("call", function, *arguments):
                return FUNCTIONS[function](*map(of, arguments))
            case ("piecewise", argument, points, domain):
                inner = [names] if domain is None else self.expand(domain, names)
                listed = [self.key(point, names) for point in points[:-1]]
                return on_curve(of(argument), listed + [self.key(points[-1], n) for n in inner])
            case ("^", base, exponent):
                return of(base) ** of(exponent)
            case ("size", collection):
                return len(self.members(collection, names))
            case ("over", function, body, domain):
                return self.aggregate(function, body, self.expand(domain, names))
            case ("if", chosen, condition, otherwise):
                return of(chosen) if of(condition) else of(otherwise)
            case ("not", operand):
                return not of(operand)
            case ("and", left, right):
                return of(left) and of(right)
            case ("or", left, right):
                return of(left) or of(right)
            case ("in", items, collection, negated):
                return (self.key(items, names) in self.members(collection, names)) != negated
            case ("compare", sides, signs):
                return all(
                    COMPARISONS[sign](of(sides[n]), of(sides[n + 1]))
                    for n, sign in enumerate(signs)
                )
            case ("+" | "-" as sign, left, right):
                return added(of(left), of(right), 1 if sign == "+" else -1)
            case ("*", left, right):
                for factor, other in [(left, right), (right, left)]:
                    if self.is_linear(other) and not self.is_linear(factor) and of(factor) == 0:
                        return 0  # what a factor of 0 multiplies is not looked up
                return multiplied(of(left), of(right))
            case ("/", left, right):
                return multiplied(of(left), 1 / of(right))
            case ("%", left, right):
                return of(left) % of(right)
        raise ValueError(node)


class NaivePlan(NaiveModel):
    """The deck with a number for each column, so that functions of variables need no rewriting."""

    def __init__(self, statements, plan):
        self.plan = plan
        super().__init__(statements)

    def _var(self, name, domain, *_):
        keys = [key for key, _ in self.keyed(domain)]
        self.entries[name] = {key: self.plan.get((name, key)) for key in keys}
        self.columns |= {(name, key): None for key in keys}

    def _objective(self, maximize, body):
        self.objective = self.value(body, {})

    def _row(self, name, domain, sides, relation, switch=None):
        holds = COMPARISONS["==" if relation == "=" else relation]
        for _, names in self.keyed(domain):
            if switch is None or self.value(switch, names):
                values = [self.value(side, names) for side in sides]
                if not all(holds(*pair) for pair in pairwise(values)):
                    raise BrokenError
