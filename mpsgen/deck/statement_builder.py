"""From the parser's branches to statements: one method for each rule of the grammar."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from lark import Token

from mpsgen.deck import column_styles
from mpsgen.deck.cells import split_cells
from mpsgen.deck.expression_builder import Entries, ExpressionBuilder, Parts, unquoted
from mpsgen.errors import did_you_mean
from mpsgen.model.extensions import Within
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st
from mpsgen.program.statements import Word

_CHARTS = ("line", "bar", "stacked")
_FIELD = re.compile(r"\{([^{}]*?)(?::\s*([0-9]{1,3})\s*)?\}|[{}]")
_EXCLUSIVE = [
    ("free", ">="),
    ("free", "binary"),
    ("free", "semicontinuous"),
    ("binary", "semicontinuous"),
]


class _Option(NamedTuple):
    keyword: Word
    value: Any


class StatementBuilder(ExpressionBuilder):
    parse_expression: Callable[[int, int], ex.Node]
    """Parses a stretch of the deck, for the fields of a name pattern."""

    def _word(self, token: Token) -> Word:
        start = token.start_pos or 0
        return Word(unquoted(token)).within(self.source, start, start + len(token))

    def option(self, parts: Parts) -> _Option:
        keyword, value = self._word(parts[0]), parts[-1]
        if keyword.text == "name":
            return _Option(keyword, self._pattern(value))
        if keyword.text == "default":
            if not isinstance(value, ex.Literal):
                raise value.error(
                    "a default must be a plain value, not an expression",
                    "write a number or quoted text\nfor an opening stock, write in the row: "
                    "(opening[b] if w == first(WEEKS) else stock[b, prev(w)])",
                )
            return _Option(keyword, value.value)
        return _Option(keyword, self._word(value) if isinstance(value, Token) else value)

    def _options(self, parts: Parts) -> dict[str, Any]:
        options: dict[str, Any] = {}
        for keyword, value in (part for part in parts if isinstance(part, _Option)):
            if keyword.text in options:
                raise keyword.error(f"`{keyword.text}` is given twice", "keep one of them")
            options[keyword.text] = value
            for one, other in _EXCLUSIVE:
                if one in options and other in options:
                    raise keyword.error(f"`{one}` and `{other}` do not go together", "keep one")
        return options

    def _pattern(self, token: Token) -> st.Pattern:
        word, text = self._word(token), token[1:-1]
        parts: list[str | st.Field] = []
        done = 0
        for match in _FIELD.finditer(text):
            start = word.start + 1 + match.start()
            if not (match[1] or "").strip() or int(match[2] or 1) == 0:
                raise self.source.error(
                    start, "the name pattern has a broken field", "write {k}, or {k:2} for a width"
                )
            expression = self.parse_expression(start + 1, start + 1 + len(match[1]))
            parts += [text[done : match.start()], st.Field(expression, int(match[2] or 1))]
            done = match.end()
        return st.Pattern(word, [part for part in [*parts, text[done:]] if part != ""])

    def subscripts(self, parts: Parts) -> Entries:
        return parts[0] if parts else Entries([], None)

    def setting(self, parts: Parts) -> st.Setting:
        return st.Setting(self._word(parts[0]), parts[1])

    def heading(self, parts: Parts) -> st.Heading:
        return st.Heading(self._word(parts[0]), self._word(parts[1] or parts[0]))

    def headings(self, parts: Parts) -> Parts:
        return parts

    def texts(self, parts: Parts) -> list[Word]:
        return [self._word(part) for part in parts]

    def model(self, parts: Parts) -> st.Statement:
        return st.ModelStatement(self._word(parts[0]))

    def set(self, parts: Parts) -> st.Statement:
        name, entries, members = parts
        return st.SetStatement(
            self._word(name), members, self.domain(entries) if entries.nodes else None
        )

    def param(self, parts: Parts) -> st.Statement:
        name, entries, default, value = parts
        return st.ParamStatement(
            self._word(name), self.domain(entries), default and default.value, value
        )

    def table(self, parts: Parts) -> st.Statement:
        options = self._options(parts)
        lines = [part for part in parts[2:] if isinstance(part, Token)]
        if lines and "from" in options:
            raise self._word(lines[0]).error(
                "the table has both `from` and `|` lines", "keep one source"
            )
        for keyword in ("sheet", "range", "encoding"):
            if keyword in options and "from" not in options:
                raise options[keyword].error(f"`{keyword}` needs a file", 'add `from "file"`')
        if "grid" in options and not parts[1]:
            raise options["grid"].error("a grid needs keys", "write table NAME[down, across]")
        return st.TableStatement(
            self._word(parts[0]),
            keys=parts[1] or [],
            file=options.get("from"),
            sheet=options.get("sheet"),
            encoding=options.get("encoding"),
            columns=options.get("columns"),
            grid=options.get("grid"),
            default=options.get("default"),
            cells=split_cells([self._word(line) for line in lines]),
            cell_range=options.get("range"),
            zone=options.get("zone"),
            date_format=options.get("dates"),
            blanks=options.get("blank", ()),
            totals=options.get("total", ()),
        )

    def var(self, parts: Parts) -> st.Statement:
        name, options = self._word(parts[0]), self._options(parts)
        if isinstance(options.get("default"), str):
            raise name.error("a variable's default must be a number", "write `default 0`")
        return st.VarStatement(
            name,
            self.domain(parts[1]),
            frozenset(options) & {"integer", "binary", "semicontinuous", "free"},
            options.get(">="),
            options.get("<="),
            options.get("default"),
            options.get("name"),
        )

    def _chosen(self, entries: Entries) -> tuple[ex.Domain, list[ex.Node]]:
        """The domain and the subscripts of entries that are chosen by values and bindings."""
        nodes, condition = entries
        for position, node in enumerate(nodes):
            if isinstance(node, ex.Range):  # `x[1..3]` is `x[k in 1..3]` with no name for k
                unnamed = ex.Reference(f"#preset{position}").at(node)
                nodes[position] = ex.Membership([unnamed], node, False).at(node)
        bindings = [node for node in nodes if isinstance(node, ex.Membership)]
        return self.domain(Entries(list(bindings), condition)), nodes

    def preset(self, parts: Parts) -> st.Statement:
        name, entries, value = parts
        return st.PresetStatement(self._word(name), *self._chosen(entries), value)

    def edit(self, parts: Parts) -> st.Statement:
        keyword, name, entries, *values = parts
        value = values[0] if values else None
        return st.EditStatement(
            self._word(name), self._word(keyword), *self._chosen(entries), value
        )

    def change(self, parts: Parts) -> st.Statement:
        keyword, name, entries, default, value = parts
        words = self._word(name), self._word(keyword)
        return st.EditStatement(*words, *self._chosen(entries), value, default and default.value)

    def within(self, parts: Parts) -> Within:
        _, number, percent = parts
        return Within(float(number) / 100, True) if percent else Within(float(number))

    def sorting(self, parts: Parts) -> _Option:
        keyword, _, column, direction = parts
        return _Option(
            self._word(keyword), st.Sorting(self._word(column), direction == "descending")
        )

    def let(self, parts: Parts) -> st.Statement:
        name, default = self._word(parts[0]), parts[2] and parts[2].value
        if isinstance(default, str):
            raise name.error("a let's default must be a number", "write `default 0`")
        return st.LetStatement(name, self.domain(parts[1]), default, parts[3])

    def objective(self, parts: Parts) -> st.Statement:
        sense, name, within, body = parts
        return st.ObjectiveStatement(
            self._word(name), sense == "maximize", body, within or Within()
        )

    def row(self, parts: Parts) -> st.Statement:
        name, entries, *rest = (part for part in parts if not isinstance(part, _Option))
        options = self._options(parts)
        relations = [self._word(token) for token in rest[1::2]]
        for count, relation in enumerate(relations):
            if relation.text in ("<", ">", "!="):
                raise relation.error(f"a row cannot use `{relation.text}`", "use <=, >= or =")
            if count > 1 or (count and not relations[0].text == relation.text in ("<=", ">=")):
                raise relation.error(
                    "the row has one comparison too many",
                    "a ranged row reads LOW <= EXPR <= HIGH; otherwise write separate rows",
                )
        return st.RowStatement(
            self._word(name),
            self.domain(entries),
            options.get("name"),
            rest[::2],
            relations[0].text.replace("==", "="),
            options.get("when"),
        )

    def check(self, parts: Parts) -> st.Statement:
        keyword, message, entries, condition = parts
        text = unquoted(message) if message else ""
        return st.CheckStatement(self._word(keyword), self.domain(entries), condition, text)

    def scenario(self, parts: Parts) -> st.Statement:
        settings = [part for part in parts if isinstance(part, st.Setting)]
        swaps = [part for part in parts if isinstance(part, st.Swap)]
        return st.ScenarioStatement(self._word(parts[0]), settings, swaps)

    def swap(self, parts: Parts) -> st.Swap:
        name, file, options = self._word(parts[0]), self._word(parts[1]), self._options(parts)
        return st.Swap(
            name, file, options.get("sheet"), options.get("encoding"), options.get("range")
        )

    def table_change(self, parts: Parts) -> st.Statement:
        return self.swap(parts[1:])

    def selection(self, parts: Parts) -> st.EditStatement:
        name = self._word(parts[0])
        return st.EditStatement(name, Word("keep").at(name), *self._chosen(parts[1]), None)

    def include(self, parts: Parts) -> Word:
        return self._word(parts[0])

    def report(self, parts: Parts) -> st.Statement:
        styling = [
            p for p in parts if isinstance(p, _Option) and p[0].text in column_styles.KEYWORDS
        ]
        options = self._options([part for part in parts if part not in styling])
        chart = options.get("chart")
        if chart and chart.text not in _CHARTS:
            hint = did_you_mean(chart.text, _CHARTS, "use line, bar or stacked")
            raise chart.error(f"unknown kind of chart `{chart.text}`", hint)
        columns = [part for part in parts if isinstance(part, st.Setting)]
        domain = self.domain(parts[1])
        styles = column_styles.styles_of(
            [p for p in parts if isinstance(p, st.Setting) or p in styling]
        )
        totalled = [value for keyword, value in styling if keyword.text == "total"]
        title, across = self._word(parts[0]), options.get("across")
        if (top := options.get("top")) and not (top.text.isdecimal() and int(top.text)):
            raise top.error("`top` takes a whole number of lines", "write `top 10`")
        return st.ReportStatement(
            *(title, domain, across, chart, columns, styles, totalled),
            sorting=options.get("sort"),
            top=int(top.text) if top else None,
        )
