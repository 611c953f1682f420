"""The tokens of a model section."""

from collections.abc import Iterator

from lark import Token

END = Token("$END", "")


class Tokens:
    """They are read only as far as they are asked for, since megabytes of data may follow."""

    def __init__(self, stream: Iterator[Token]) -> None:
        self._stream = stream
        self.read: list[Token] = []

    def at(self, position: int) -> Token:
        """The token at this position, or `END` past the last."""
        while position >= len(self.read):
            token = next(self._stream, None)
            if token is None:
                return END
            self.read.append(token)
        return self.read[position]

    def starts_line(self, position: int) -> bool:
        return position == 0 or self.at(position).line != self.at(position - 1).line

    def ends_section(self, position: int) -> bool:
        """Whether `data;` or `end;` stands here. Either word may also be a name."""
        return self.at(position).value in ("data", "end") and self.at(position + 1) in (";", END)
