"""How every output says which changes were made to a model."""

from collections.abc import Iterable

_MOST_LINES = 20
_LONGEST = 200


def change_lines(changes: Iterable[str]) -> list[str]:
    """A line for each, cut short where people would stop reading. JSON has them in full."""
    texts = [" ".join(change.split()) for change in changes]
    lines = [
        f"Change: {text if len(text) <= _LONGEST else text[:_LONGEST] + ' ...'}"
        for text in texts[:_MOST_LINES]
    ]
    more = len(texts) - len(lines)
    return [*lines, f"Changes not listed here: {more:,}"] if more else lines
