"""Run Lark's LALR table, jumping over the reductions that only pass a value up a level.

An operand climbs a rule for each level of precedence, so nine reductions in ten are of that kind.
"""

from typing import Any

from lark import Lark, Token, UnexpectedToken

_END = Token("$END", "")


class Table:
    def __init__(self, lark: Lark, start: str = "start") -> None:
        parser: Any = lark.parse_interactive("", start)  # lark leaves its methods untyped
        self.conf = parser.parser_state.parse_conf
        self.moves: dict[tuple[int, int, str], tuple[int, Any, int, str]] = {}
        """By the two states on top and the next token's type, as `move` gives them."""

    def move(self, below: int, top: int, token: Token) -> tuple[int, Any, int, str]:
        """The state on top after the jump; then a shift's state, or a callback, size and name."""
        states = self.conf.states
        while True:
            if token.type not in states[top]:
                expected = set(filter(str.isupper, states[top]))
                raise UnexpectedToken(token, expected)  # type: ignore[no-untyped-call]
            rule = states[top][token.type][1]
            if isinstance(rule, int):
                return top, None, rule, ""
            if rule.origin.name == self.conf.start or not _passes_on(rule):
                return top, self.conf.callbacks[rule], len(rule.expansion), rule.origin.name
            top = states[below][rule.origin.name][1]


def _passes_on(rule: Any) -> bool:
    if len(rule.expansion) != 1 or rule.alias or not rule.options.expand1:
        return False
    (only,) = rule.expansion
    return not (only.is_term or only.name.startswith("_") or any(rule.options.empty_indices))


class Driver:
    """One parse, with the methods of Lark's interactive parser."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._states = [-1, table.conf.start_state]
        self._values: list[Any] = []

    def choices(self) -> Any:
        return self._table.conf.states[self._states[-1]]

    def feed_token(self, token: Token) -> Any:
        table, states, values, kind = self._table, self._states, self._values, token.type
        moves, conf = table.moves, table.conf
        while True:
            key = states[-2], states[-1], kind
            if key not in moves:
                moves[key] = table.move(states[-2], states[-1], token)
            states[-1], callback, number, name = moves[key]
            if callback is None:
                states.append(number)
                values.append(conf.callbacks[kind](token) if kind in conf.callbacks else token)
                return None
            cut = len(values) - number
            values[cut:] = [callback(values[cut:])]
            states[cut + 2 :] = [conf.states[states[cut + 1]][name][1]]
            if token is _END and states[-1] == conf.end_state:
                return values[-1]

    def feed_eof(self) -> Any:
        return self.feed_token(_END)
