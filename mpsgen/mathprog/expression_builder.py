"""From the parser's branches to checked nodes of the syntax tree.

What a MathProg expression means depends on the types of its names: `{A, B}` may be a product or a
pair, and `(i, j) in S` binds only the names that are new. So names are resolved, and types checked,
in the same pass that builds the nodes. There is one method for each rule of the grammar.
"""

import math

from lark import Tree

from mpsgen.errors import counted, did_you_mean, warn
from mpsgen.mathprog import functions, quantifiers, suffixes, typed
from mpsgen.mathprog.declarations import Constraint
from mpsgen.mathprog.domain_builder import DomainBuilder
from mpsgen.mathprog.parser import Part, extent
from mpsgen.mathprog.progressions import Progression
from mpsgen.mathprog.typed import Kind, Typed, made
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node
from mpsgen.program.source import Span
from mpsgen.program.statements import Word
from mpsgen.program.symbols import OnDemandParameter, OnDemandSet, OnDemandVariable, Symbol

RELATIONS = {"=": "==", "<>": "!="}
"""The syntax tree's spelling, where it is not MathProg's."""


class ExpressionBuilder(DomainBuilder):
    # Operands.

    def _number(self, parts: Part, at: Span) -> Typed:
        if math.isinf(value := float(parts[0])):
            raise at.error("the number is too large", "write Infinity for no limit")
        return Typed(typed.literal(value, at), Kind.NUMBER)

    def _string(self, parts: Part, at: Span) -> Typed:
        quote = parts[0][0]
        return Typed(typed.literal(parts[0][1:-1].replace(2 * quote, quote), at), Kind.SYMBOL)

    def find(self, token: Part) -> Symbol:
        if (target := self.names.declared.get(token)) is None:
            if token in self.ended:
                hint = "a sum takes in only the product after it; put a longer body in brackets"
                raise self.word(token).error(f"the dummy index {token} has ended here", hint)
            raise self.names.unknown(self.word(token), (d.rstrip("'") for d in self.dummies))
        self.names.note_use(self.span(token), target)
        self.reach = max(self.reach, self.names.depths.get(token, 0))
        return target

    def _reference(self, parts: Part, at: Span) -> Typed:
        name = str(parts[0])
        if name not in self.names.declared:
            if name == "Infinity" and len(parts) == 1:
                return Typed(typed.literal(suffixes.LARGEST, at), Kind.NUMBER)
            if dummy := self._dummy(name):
                if len(parts) == 1:
                    self.names.note_use(at, self.indices.get(dummy))
                    return Typed(ex.bound_name(dummy, at), Kind.SYMBOL)
                message = f"{name} is a dummy index, so it takes no subscripts or suffix"
                raise at.error(message, "name a parameter or a variable")
        target = self.find(parts[0])
        suffix = self.word(parts[-1]) if len(parts) > 2 and parts[-2] == "." else None
        subscripts = [self.symbol(part) for part in parts if isinstance(part, Tree)]
        if len(subscripts) != len(target.subscripts):
            form = f"[{','.join(target.subscripts)}]" if target.subscripts else ""
            raise at.error(
                f"{name} takes {counted(len(target.subscripts), 'subscript')}, "
                f"not {len(subscripts)}",
                f"write {name}{form}, as declared on line {target.place.line}",
            )
        if (
            suffix
            or isinstance(target, Constraint)
            or (isinstance(target, OnDemandVariable) and self.names.solved)
        ):
            target = suffixes.parameter(self.names, target, suffix or Word("val").at(at))
        return self.entry(target, subscripts, at)

    def entry(self, target: Symbol, subscripts: list[Node], at: Span) -> Typed:
        name = target.name
        node = made(ex.Reference(name, subscripts, target), at, subscripts)
        if isinstance(target, OnDemandSet):
            return Typed(node, Kind.SET, self.names.set_labels[name])
        if isinstance(target, OnDemandParameter):
            return Typed(node, Kind.SYMBOL if target.symbolic else Kind.NUMBER)
        node.linear = True
        return Typed(node, Kind.LINEAR)

    def _call(self, parts: Part, at: Span) -> Typed:
        name, given = str(parts[0]), parts[2:-1:2]
        if name == "card" and len(given) == 1:
            collection = self.collection(given[0])
            if collection.factors:
                return Typed(typed.count(self._over(collection, at)[1], at), Kind.NUMBER)
            counted_set = [collection.node]
            return Typed(made(ex.Call("count", counted_set), at, counted_set), Kind.NUMBER)
        if (function := functions.FUNCTIONS.get(name)) is None:
            hint = did_you_mean(
                name, ["card", *functions.FUNCTIONS], f"use card, {', '.join(functions.FUNCTIONS)}"
            )
            if name in self.names.declared:
                hint = f"subscripts take square brackets: {name}[...]"
            elif name in ("card", "sum", "prod"):
                hint = "write card(SET)" if name == "card" else f"write {name}{{i in SET}} EXPR"
            raise at.error(f"there is no function {name}() to call like this", hint)
        if (kinds := function.kinds_for(len(given))) is None:
            message = f"{name}() cannot take {counted(len(given), 'argument')}"
            raise at.error(message, f"write {function.usage(name)}")
        arguments = [
            self.symbol(part) if kind == "s" else self.number(part)
            for kind, part in zip(kinds, given, strict=True)
        ]
        node = functions.call(name, arguments, at)
        if function.is_random:
            node = functions.draw(name, arguments, at, self.dummies)
        return Typed(node, Kind.SYMBOL if function.gives_text else Kind.NUMBER)

    def _bracketed(self, parts: Part, at: Span) -> Typed:
        if len(parts) == 3:
            return self.build(parts[1])
        items = [self.symbol(part) for part in parts[1::2]]
        return Typed(made(ex.Tuple(items), at, items), Kind.TUPLE)

    def _iterated(self, parts: Part, at: Span) -> Typed:
        function = str(parts[0])
        with self.scope():
            over, found = self.domain(parts[1]), self.build(parts[2])
        body = self.as_linear(found) if function == "sum" else self.as_number(found)
        node = made(ex.Aggregate(function, body, over), at, [body, over], over.names)
        return Typed(node, Kind.LINEAR if node.linear else Kind.NUMBER)

    def _quantified(self, parts: Part, at: Span) -> Typed:
        with self.scope():
            over, condition = self.domain(parts[1]), self.condition(parts[2])
        if parts[0] == "exists":
            return Typed(quantifiers.exists(over, condition, at), Kind.LOGICAL)
        exception = quantifiers.exists(over, typed.negation(condition, condition), at)
        return Typed(typed.negation(exception, at), Kind.LOGICAL)

    def _setof(self, parts: Part, at: Span) -> Typed:
        with self.scope():
            over, items = self.domain(parts[1]), self.as_items(self.build(parts[2]))
            labels = tuple(self.dummies.get(ex.bare_name(item) or "", "") for item in items)
        return Typed(typed.set_of(items, over, at), Kind.SET, labels)

    def _conditional(self, parts: Part, at: Span) -> Typed:
        condition, chosen = self.condition(parts[1]), self.build(parts[3])
        if len(parts) == 4 and chosen.kind is Kind.SET:
            raise at.error("a conditional set needs an `else`", "add one, such as: else {}")
        zero = Typed(typed.literal(0.0, at), Kind.NUMBER)
        other = self.build(parts[5]) if len(parts) > 4 else zero
        kinds = {chosen.kind, other.kind}
        kind = next((k for k in (Kind.SET, Kind.LINEAR, Kind.SYMBOL) if k in kinds), Kind.NUMBER)
        if kind is Kind.SET:
            typed.require_dimension(self.as_collection(other), self.as_collection(chosen).dimension)
            sides = [chosen.node, other.node]
        else:
            convert = self.as_linear if kind is Kind.LINEAR else self.as_symbol
            sides = [convert(chosen), convert(other)]
        node = made(ex.Conditional(sides[0], condition, sides[1]), at, [condition, *sides])
        return Typed(node, kind, chosen.labels)

    # Operators on numbers and symbols.

    def _power(self, parts: Part, at: Span) -> Typed:
        base, exponent = self.number(parts[0]), self.number(parts[2])
        return Typed(typed.arithmetic(base, "^", exponent, at), Kind.NUMBER)

    def _signed(self, parts: Part, at: Span) -> Typed:
        operand = self.as_linear(self.build(parts[1]))
        if isinstance(operand, ex.Literal) and isinstance(operand.value, float):
            value = -operand.value if parts[0] == "-" else operand.value
            return Typed(typed.literal(value, at), Kind.NUMBER)
        node = made(ex.Unary(str(parts[0]), operand), at, [operand])
        return Typed(node, Kind.LINEAR if node.linear else Kind.NUMBER)

    def _sum(self, parts: Part, at: Span) -> Typed:
        operands = [self.as_linear(self.build(parts[0]))]
        operators: list[str] = []

        def so_far() -> Typed:
            node = operands[0]
            if operators:
                span = Span().within(self.source, at.start, extent(last)[1])
                node = made(ex.Arithmetic(operands, operators), span, operands)
            return Typed(node, Kind.LINEAR if node.linear else Kind.NUMBER)

        last, linear = parts[0], operands[0] if operands[0].linear else None
        for operator, part in zip(parts[1::2], parts[2::2], strict=True):
            if operator in ("less", "div", "mod"):
                arguments = [self.as_number(so_far()), self.number(part)]
                span = Span().within(self.source, at.start, extent(part)[1])
                operands, operators = [functions.call(str(operator), arguments, span)], []
            else:
                operand = self.number(part) if operator == "/" else self.as_linear(self.build(part))
                if operator == "*" and operand.linear and linear:
                    raise operand.error(
                        f"a product of variables is not linear: {linear.quoted} times "
                        f"{operand.quoted}",
                        "make one of them a parameter, or give the product its own variable",
                    )
                linear = operand if operand.linear else linear
                operands.append(operand)
                operators.append(str(operator))
            last = part
        return so_far()

    _product = _sum

    def _symbolic(self, parts: Part, at: Span) -> Typed:
        return Typed(functions.call("&", list(map(self.symbol, parts[::2])), at), Kind.SYMBOL)

    # Operators on sets.

    def _range(self, parts: Part, at: Span) -> Typed:
        """The compiler's range is of whole numbers, so any other is counted out by one."""
        first, last, *step = map(self.number, parts[::2])

        def up_to(start: Node, end: Node) -> Typed:
            end = end if _is_whole(end) else functions.call("floor", [end], end)
            return Typed(made(ex.Range(start, end), at, [start, end]), Kind.SET, ("",))

        if _is_whole(first) and not step:
            return up_to(first, last)
        steps = typed.arithmetic(last, "-", first, at)
        steps = typed.arithmetic(steps, "/", step[0], at) if step else steps
        (offset,), over = self._over(up_to(typed.literal(0.0, at), steps), at)
        offset = typed.arithmetic(offset, "*", step[0], at) if step else offset
        members = typed.set_of([typed.arithmetic(first, "+", offset, at)], over, at)
        members.place_of = Progression(first, steps, step[0] if step else None).place
        return Typed(members, Kind.SET, ("",))

    def _cross(self, parts: Part, at: Span) -> Typed:
        operands = map(self.collection, parts[::2])
        factors = tuple(factor for operand in operands for factor in operand.factors or [operand])
        labels = tuple(label for factor in factors for label in factor.labels)
        product = Typed(Node().at(at), Kind.SET, labels, factors)
        return product._replace(node=typed.set_of(*self._over(product, at), at))

    def _collection(self, parts: Part, at: Span) -> Typed:
        first = self.collection(parts[0])
        node, earlier = first.node, None
        for operator, part in zip(parts[1::2], parts[2::2], strict=True):
            operand = self.collection(part)
            typed.require_dimension(operand, first.dimension)
            if isinstance(node, ex.Combination) and earlier == operator != "symdiff":
                node.operands.append(operand.node)  # flat, so that a long union is not deep
                node.operators.append(str(operator))
            else:
                node = ex.Combination([node, operand.node], [str(operator)])
            node, earlier = made(node, at, [node.operands[0], operand.node]), operator
        return Typed(node, Kind.SET, first.labels)

    _intersection = _collection

    # Conditions.

    def _comparison(self, parts: Part, at: Span) -> Typed:
        sides = [self.symbol(parts[0]), self.symbol(parts[2])]
        operator = RELATIONS.get(parts[1], str(parts[1]))
        return Typed(made(ex.Comparison(sides, [operator]), at, sides), Kind.LOGICAL)

    def _membership(self, parts: Part, at: Span) -> Typed:
        items = self.as_items(self.build(parts[0]))
        node = typed.all_of(typed.memberships(items, self.collection(parts[-1]), at), at)
        return Typed(typed.negation(node, at) if len(parts) == 4 else node, Kind.LOGICAL)

    def _inclusion(self, parts: Part, at: Span) -> Typed:
        subset, superset = self.collection(parts[0]), self.collection(parts[-1])
        items, over = self._over(subset, at)
        inside = typed.all_of(typed.memberships(items, superset, at), at)
        if len(parts) == 3:
            inside = typed.negation(inside, at)
        else:
            message = "as in glpsol, `not within` holds only if the sets have no member in common"
            warn(message, at.place, "write card(A inter B) = 0 for that, or else not (A within B)")
        return Typed(typed.negation(quantifiers.exists(over, inside, at), at), Kind.LOGICAL)

    def _inversion(self, parts: Part, at: Span) -> Typed:
        return Typed(typed.negation(self.condition(parts[1]), at), Kind.LOGICAL)

    def _conjunction(self, parts: Part, at: Span) -> Typed:
        return Typed(typed.all_of(list(map(self.condition, parts[::2])), at), Kind.LOGICAL)

    def _logical(self, parts: Part, at: Span) -> Typed:
        operands = list(map(self.condition, parts[::2]))
        node = made(ex.Logical(operands, ["or"] * (len(operands) - 1)), at, operands)
        return Typed(node, Kind.LOGICAL)


def _is_whole(node: Node) -> bool:
    return isinstance(node, ex.Literal) and isinstance(node.value, float) and node.value % 1 == 0
