"""Work out entries that depend on each other, in any order with no cycle, on no deep stack."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from mpsgen.arrays import Ints
from mpsgen.compiler.run.values import ParameterValues, SymbolValues
from mpsgen.errors import MpsgenError

if TYPE_CHECKING:
    from mpsgen.compiler.run.context import Context

_SHOWN_LINKS = 6


class NotYetError(MpsgenError):
    """These entries must come first. As an `MpsgenError`, it only ends a planner's trial."""

    def __init__(self, entries: Iterable[int]) -> None:
        self.entries = entries


def require_known(parameter: ParameterValues, entries: Ints) -> None:
    if parameter.unknown is not None:
        entries = entries[entries >= 0]
        if needed := entries[parameter.unknown[entries]].tolist():
            raise NotYetError(needed)


def settle(context: "Context", declared: SymbolValues, attempt: Callable[[int], None]) -> list[int]:
    """Call `attempt` until it has succeeded for each entry. Returns the order of the successes."""
    settled: dict[int, None] = {}
    waiting: dict[int, None] = {}  # each is waiting for the next
    stack = list(range(declared.keys.size))[::-1]
    while stack:
        entry = stack[-1]
        try:
            if entry not in settled:
                attempt(entry)
        except NotYetError as signal:
            waiting[entry] = None
            for needed in signal.entries:
                if needed in waiting:
                    path = list(waiting)
                    raise _cycle(context, declared, [*path[path.index(needed) :], needed]) from None
                stack.append(needed)
        else:
            settled[stack.pop()] = None
            waiting.pop(entry, None)
    return list(settled)


def _cycle(context: "Context", declared: SymbolValues, path: list[int]) -> MpsgenError:
    shown = path if len(path) <= _SHOWN_LINKS else [*path[:3], -1, *path[-2:]]
    labels = [context.label(declared.name, declared.keys, n) if n >= 0 else "..." for n in shown]
    return MpsgenError(
        f"{declared.name} is defined in terms of itself: {' needs '.join(labels)}",
        declared.place,
        "give one of these entries a value that does not depend on the others",
    )
