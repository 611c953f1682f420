"""Check each statement, and declare its name. What the name holds is filled in later."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from mpsgen.errors import did_you_mean, with_article
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program import symbols as sym
from mpsgen.program.checking import order
from mpsgen.program.checking.checker import (
    CONSTANT,
    LINEAR,
    SOLVED,
    Bound,
    Checker,
    refuse_product,
)
from mpsgen.program.checking.literals import Expectation, Origin
from mpsgen.program.scope import Scope

D = TypeVar("D", bound=sym.Symbol)
_EDITED: dict[str, type[sym.Symbol]] = {
    "fix": sym.Variable,
    "drop": sym.Row,
    "soften": sym.Row,
    "change": sym.Parameter,
}


class StatementChecker:
    def __init__(self, scope: Scope, settings: Mapping[str, Mapping[str, ex.Node]]) -> None:
        """`settings` holds the values that scenarios give each parameter."""
        self._scope = scope
        self._settings = settings
        self._unique: set[str] = set()
        self.expectations: list[Expectation] = []
        self._data, self._linear, self._solved = (
            Checker(scope, rules, self.expectations) for rules in (CONSTANT, LINEAR, SOLVED)
        )

    def check(self, statement: st.Statement) -> sym.Symbol | None:
        """Returns what the statement declares, or what it changes."""
        name = statement.name
        match statement:
            case st.Unreadable():
                raise statement.error
            case st.ModelStatement():
                self._only_one(name, "the model already has its name")
            case st.SetStatement(domain=ex.Domain() as domain):
                return self._indexed_set(statement, domain)
            case st.SetStatement():
                labels = tuple(o.label for o in self._data.collection(statement.members, {}))
                self._scope.declare(name, own := sym.Set(name.text, name, (), labels))
                return own
            case st.ParamStatement():
                return self._param(statement)
            case st.VarStatement():
                bound = self._body(self._data, statement.domain, statement.lower, statement.upper)
                self._pattern(self._data, statement.pattern, bound)
                return self._declare(sym.Variable, name, bound, statement.default)
            case st.PresetStatement():
                return self._preset(statement)
            case st.EditStatement():
                return self._edit(statement)
            case st.LetStatement():
                return self._let(statement)
            case st.ObjectiveStatement():
                self._linear.value(statement.body, {})
                return self._declare(sym.Objective, name, {})
            case st.RowStatement():
                return self._row(statement)
            case st.CheckStatement():
                self._body(self._data, statement.domain, statement.condition)
            case st.ReportStatement():
                return self._report(statement)
        return None

    def _only_one(self, word: st.Word, message: str, hint: str | None = None) -> None:
        if message in self._unique:
            raise word.error(message, hint or "keep one of the two statements")
        self._unique.add(message)

    def _body(self, checker: Checker, domain: ex.Domain, *values: ex.Node | None) -> Bound:
        bound = checker.domain(domain, {})
        for value in filter(None, values):
            checker.value(value, bound)
        return bound

    def _pattern(self, checker: Checker, pattern: st.Pattern | None, bound: Bound) -> None:
        if pattern:
            for part in pattern.parts:
                if isinstance(part, st.Field):
                    checker.constant(part.expression, bound, "a name")

    def _declare(
        self, kind: type[D], name: st.Word, bound: Bound, default: float | str | None = None
    ) -> D:
        self._scope.declare(name, declared := _declaration(kind, name, bound))
        declared.default = default
        return declared

    def _define(self, declared: sym.Symbol, checker: Checker, body: ex.Node, bound: Bound) -> None:
        """Check a body that may refer to other entries of what it defines."""
        self._scope.own = declared if bound else None
        try:
            checker.value(body, bound)
        finally:
            self._scope.own = None
        if not declared.is_recursive and self._scope.offers:
            order.warn_of_a_hidden_recursion(declared, body)
        self.expectations[:] = [each for each in self.expectations if not each.needs(declared)]

    def _indexed_set(self, statement: st.SetStatement, domain: ex.Domain) -> sym.OnDemandSet:
        bound = self._body(self._data, domain)
        origins = self._data.collection(statement.members, bound) or [Origin()]
        indexed = sym.OnDemandSet(statement.name.text, statement.name, domain)
        indexed.formula, indexed.dimen = statement.members, len(origins)
        indexed.member_labels = tuple(origin.label for origin in origins)
        self._scope.declare(statement.name, indexed)
        return indexed

    def _let(self, statement: st.LetStatement) -> sym.Symbol:
        name, domain, default, body = statement
        bound = self._body(self._linear, domain)
        # Only its other terms say whether a recursive let holds variables. If not, it is data.
        data, let = _declaration(sym.Parameter, name, bound), _declaration(sym.Let, name, bound)
        data.is_derived = True
        data.default, let.default, let.body = default, default, body
        earlier = len(self.expectations)
        self._define(data, self._linear, body, bound)
        if data.is_recursive and body.linear:
            del self.expectations[earlier:]
            self._define(let, self._linear, body, bound)
            refuse_product(body, "a let that refers to itself")
        self._scope.declare(name, own := data if data.is_recursive and not body.linear else let)
        return own

    def _param(self, statement: st.ParamStatement) -> sym.Parameter:
        bound = self._body(self._data, statement.domain)
        parameter = _declaration(sym.Parameter, statement.name, bound)
        parameter.default = statement.default
        self._define(parameter, self._data, statement.value, bound)
        parameter.is_derived = any(
            isinstance(node, ex.Reference) and node.target is not None
            for node in ex.walk(statement.value)
        )
        self._scope.declare(statement.name, parameter)
        self._scope.being_set = parameter
        try:
            for value in self._settings.get(parameter.name, {}).values():
                self._data.value(value, {})
        finally:
            self._scope.being_set = None
        return parameter

    def _row(self, statement: st.RowStatement) -> sym.Row:
        bound = self._body(self._linear, statement.domain, *statement.sides)
        for side in statement.sides:
            refuse_product(side, "a row")
        if statement.switch is not None:
            self._switch(statement.switch, bound)
        self._pattern(self._linear, statement.pattern, bound)
        return self._declare(sym.Row, statement.name, bound)

    def _switch(self, switch: ex.Node, bound: Bound) -> None:
        node = (
            switch.operand if isinstance(switch, ex.Unary) and switch.operator == "not" else switch
        )
        if isinstance(node, ex.Reference):
            self._linear.value(node, bound)
        target = node.target if isinstance(node, ex.Reference) and not node.is_summed else None
        if not isinstance(target, sym.Variable):
            raise node.error(f"{node.quoted} is not one binary variable", node.hint("switch"))

    def _preset(self, statement: st.PresetStatement) -> sym.Variable:
        name = statement.name
        variable = self._scope.find(name)
        if not isinstance(variable, sym.Variable):
            message = (
                f"{name.text} is {with_article(variable.kind)}, and only a variable can be preset"
            )
            raise name.error(message, "name a variable")
        if (use := self._scope.first_uses.get(variable)) is not None:
            message = f"{name.text} is preset after its first use, on {name.line_of(use.place)}"
            raise name.error(message, "write `fix` for `preset`, or move it above that line")
        if self._scope.outside and self._scope.outside(name.text, False):
            raise name.error(f"{name.text} already has its columns", "write `fix` for `preset`")
        self._chosen_entries(statement, variable)
        self._scope.first_uses.pop(variable, None)  # its own `columns(NAME)` is no use
        return variable

    def _chosen_entries(
        self, statement: st.PresetStatement | st.EditStatement, symbol: sym.Symbol
    ) -> None:
        values = [node for node in statement.subscripts if not isinstance(node, ex.Membership)]
        bound = self._body(self._data, statement.domain, *values, statement.value)
        statement.subscripts[:] = _with_bound_names(statement.subscripts, list(bound))
        for subscript, collection in zip(statement.subscripts, symbol.sets, strict=False):
            if (written := bound.get(ex.bare_name(subscript) or "", Origin()).over) is not None:
                order.suggest_set(written, collection)
        is_on_all = isinstance(statement, st.EditStatement) and not isinstance(
            symbol, sym.Parameter
        )
        if statement.subscripts or not is_on_all:
            self._data.count_subscripts(statement.name, len(statement.subscripts), symbol)

    def _edit(self, statement: st.EditStatement) -> sym.Symbol:
        name, keyword = statement.name, statement.keyword.text
        wanted = _EDITED.get(keyword, sym.Variable)  # a selection's keyword is none of these
        symbol = self._scope.find_row(name) if wanted is sym.Row else self._scope.find(name)
        if not isinstance(symbol, wanted) or isinstance(symbol, sym.Constant):
            found, needed = with_article(symbol.kind), with_article(wanted.kind)
            message = f"{name.text} is {found}, and `{keyword}` takes {needed}"
            others = [f"`{word}`" for word, kind in _EDITED.items() if isinstance(symbol, kind)]
            hint = f"write {' or '.join(others)}" if others else "add a row, or change its data"
            raise name.error(message, hint if keyword in _EDITED else "name a variable")
        in_domain = {ex.bare_name(node) for node in ex.walk(statement.domain)}
        for node in statement.subscripts if self._scope.is_complete else ():
            if (text := ex.bare_name(node)) and not (text in in_domain or self._scope.knows(text)):
                hint = f'a member takes double quotes, "{text}"; a domain is written {text} in SET'
                raise node.error(f"unknown name {text}", hint)
        if statement.default is not None and not symbol.has_changeable_default:
            message = f"{name.text} has no default that can be changed"
            hint = "only a deck's default other than 0 can be; change the entries themselves"
            raise name.error(message, hint)
        self._chosen_entries(statement, symbol)
        return symbol

    def _report(self, statement: st.ReportStatement) -> sym.Symbol:
        title, domain, across, _, columns, _, totalled, sorting, _ = statement
        bound = self._body(self._solved, domain)
        message = f'there is already a report "{title.text}"'
        self._only_one(title, message, "give each report its own title")
        if not columns:
            raise title.error("the report has no columns", title.hint("report column"))
        taken, with_columns = set(bound), dict(bound)
        own = {name: origin.symbol for name, origin in bound.items()}
        for name, value in columns:
            if name.text in taken:
                message = f"the report already has a subscript or column {name.text}"
                raise name.error(message, "choose another title for the column")
            taken.add(name.text)
            self._solved.value(value, with_columns)
            own[name.text] = column = sym.Index(name.text, name)
            self._scope.note_use(name, column)
            if not self._scope.knows(name.text):
                with_columns[name.text] = Origin(symbol=column)
        for word in filter(None, [across, *totalled, sorting and sorting.by]):
            self._scope.note_use(word, own.get(word.text))
        if sorting is not None and sorting.by.text not in taken:
            known = f"its subscripts and columns are: {', '.join(sorted(taken))}"
            hint = did_you_mean(sorting.by.text, taken, known)
            raise sorting.by.error(f"the report has no column {sorting.by.text}", hint)
        for word in filter(None, [across, *totalled]):
            if word.text not in bound:
                known = f"its subscripts are: {', '.join(bound) or 'none'}"
                hint = did_you_mean(word.text, bound, known)
                raise word.error(f"the report has no subscript {word.text}", hint)
        return _declaration(sym.Symbol, title, bound)


def _declaration(kind: type[D], name: st.Word, bound: Bound) -> D:
    labels = tuple(origin.label for origin in bound.values())
    declared = kind(name.text, name, tuple(bound), labels)
    declared.sets = tuple(o.over if o.over and not o.over.free else None for o in bound.values())
    return declared


def _with_bound_names(written: Sequence[ex.Node], names: list[str]) -> list[ex.Node]:
    """A preset's subscripts, with the names that each binding binds in its place."""
    subscripts: list[ex.Node] = []
    for node in written:
        if not isinstance(node, ex.Membership):
            subscripts.append(node)
        while isinstance(node, ex.Membership) and names and names[0] in node.free:
            subscripts.append(ex.bound_name(names.pop(0), node))
    return subscripts
