"""From the parser's branches to statements, declaring names on the way."""

from collections.abc import Sequence
from typing import TypeVar

from lark import Tree

from mpsgen.errors import counted, with_article
from mpsgen.mathprog import attributes, suffixes, typed
from mpsgen.mathprog import statements as st
from mpsgen.mathprog.declarations import Constraint, Goal, Names
from mpsgen.mathprog.expression_builder import RELATIONS, ExpressionBuilder
from mpsgen.mathprog.parser import Branch, Part, bare_name, depth_of, extent, name_token
from mpsgen.mathprog.typed import Kind, Typed
from mpsgen.program import expressions as ex
from mpsgen.program.guards import guarded
from mpsgen.program.source import Source
from mpsgen.program.statements import CheckStatement, Word
from mpsgen.program.symbols import OnDemandParameter, OnDemandSet, OnDemandVariable, Symbol

D = TypeVar("D", bound=Symbol)
_MOST_PARTS = 20


def declared_words(source: Source, branches: Sequence[Branch]) -> dict[str, Word]:
    tokens = [name_token(branch) for branch in branches[::-1] if "table" not in branch.data]
    return {str(t): Word(str(t)).within(source, *extent(t)) for t in tokens if t.type == "NAME"}


def _branches(parts: Part, rule: str | None = None) -> list[Part]:
    return [part for part in parts if isinstance(part, Tree) and rule in (None, part.data)]


class StatementBuilder(ExpressionBuilder):
    def __init__(self, source: Source, names: Names, depth_limit: int) -> None:
        super().__init__(source, names)
        self._depth_limit = depth_limit

    def statement(self, branch: Branch) -> st.Statement:
        name = self.word(name_token(branch))
        depth, lowest = depth_of(branch)
        if depth > self._depth_limit:
            raise self.span(lowest).error(
                f"the expression is nested more than {self._depth_limit} levels deep",
                "split it with `param`, or raise the limit with --max-depth",
            )
        if branch.data == "solve":
            raise name.error("the model is solved once only", "keep one `solve`")
        if self.names.solved and branch.data in ("var", "constraint", "objective"):
            raise name.error(f"{name.text} is declared after `solve`", "move it above `solve`")
        self.reach, self.ended = 0, set()
        self.source.deepest = max(self.source.deepest, depth)
        with guarded(name):
            statement: st.Statement = self._nested(branch)
        # A computed entry is evaluated where it is used, and so on down the chain.
        self.source.deepest = max(self.source.deepest, depth + self.reach)
        if isinstance(statement, st.Declare):
            self.names.depths[name.text] = depth + self.reach
        return statement

    def _nested(self, branch: Branch) -> Part:
        with self.scope():
            name = self.word(name_token(branch))
            return getattr(self, f"_{branch.data}")(
                name, _branches(branch.children), branch.children
            )

    def _heading(self, name: Word, heading: Part) -> ex.Domain:
        """The domain of a declaration or an action, which may have none."""
        found = _branches(heading.children)
        return self.domain(found[0]) if found else ex.Domain([]).at(name)

    def _declare(self, name: Word, declared: D) -> D:
        declared.labels = tuple(self.dummies[dummy] for dummy in declared.subscripts)
        if name.text in self.dummies:
            raise name.error(f"{name.text} is also its own dummy index", "choose another name")
        self.names.declare(name, declared)
        return declared

    def _set(self, name: Word, branches: Part, _: Part) -> st.Statement:
        domain = self._heading(name, branches[0])
        declared = self._declare(name, OnDemandSet(name.text, name, domain))
        self.names.set_labels[name.text] = ("",)  # as glpsol takes it, should it name itself first
        labels: tuple[str, ...] = ()
        supersets = []
        for attribute in branches[1:]:
            keyword, value = attribute.children
            if keyword == "dimen":
                if float(value) not in ([len(labels)] if labels else range(1, _MOST_PARTS + 1)):
                    hint = f"give a number from 1 to {_MOST_PARTS} that suits its other attributes"
                    raise self.word(value).error(f"{name.text} cannot have {value} parts", hint)
                labels = labels or ("",) * int(float(value))
            else:
                found = self.collection(value)
                labels = labels or found.labels
                if isinstance(found.node, ex.SetLiteral) and not found.node.members:
                    found = found._replace(labels=labels)
                typed.require_dimension(found, len(labels))
                if keyword in ("within", "in"):
                    supersets.append(attributes.among(found, self.span(attribute)))
                else:
                    self._give_formula(declared, keyword, found.node)
            self.names.set_labels[name.text] = labels
        declared.dimen = max(len(labels), 1)
        if declared.dimen == 1 and not domain.names:
            self.names.set_labels[name.text] = (name.text,)
        declared.member_labels = self.names.set_labels[name.text] or ("",)
        declared.validate = attributes.MemberRules(declared, supersets) if supersets else None
        return st.Declare(name, declared)

    def _give_formula(
        self, declared: OnDemandSet | OnDemandParameter, keyword: Part, node: ex.Node
    ) -> None:
        if declared.formula is not None:
            message = f"{declared.name} already has a := or a default"
            raise self.word(keyword).error(message, "keep one of the two")
        declared.formula = node
        if keyword == ":=":
            self.names.computed.add(declared.name)
            if isinstance(declared, OnDemandParameter):
                declared.is_derived = any(getattr(part, "target", None) for part in ex.walk(node))

    def _param(self, name: Word, branches: Part, _: Part) -> st.Statement:
        listed = [attribute.children for attribute in branches[1:]]
        types = [self.word(parts[0]) for parts in listed if len(parts) == 1]
        symbolic = any(word.text == "symbolic" for word in types)
        if symbolic and len(types) > 1:
            raise types[-1].error("a symbolic parameter has no other type", "keep one of the two")
        domain = self._heading(name, branches[0])
        declared = self._declare(name, OnDemandParameter(name.text, name, domain))
        declared.symbolic = symbolic
        rules = [attributes.of_type(word) for word in types if not symbolic]
        for attribute in branches[1:]:
            keyword, *value = attribute.children
            if keyword == "in":
                found = self.collection(value[0])
                typed.require_dimension(found, 1)
                rules.append(attributes.among(found, self.span(attribute)))
            elif value:
                node = self.symbol(value[0]) if symbolic else self.number(value[0])
                if keyword in (":=", "default"):
                    self._give_formula(declared, keyword, node)
                else:
                    relation = RELATIONS.get(keyword, str(keyword))
                    rules.append(attributes.related(relation, node, self.span(attribute)))
        declared.validate = attributes.ValueRules(declared, rules) if rules else None
        declared.validates_by_key = any(
            not rule.test.free.isdisjoint(domain.names) for rule in rules
        )
        return st.Declare(name, declared)

    def _var(self, name: Word, branches: Part, _: Part) -> st.Statement:
        declared = OnDemandVariable(name.text, name, self._heading(name, branches[0]))
        bounds: dict[str, ex.Node] = {}
        for keyword, *value in (attribute.children for attribute in branches[1:]):
            if not value:
                declared.integer, declared.binary = True, declared.binary or keyword != "integer"
                continue
            sides = {">=": ["lower"], "<=": ["upper"], "=": ["lower", "upper"]}
            if keyword not in (*sides, "=="):
                message = f"a bound cannot be written with {keyword}"
                raise self.word(keyword).error(message, "write >=, <= or =")
            node = self.number(value[0])
            for side in sides.get(keyword, sides["="]):
                if bounds.setdefault(side, node) is not node:
                    message = f"{name.text} already has its {side} bound"
                    raise self.word(keyword).error(message, "keep one of the two")
        declared.lower_bound, declared.upper_bound = bounds.get("lower"), bounds.get("upper")
        return st.Declare(name, self._declare(name, declared))

    def _rows(self, kind: type[D], name: Word, heading: Part) -> D:
        domain = self._heading(name, heading)
        declared = kind(name.text, name, domain.names, ("",) * len(domain.names))
        assert isinstance(declared, Constraint)
        declared.domain = domain
        return declared

    def _constraint(self, name: Word, branches: Part, parts: Part) -> st.Statement:
        heading, *written = [branch for branch in branches if branch.data != "subject_to"]
        declared = self._rows(Constraint, name, heading)
        signs = [self.word(p) for p in parts if p in ("<", "<=", "=", "==", ">=", ">", "<>", "!=")]
        for sign in signs:
            if sign.text not in ("<=", ">=", "=", "=="):
                raise sign.error(f"a constraint cannot use {sign.text}", "write <=, >= or =")
        relations = [RELATIONS.get(sign.text, sign.text) for sign in signs]
        if len(signs) > 1 and relations not in (["<=", "<="], [">=", ">="]):
            hint = "write LOW <= EXPR <= HIGH, or HIGH >= EXPR >= LOW, or two constraints"
            raise signs[-1].error("these comparisons do not make a range", hint)
        sides = [self.as_linear(self.build(side)) for side in written]
        if len(sides) == 3:
            for limit in sides[::2]:
                if limit.linear:
                    hint = "put the variables in the middle, or write two constraints"
                    raise limit.error("a variable cannot stand in the limit of a range", hint)
        return st.Constrain(name, self._declare(name, declared), sides, relations[0])

    def _objective(self, name: Word, branches: Part, parts: Part) -> st.Statement:
        declared = self._rows(Goal, name, branches[0])
        body = self.as_linear(self.build(branches[1]))
        return st.Optimise(name, self._declare(name, declared), parts[0] == "maximize", body)

    def _check(self, name: Word, branches: Part, _: Part) -> st.Statement:
        return CheckStatement(name, self._heading(name, branches[0]), self.condition(branches[1]))

    def _display(self, name: Word, branches: Part, _: Part) -> st.Statement:
        domain = self._heading(name, branches[0])
        return st.Display(name, domain, [self._displayed(item) for item in branches[1:]])

    def _displayed(self, item: Part) -> Typed | st.Whole:
        if bare_name(item) not in self.names.declared:
            return self._printable(item, Kind.SET)
        word, target = self.word(item.children[0]), self.find(item.children[0])
        if isinstance(target, OnDemandVariable | Constraint):
            target = suffixes.parameter(self.names, target, Word("val").at(word))
        subscripts: list[ex.Node] = [ex.bound_name(n, word) for n in target.subscripts]
        entry = self.entry(target, subscripts, word)
        assert isinstance(target, OnDemandSet | OnDemandParameter)
        return st.Whole(target.domain, entry)

    def _printable(self, part: Part, *also: Kind) -> Typed:
        found = self.build(part)
        if found.kind not in (Kind.LOGICAL, *also):
            self.as_symbol(found)
        return found

    def _printf(self, name: Word, branches: Part, _: Part) -> st.Statement:
        scope, form, *arguments, redirection = branches
        arrow, *named = redirection.children or [""]
        file = self.symbol(named[0]) if named else None  # outside the domain: one file takes all
        domain = self._heading(name, scope)
        printed = [self._printable(argument) for argument in arguments]
        return st.Printf(name, domain, self.symbol(form), printed, file, arrow == ">>")

    def _loop(self, name: Word, branches: Part, _: Part) -> st.Statement:
        return st.Loop(name, self.domain(branches[0]), list(map(self._nested, branches[1:])))

    def _table_arguments(self, arguments: Part) -> list[ex.Node]:
        return [self.symbol(argument) for argument in _branches(arguments.children)]

    def _table_in(self, name: Word, branches: Part, _: Part) -> st.Statement:
        heading, arguments, control, fields, *listed = branches
        if domains := _branches(heading.children):
            raise self.span(domains[0]).error("an input table has no domain", "remove it")
        keys = [self.word(token) for token in fields.children[::2]]
        members = None
        if control.children:
            members = self._filled(control.children[0], OnDemandSet, [])
            labels = self.names.set_labels[members.name]
            typed.require_dimension(
                Typed(ex.Node().at(self.word(control.children[0])), Kind.SET, labels), len(keys)
            )
        columns = [
            (
                self._filled(column.children[0], OnDemandParameter, keys),
                self.word(column.children[-1]),
            )
            for column in listed
        ]
        return st.TableIn(name, self._table_arguments(arguments), members, keys, columns)

    def _filled(self, token: Part, kind: type[D], keys: Sequence[Word]) -> D:
        """A declaration that a table gives its data."""
        target, word = self.find(token), self.word(token)
        if not isinstance(target, kind):
            raise word.error(
                f"{token} is {with_article(target.kind)}, not {with_article(kind.kind)}",
                f"name {with_article(kind.kind)}",
            )
        if token in self.names.computed:
            hint = "leave it out, or write `default` for := in its declaration"
            raise word.error(f"{token} takes no data: the model computes it", hint)
        if len(target.subscripts) != len(keys):
            message = (
                f"{token} takes {counted(len(target.subscripts), 'subscript')}, not {len(keys)}"
            )
            raise word.error(
                message, "a parameter has one for each field in brackets, and a set none"
            )
        return target

    def _table_out(self, name: Word, branches: Part, _: Part) -> st.Statement:
        heading, arguments, *outputs = branches
        given, domain = self._table_arguments(arguments), self._heading(name, heading)
        columns = []
        for value, *field in (output.children for output in outputs):
            first = next(value.scan_values(bool))
            if not field and first.type != "NAME":
                raise self.span(value).error("this field has no name", "add one: EXPR ~ NAME")
            columns.append((self.symbol(value), str(field[-1] if field else first)))
        return st.TableOut(name, given, domain, columns)
