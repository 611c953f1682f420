"""A deck's text, and the line and column of any offset in it."""

import unicodedata

from mpsgen.errors import MpsgenError, Place


class Source:
    def __init__(self, text: str, file: str) -> None:
        text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
        self.text = unicodedata.normalize("NFC", text)
        self.file = file
        self.deepest = 0
        """The depth of its most deeply nested expression, once parsed."""
        self._last = (0, 1)  # an offset and its line: places are mostly asked for in order

    def place(self, offset: int) -> Place:
        known, line = self._last if self._last[0] <= offset else (0, 1)
        line += self.text.count("\n", known, offset)
        self._last = (offset, line)
        start = self.text.rfind("\n", 0, offset) + 1
        end = self.text.find("\n", offset)
        return Place(
            self.file, line, offset - start + 1, self.text[start : None if end < 0 else end]
        )

    def error(self, offset: int, message: str, hint: str | None = None) -> MpsgenError:
        return MpsgenError(message, self.place(offset), hint)

    def quote(self, start: int, end: int) -> str:
        """A stretch of the deck on one line, short enough for a message."""
        text = " ".join(self.text[start:end].split())
        return text if len(text) <= 60 else f"{text[:57]}..."
