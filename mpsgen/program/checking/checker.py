"""Resolve names, count subscripts and refuse what is not linear, before any data is touched.

So a slip is reported even where its domain is empty or its branch is never taken.
"""

from collections.abc import Iterable, Mapping
from typing import Literal

from mpsgen.errors import MpsgenError, counted, with_article
from mpsgen.program import expressions as ex
from mpsgen.program import symbols as sym
from mpsgen.program.checking import order
from mpsgen.program.checking.calls import unknown_call
from mpsgen.program.checking.literals import NUMBERS, Expectation, Origin, compared, origins_of
from mpsgen.program.expressions import Node
from mpsgen.program.functions import AGGREGATES, FUNCTIONS
from mpsgen.program.scope import Scope
from mpsgen.program.statements import Word

Bound = Mapping[str, Origin]
"""The names that enclosing domains bind."""


Rules = Literal["constant", "linear", "solved"]
"""Whether variables may not appear, may appear linearly, or are numbers, as in a report."""
CONSTANT: Rules = "constant"
LINEAR: Rules = "linear"
SOLVED: Rules = "solved"


def _inherit(node: Node, children: Iterable[Node | None], without: Iterable[str] = ()) -> None:
    free: frozenset[str] = frozenset()
    node.linear = False
    for child in filter(None, children):
        free |= child.free
        if child.linear:
            node.linear = True
            if child.curved or child.product:
                node.curved, node.product = (
                    node.curved or child.curved,
                    node.product or child.product,
                )
    node.free = free.difference(without)


def _tabulated(node: ex.Reference, target: sym.Symbol) -> sym.Symbol:
    if isinstance(target, sym.OnDemandParameter):
        target = node.target = sym.Tabulated(target)
    return target


def refuse_product(node: Node, role: str) -> None:
    if node.product is not None:
        first, second = node.product
        is_here = second.source is node.source and node.start <= second.start < node.end
        raise (second if is_here else node).error(
            f"a product of variables is not linear: {first.quoted} times {second.quoted}",
            f"only the objective may be quadratic; in {role}, make one of them a parameter",
        )


class Checker:
    def __init__(self, scope: Scope, rules: Rules, expectations: list[Expectation]) -> None:
        self._scope = scope
        self._rules = rules
        self._expectations = expectations

    def _expect(self, node: Node, origin: Origin, reference: ex.Reference | None = None) -> None:
        if isinstance(node, ex.Literal) and isinstance(node.value, str):
            self._expectations.append(Expectation(node, origin, reference))

    def constant(self, node: Node, bound: Bound, role: str) -> None:
        """Check a value that may hold no variables, such as a subscript or a condition."""
        self.value(node, bound)
        if node.linear:
            hint = "variables may only be added up, and multiplied or divided by data"
            raise node.error(f"a variable cannot stand in {role}", node.hint("variables") or hint)

    def value(self, node: Node, bound: Bound) -> None:
        match node:
            case ex.Literal():
                pass
            case ex.Reference():
                self._reference(node, bound)
            case ex.Arithmetic():
                self._arithmetic(node, bound)
            case ex.Unary(operator="+" | "-"):
                self.value(node.operand, bound)
                _inherit(node, [node.operand])
            case ex.Unary():
                self._constants(node, [node.operand], bound, "a condition")
            case ex.Comparison() | ex.Logical():
                self._constants(node, node.operands, bound, "a condition")
                if set(node.operators) <= {"==", "!="}:
                    order.give_role(node.operands[::2], "key")
                    order.give_role(node.operands[1::2], "other key")
                for side, origin in compared(node, bound):
                    self._expect(side, origin)
            case ex.Membership():
                self._constants(node, node.items, bound, "a condition")
                self._membership(node, self.collection(node.collection, bound), bound)
                order.suggest_set(node.collection, order.set_of(node.items[0]))
            case ex.Conditional():
                self.constant(node.condition, bound, "a condition")
                self.value(node.chosen, bound)
                self.value(node.otherwise, bound)
                _inherit(node, [node.condition, node.chosen, node.otherwise])
            case ex.Call():
                self._call(node, bound)
            case ex.Aggregate():
                self._aggregate(node, bound)
            case ex.Piecewise():
                self._piecewise(node, bound)
            case _:
                kind = "a tuple" if isinstance(node, ex.Tuple) else "a set"
                raise node.error(
                    f"{node.quoted} is {kind}, and a single value is needed here",
                    node.hint("tuple or set"),
                )

    def _constants(self, node: Node, children: list[Node], bound: Bound, role: str) -> None:
        for child in children:
            self.constant(child, bound, role)
        _inherit(node, children)

    def _arithmetic(self, node: ex.Arithmetic, bound: Bound) -> None:
        if node.operators == ["^"] and getattr(node.operands[1], "value", None) == 2:
            self.value(base := node.operands[0], bound)
            self._multiply(node, [base, base] if base.linear else [])
            return
        factors: list[Node] = []
        for operator, operand in zip(
            [node.operators[0], *node.operators], node.operands, strict=True
        ):
            if operator in "^%" or (operator == "/" and operand is not node.operands[0]):
                role = {"^": "a power", "%": "a remainder", "/": "a divisor"}[operator]
                self.constant(operand, bound, role)
                if factors and operator == "%":
                    self.constant(factors[0], bound, role)
            else:
                self.value(operand, bound)
            if operand.linear and operator not in "+-":
                factors.append(operand)
        self._multiply(node, factors)

    def _multiply(self, node: ex.Arithmetic, factors: list[Node]) -> None:
        """`factors` are those operands of a product that hold variables."""
        _inherit(node, node.operands)
        if len(factors) > 2 or (len(factors) == 2 and node.product):
            message = f"{node.quoted} multiplies more than two variables"
            raise node.error(message, "the objective may be quadratic, and no more")
        if len(factors) == 2:
            node.product = factors[0], factors[1]

    def _function(self, name: str, arguments: list[Node], bound: Bound) -> None:
        """Check the arguments of a function that may take variables."""
        for argument in arguments:
            self.value(argument, bound)
            refuse_product(argument, f"{name}()")

    def _piecewise(self, node: ex.Piecewise, bound: Bound) -> None:
        self._function("piecewise", [node.argument], bound)
        inner = bound if node.domain is None else self.domain(node.domain, bound)
        for point in node.points:
            self._constants(
                point, point.items, inner if point is node.points[-1] else bound, "a point"
            )
        names = () if node.domain is None else node.domain.names
        _inherit(node, [node.argument, *node.points, node.domain], without=names)
        node.curved = node.linear

    def _resolve(self, node: ex.Reference, bound: Bound) -> sym.Symbol:
        if node.name in bound and node.name not in self._scope.declared:
            try:
                node.target = self._scope.find(Word(node.name).at(node))
            except MpsgenError:
                raise node.error(
                    f"{node.name} is one member here, so it is no set and takes no subscripts",
                    "name a set or a parameter",
                ) from None
        else:
            node.target = self._scope.find(Word(node.name).at(node), bound, len(node.subscripts))
        return node.target

    def _reference(self, node: ex.Reference, bound: Bound) -> None:
        if not node.subscripts and node.name in bound:
            node.free, node.over = frozenset([node.name]), bound[node.name].over
            self._scope.note_use(node, bound[node.name].symbol)
            return
        target = self._resolve(node, bound)
        if node.is_summed:
            target = _tabulated(node, target)
        is_linear = isinstance(target, sym.Variable) or (
            isinstance(target, sym.Let) and target.body.linear
        )
        if (is_linear and self._rules == CONSTANT) or (
            isinstance(target, sym.Objective) and self._rules != SOLVED
        ):
            raise node.error(
                f"the {target.kind} {node.name} has no value until the model is solved",
                node.hint("variable in data")
                if is_linear
                else self._scope.hiding(node, target) or "use it in a report",
            )
        if isinstance(target, sym.Row | sym.Set | sym.OnDemandSet):
            hint = node.hint(f"{target.kind} as a value", name=node.name)
            hint = self._scope.hiding(node, target) or hint
            raise node.error(f"{node.name} is {with_article(target.kind)}, not a value", hint)
        self._subscripts(node, target, bound)
        if isinstance(target, sym.Variable) and self._rules != SOLVED:
            self._scope.first_uses.setdefault(target, node)
        node.linear = is_linear and self._rules == LINEAR
        if node.linear and isinstance(target, sym.Let):
            node.curved, node.product = target.body.curved, target.body.product

    def _subscripts(self, node: ex.Reference, target: sym.Symbol, bound: Bound) -> None:
        self.count_subscripts(Word(node.name).at(node), len(node.subscripts), target)
        order.give_role(node.subscripts, "key")
        for position, subscript in enumerate(node.subscripts):
            if isinstance(subscript, ex.Range):
                self.collection(subscript, bound)
            elif not isinstance(subscript, ex.Star):
                self.constant(subscript, bound, "a subscript")
                # With no default and no sum, a miss is an error, which needs no warning first.
                if target.default is not None or node.is_summed:
                    self._expect(subscript, origins_of(target, "keys")[position], node)
        if target.default not in (None, 0) and node.is_summed:
            raise node.error(
                f"a range or * over {node.name} is unclear, because its default is not 0",
                node.hint("sum with a default", name=node.name),
            )
        _inherit(node, node.subscripts)

    def count_subscripts(self, use: Word, given: int, target: sym.Symbol) -> None:
        if given != target.arity:
            form = f"[{', '.join(target.subscripts)}]" if target.subscripts else ""
            hint = f"write {use.text}{form}, as declared on {use.line_of(target.place)}"
            too_few = use.hint("too few subscripts") if given < target.arity else None
            raise use.error(
                f"{use.text} takes {counted(target.arity, 'subscript')}, not {given}",
                self._scope.hiding(use, target) or "; ".join(filter(None, [hint, too_few])),
            )

    def _call(self, node: ex.Call, bound: Bound) -> None:
        function, arguments = node.function, node.arguments
        known = FUNCTIONS.get(function)
        if known is None or not known.least <= len(arguments) <= known.most:
            raise unknown_call(self._scope, node, function)
        if known.kind == "result":
            self._marginal(node, bound)
        elif known.kind == "order":
            order.check_call(self, node, bound)
            _inherit(node, arguments)
        elif function == "count" or (function in ("min", "max") and len(arguments) == 1):
            if getattr(arguments[0], "is_summed", False):  # max(x[*])
                raise unknown_call(self._scope, node, function)
            if len(self.collection(arguments[0], bound)) > 1 and function != "count":
                hint = node.hint("aggregate", name=function)
                raise node.error(f"{function} needs a set of numbers", hint)
            _inherit(node, arguments)
        elif function in ("abs", "min", "max"):
            self._function(function, arguments, bound)
            _inherit(node, arguments)
        else:
            self._constants(node, arguments, bound, f"{function}()")

    def _marginal(self, node: ex.Call, bound: Bound) -> None:
        (argument,) = node.arguments
        wanted = sym.Variable if node.function == "reduced" else sym.Row
        if self._rules != SOLVED:
            message = f"{node.function}() has no value until the model is solved"
            raise node.error(message, "use it in a report")
        if isinstance(argument, ex.Reference):
            self._resolve(argument, bound)
            if wanted is sym.Row:
                argument.target = self._scope.find_row(Word(argument.name).at(argument), bound)
        if not isinstance(argument, ex.Reference) or not isinstance(
            target := argument.target, wanted
        ):
            hint = node.hint("marginal", name=node.function, kind=wanted.kind)
            raise argument.error(f"{node.function}() needs {with_article(wanted.kind)}", hint)
        self._subscripts(argument, target, bound)
        _inherit(node, [argument])

    def _aggregate(self, node: ex.Aggregate, bound: Bound) -> None:
        if node.function not in AGGREGATES or (node.body is None) != (node.function == "count"):
            raise unknown_call(self._scope, node, node.function)
        inner = self.domain(node.domain, bound)
        if node.function == "sum" and node.body is not None:
            self.value(node.body, inner)
        elif node.function in ("min", "max") and node.body is not None:
            self._function(node.function, [node.body], inner)
        elif node.body is not None:
            self.constant(node.body, inner, f"{node.function}()")
        _inherit(node, [node.body, node.domain], without=node.domain.names)

    def domain(self, domain: ex.Domain, outer: Bound) -> Bound:
        """Check a domain, and return the names bound inside it."""
        bound = dict(outer)
        for binding in domain.bindings:
            origins = self.collection(binding.collection, bound)
            origins = origins or [Origin()] * len(binding.items)
            for item, origin in zip(binding.items, origins, strict=False):
                if (name := ex.bare_name(item)) is not None:
                    self._refuse_rebinding(name, binding, item, bound)
                    over = binding.collection if len(binding.items) == 1 else None
                    if name not in bound:
                        bound[name] = origin._replace(over=over, symbol=sym.Index(name, item))
            self._constants(binding, binding.items, bound, "a domain")
            self._membership(binding, origins, {})
        if domain.condition is not None:
            self.constant(domain.condition, bound, "a condition")
        domain.names = tuple(name for name in bound if name not in outer)
        _inherit(domain, [*domain.bindings, domain.condition], without=domain.names)
        return bound

    def _refuse_rebinding(
        self, name: str, binding: ex.Membership, item: Node, bound: Bound
    ) -> None:
        if declared := self._scope.declared.get(name):
            raise item.error(
                f"{name} is the {declared.kind} declared on {item.line_of(declared.place)}, "
                "so a domain cannot bind it",
                item.hint("declared name bound", name=name),
            )
        if name in bound and len(binding.items) == 1:
            hint = item.hint("bound twice", name=name, set=binding.collection.quoted)
            raise item.error(f"{name} is already bound", hint)

    def _membership(self, node: ex.Membership, origins: list[Origin], bound: Bound) -> None:
        if origins and len(origins) != len(node.items):
            raise node.error(
                f"each member of {node.collection.quoted} has "
                f"{counted(len(origins), 'part')}, not {len(node.items)}",
                node.hint("tuple size", names=counted(len(origins), "name")),
            )
        order.give_role(node.items, "key")
        for item, origin in zip(node.items, origins, strict=False):
            self._expect(item, origin)
        for side, origin in compared(node, bound):
            self._expect(side, origin)
        _inherit(node, [*node.items, node.collection])

    def is_set(self, node: Node, bound: Bound) -> bool:
        if isinstance(node, ex.Reference) and not node.subscripts and node.name not in bound:
            target = self._resolve(node, bound)
            return bool(target.arity) or isinstance(target, sym.Set)
        if isinstance(node, ex.Reference):
            return isinstance(self._scope.declared.get(node.name), sym.OnDemandSet)
        is_columns = isinstance(node, ex.Call) and node.function == "columns"
        return is_columns or isinstance(
            node, ex.Range | ex.SetBuilder | ex.SetLiteral | ex.Combination
        )

    def collection(self, node: Node, bound: Bound) -> list[Origin]:
        """Check a set. Returns an origin for each part of its members; `{}` has none."""
        match node:
            case ex.Reference() if isinstance(
                indexed := self._scope.declared.get(node.name), sym.OnDemandSet
            ):
                return self._indexed_set(node, indexed, bound)
            case ex.Reference(subscripts=[]):
                target = self._resolve(node, bound)
                if target.arity or isinstance(target, sym.Set):
                    return origins_of(_tabulated(node, target), "members")
            case ex.Call(function="columns", arguments=[ex.Reference(subscripts=[]) as argument]):
                target = self._resolve(argument, bound)
                if isinstance(target, sym.Variable) and target.arity:
                    if self._rules != SOLVED:
                        self._scope.first_uses.setdefault(target, node)
                    return origins_of(target, "keys")
                hint = "name a variable that has subscripts"
                raise argument.error(f"columns() cannot take {argument.name}", hint)
            case ex.Range():
                ends = [node.first, node.last, *filter(None, [node.step])]
                self._constants(node, ends, bound, "a range")
                order.check_range(node)
                return [Origin() if node.over else NUMBERS]
            case ex.SetBuilder():
                inner = self.domain(node.domain, bound)
                node.items = node.items or [ex.bound_name(n, node) for n in node.domain.names]
                if node.items:
                    self._constants(node, node.items, inner, "a set")
                    _inherit(node, [*node.items, node.domain], without=node.domain.names)
                    return [inner.get(ex.bare_name(item) or "", Origin()) for item in node.items]
            case ex.SetLiteral():
                parts = [self._literal_member(member, bound) for member in node.members]
                return self._alike(node, node.members, parts)
            case ex.Combination():
                parts = [self.collection(operand, bound) for operand in node.operands]
                return self._alike(node, node.operands, parts)
        raise node.error(f"{node.quoted} is not a set", node.hint("not a set"))

    def _indexed_set(
        self, node: ex.Reference, target: sym.OnDemandSet, bound: Bound
    ) -> list[Origin]:
        self._resolve(node, bound)
        if node.is_summed:
            hint = node.hint("all of an indexed set", name=node.name)
            raise node.error(f"a range or * cannot choose among the sets of {node.name}", hint)
        self._subscripts(node, target, bound)
        return [Origin(label) for label in target.member_labels]

    def _literal_member(self, member: Node, bound: Bound) -> list[Origin]:
        if isinstance(member, ex.Range):
            return self.collection(member, bound)
        items = ex.items_of(member)
        for item in items:
            self.constant(item, bound, "a set")
        _inherit(member, items)
        return [Origin.of_item(item) for item in items]

    def _alike(self, node: Node, children: list[Node], parts: list[list[Origin]]) -> list[Origin]:
        known = [
            (child, origins) for child, origins in zip(children, parts, strict=True) if origins
        ]
        for child, origins in known:
            if len(origins) != len(known[0][1]):
                raise child.error(
                    f"these members have {counted(len(origins), 'part')}, "
                    f"but those before have {len(known[0][1])}",
                    "all members of a set have the same number of parts",
                )
        _inherit(node, children)
        return [
            Origin.joined(same) for same in zip(*(origins for _, origins in known), strict=True)
        ]
