"""Tell the changes below a `scenario` line from its settings."""

from lark import Token

from mpsgen.deck.words import CLOSERS, SOFT_KEYWORDS, STATEMENTS

_VALUE_ENDS = ("NAME", "COLUMN", "NUMBER", "TEXT", "INF", "RPAR", "RSQB", "RBRACE")


def split_scenario(tokens: list[Token]) -> tuple[list[Token], list[list[Token]]]:
    """The tokens of the heading with all its settings, and those of each change.

    A change goes on over lines that are indented further than its first.
    """
    heading: list[Token] = []
    changes: list[list[Token]] = []
    current, depth = heading, 0
    for at, token in enumerate(tokens):
        if depth <= 0 and ":" in heading and token.type != "CELLS":
            before, following = tokens[at - 1], tokens[at + 1 : at + 2]
            starts_line = token.line != before.line
            is_setting = following in (["="], ["from"])
            if current is heading:
                ends_value = before.type in _VALUE_ENDS or before in SOFT_KEYWORDS
                may_start = before in (":", ",") or (starts_line and ends_value)
            else:
                may_start = starts_line and (token.column or 0) <= (current[0].column or 0)
            if may_start and is_setting:
                current = heading
                if heading[-1] not in (":", ","):
                    heading.append(Token.new_borrow_pos("COMMA", ",", token))
            elif may_start and (token in STATEMENTS or current is not heading):
                if heading[-1] == ",":
                    heading.pop()
                changes.append(current := [])
        current.append(token)
        depth += (token in CLOSERS) - (token in CLOSERS.values())
    return heading, changes
