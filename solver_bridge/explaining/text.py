"""An explanation in words, cut to about a screen unless all of it is asked for."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from mpsgen.aligning import wrapped
from mpsgen.model import change_lines, entry_label
from solver_bridge.explaining.explanation import Change, Explanation, Member, Runaway

_Item = TypeVar("_Item", Change, Member, Runaway)
_WIDTH = 100
_CHANGE_LINES = 12
_ROW_LINES = 12
_NAMES_IN_A_LINE = 3


def describe(explanation: Explanation, everything: bool = False) -> str:
    if explanation.status == "infeasible":
        lines = list(_infeasible(explanation, everything))
    elif explanation.status == "unbounded":
        lines = list(_unbounded(explanation, everything))
    elif explanation.status == "feasible":
        lines = ["The model is feasible and bounded, so there is nothing to explain."]
    else:
        lines = ["Time ran out before it was known whether the model is infeasible or unbounded."]
    return "\n".join([*lines, *explanation.notes, *change_lines(explanation.changes)])


def _by_family(items: Sequence[_Item]) -> list[list[_Item]]:
    groups: dict[str | None, list[_Item]] = {}
    for item in items:
        groups.setdefault(item.family, []).append(item)
    return list(groups.values())


def _where(item: Change | Member | Runaway) -> str:
    return f" ({Path(item.place.file).name}:{item.place.line})" if item.place else ""


def _amount(number: float) -> str:
    return f"{number + 0.0:,.0f}" if 1e5 <= abs(number) < 1e15 else f"{number + 0.0:,.5g}"


def _more(hidden: int) -> str:
    return f"... and {hidden:,} more (--all lists them)"


def _infeasible(explanation: Explanation, everything: bool) -> Iterator[str]:
    changes = explanation.relaxation
    if changes:
        yield "The model is infeasible. The least that must give way for it to have a solution:"
        groups = _by_family(changes)
        for group in groups if everything else groups[:_CHANGE_LINES]:
            room = len(group) if everything else max(1, _CHANGE_LINES // len(groups))
            yield from _shortfalls(group, room)
        if not everything and len(groups) > _CHANGE_LINES:
            yield f"  {_more(sum(map(len, groups[_CHANGE_LINES:])))}"
    else:
        yield "The model is infeasible."
    for other in explanation.alternatives:
        moves = [_move(change) for change in other]
        yield from _listing("Or instead: ", moves, _where(other[0]), everything)
    yield ""
    yield from _conflict(explanation, everything)


def _shortfalls(changes: list[Change], room: int) -> Iterator[str]:
    """One a line while they fit, and else several a line."""
    first = changes[0]
    if len(changes) <= room:
        for change in changes:
            yield (
                f"  {change.name} is {_way(change)} by {_amount(change.amount)}, against a bound "
                f"of {_amount(change.limit)}{_where(change) if change is first else ''}"
            )
        return
    cells = [f"{change.name} is {_way(change)} by {_amount(change.amount)}" for change in changes]
    width = max(map(len, cells)) + 3
    across = max(1, (_WIDTH + 1) // width)
    shown = cells[: across * room]
    keys = [name for name, _ in first.subscripts]
    family = f" of {entry_label(first.family, keys)}" if first.family else ""
    yield f"  {len(changes):,} {first.kind}s{family}{_where(first)}:"
    for at in range(0, len(shown), across):
        yield "    " + "".join(cell.ljust(width) for cell in shown[at : at + across]).rstrip()
    if len(shown) < len(cells):
        yield f"    {_more(len(cells) - len(shown))}"


def _way(change: Change) -> str:
    return "short" if change.side == "lower" else "over"


def _move(change: Change) -> str:
    verb = "lower" if change.side == "lower" else "raise"
    subject = change.name if change.kind == "row" else f"the {change.side} bound of {change.name}"
    return f"{verb} {subject} by {_amount(change.amount)}"


def _listing(lead: str, texts: list[str], tail: str, everything: bool) -> list[str]:
    shown = texts if everything else texts[:_NAMES_IN_A_LINE]
    more = f" and {len(texts) - len(shown):,} more" if len(shown) < len(texts) else ""
    return _wrapped(f"{lead}{', '.join(shown)}{more}{tail}")


def _wrapped(line: str) -> list[str]:
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    return wrapped(line, _WIDTH, indent)


def _conflict(explanation: Explanation, everything: bool) -> Iterator[str]:
    # From a deck, one line serves for all the helper rows and columns of a function.
    helpers = {name: text for name, text in explanation.helpers.items() if text}
    listed = [m for m in explanation.conflict if everything or m.family not in helpers]
    rows = [member for member in listed if member.kind == "row"]
    rules = [member for member in listed if member.kind != "row"]
    whole = any(m.kind in ("integer", "semicontinuous") for m in rules if m.family not in helpers)
    ending = ", though any fewer can" if explanation.irreducible else ""
    cause = "Only integrality stands in the way. " if whole else ""
    yield f"{cause}These cannot all hold{ending}:"
    groups = _by_family(rows)
    for group in groups if everything else groups[:_ROW_LINES]:
        shown = group if everything else group[: max(1, _ROW_LINES // 2 // len(groups))]
        if group[0].family is None and not everything:
            shown = group[:_ROW_LINES]
        for member in shown:
            yield from _wrapped(f"  {member.text}{_where(member) if member is group[0] else ''}")
        if hidden := group[len(shown) :]:
            yield from _listing("    likewise ", [m.name for m in hidden], "", everything)
    if not everything and len(groups) > _ROW_LINES:
        yield f"  {_more(sum(map(len, groups[_ROW_LINES:])))}"
    functions = {m.place: m for m in explanation.conflict if m.family in helpers}
    for member in functions.values():
        yield from _wrapped(f"  {_function(member, helpers[member.family or ''])}{_where(member)}")
    groups = _by_family(rules)
    for group in groups if everything else groups[:_ROW_LINES]:
        for kind in dict.fromkeys(member.kind for member in group):
            texts = [member.text for member in group if member.kind == kind]
            yield from _listing("  ", texts, _where(group[0]), everything)
    if not everything and len(groups) > _ROW_LINES:
        yield f"  {_more(sum(map(len, groups[_ROW_LINES:])))}"
    if functions and not everything:
        yield "A function's rows may also rest on its variables' bounds; --all lists those rows."


def _function(member: Member, text: str) -> str:
    column = ".".join(str(member.family).split(".")[:2])
    held = ", which holds its argument between its points" if text.startswith("piecewise") else ""
    return f"{column} is {text}{held}"


def _unbounded(explanation: Explanation, everything: bool) -> Iterator[str]:
    rate, runaways = explanation.objective_rate or 0.0, explanation.runaways
    yield "The model is unbounded. From any solution, this step can be taken again and again:"
    shown = runaways if everything else runaways[:_ROW_LINES]
    for runaway in shown:
        verb = "rises" if runaway.direction > 0 else "falls"
        yield f"  {runaway.name} {verb} by {_amount(abs(runaway.direction))}{_where(runaway)}"
    if len(shown) < len(runaways):
        yield f"  {_more(len(runaways) - len(shown))}"
    yield f"Each step {'raises' if rate > 0 else 'lowers'} the objective by {_amount(abs(rate))}."
    yield "Look for a missing bound or row, or for a cost with the wrong sign."
