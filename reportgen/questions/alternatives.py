"""`alternatives`: what else is nearly as good."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError, counted
from mpsgen.model import Model, Within, objectives_of, value_of, with_objectives
from reportgen.questions.answer import Answer, figure
from reportgen.questions.decisions import differs, first_few, named_columns, selected, table_of
from reportgen.questions.inquiry import Inquiry, Source, inquiry, listed
from reportgen.questions.margins import minimizing, no_worse
from reportgen.questions.next_best import Unsettled, next_best, ranking
from reportgen.tables import cells
from reportgen.tables.table import Table
from solver_bridge import Solution
from solver_bridge.derived_models import is_discrete, outer_bounds, ranked_objectives
from solver_bridge.solvers import QUADRATIC_ROWS, SOLVERS

_ROUNDING = 1e-9
_RANGES_A_BATCH = 16
_IN_ORDER = "Each solution is the best of those that differ from the solutions before it."


@checked
def alternatives(
    model: Source,
    of: str | Sequence[str] = (),
    *,
    count: int = 5,
    within: float | str | None = None,
    **options: Any,
) -> Answer:
    """Find what else is nearly as good as the optimum, in the variables or entries named by `of`.

    For integers, the cases are the `count` best solutions that differ in them, best first. For
    continuous ones, the table `Ranges` has each entry's `least` and `most`. `within` is how far the
    first objective may slip: an amount, or a share such as "2%". Without it, ranges are those of
    the optimal solutions. By default `of` is every integer variable, or with none, every variable.
    `options` are as in `whatif`, and an `executor` takes the independent solves.
    """
    if count < 1:
        raise MpsgenError("the count must be 1 or more", hint="it includes the best solution")
    margin = None if within is None else _margin(within)
    with inquiry("alternatives", model, options) as asked:
        own = _without_margins(asked)
        names = [part for text in listed(of) for part in _at_commas(text)]
        whole, continuous = _chosen(asked, names)
        best = None
        with asked.steps("the best solution"):
            best = asked.solve(own)
        if best is not None:
            is_listed = len(whole) and best.values is not None and count > 1
            asked.add_case("solution 1", own, best, _IN_ORDER if is_listed else "")
        if best is None or best.values is None:
            if best is not None and best.status in ("infeasible", "unbounded"):
                return asked.answer(f"The model is {best.status}; `mpsgen explain` says why.")
            return asked.answer("No solution was found.")
        if best.status != "optimal":
            asked.notes.append("Solution 1 is not proven optimal, so there may be better ones.")
        parts = []
        if len(whole):
            parts.append(_solutions(asked, own, best, whole, count, margin))
        if len(continuous):
            parts.append(_ranges(asked, own, best, continuous, margin or Within()))
        return asked.answer(" ".join(text for text, _ in parts), [table for _, table in parts])


def _margin(within: float | str) -> Within:
    text = str(within).strip()
    try:
        amount = float(text.removesuffix("%"))
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        hint = "give a share of the optimum, such as 2%, or an amount, such as 500"
        raise MpsgenError(f"within must be 0 or more, not {within}", hint=hint)
    return Within(amount / 100, True) if text.endswith("%") else Within(amount)


def _at_commas(text: str) -> list[str]:
    """`open, ship[s, t]` is two selections."""
    parts, depth = [""], 0
    for piece in re.findall(r'"[^"]*"|.', text, re.DOTALL):
        depth += (piece == "[") - (piece == "]")
        if piece == "," and not depth:
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def _without_margins(asked: Inquiry) -> Model:
    """With a margin between ranks, one solution would not be plainly better than another."""
    if not any(each.within.amount for each in ranked_objectives(asked.model)[:-1]):
        return asked.model
    asked.notes.append(
        "Solutions are ranked by the objectives in order, without the margins between them. "
        "--within gives the first one a margin."
    )
    strict = [each._replace(within=Within()) for each in objectives_of(asked.model)]
    return with_objectives(asked.model, strict)


def _chosen(asked: Inquiry, names: Sequence[str]) -> tuple[Ints, Ints]:
    """The integer columns, and the continuous ones."""
    model = asked.model
    is_whole = model.integer & (not asked.settings.solving.get("relax"))
    if names:
        columns = selected(model, names)
    else:
        is_own = ~model.columns.is_helper
        columns = np.flatnonzero(is_own & is_whole if (is_own & is_whole).any() else is_own)
    if not len(columns):
        raise MpsgenError("there is no variable to vary", hint="name one with --of")
    return columns[is_whole[columns]], columns[~is_whole[columns]]


def _solutions(
    asked: Inquiry, model: Model, best: Solution, columns: Ints, count: int, margin: Within | None
) -> tuple[str, Table]:
    assert best.objective is not None and best.values is not None
    optimum, sign = best.objective, -1 if model.maximize else 1
    allowed = math.inf if margin is None else margin.of(optimum) + _ROUNDING * max(1, abs(optimum))
    found: list[Solution] = []
    is_all = False
    with asked.steps("the next best solutions", count) as progress:
        later = next_best(asked, model, best, columns)
        try:
            while len(found) + 1 < count and not is_all:
                progress.done = len(found) + 1
                each = next(later, None)
                if each is None or sign * ((each.objective or 0) - optimum) > allowed:
                    is_all = True
                else:
                    found.append(each)
        except Unsettled:
            asked.notes.append("The solver could not settle whether there are more solutions.")
    found.sort(key=lambda each: ranking(model, each))  # with a gap, they may come out of order
    labels = named_columns(model, asked.settings.patterns).labels(columns)
    first = best.values[columns].round()
    moves: list[list[str]] = [[]]
    for number, each in enumerate(found, 2):
        assert each.values is not None
        asked.add_case(f"solution {number}", model, each, _IN_ORDER)
        values = each.values[columns].round() + 0
        moves.append([f"{labels[n]} = {values[n]:.15g}" for n in np.flatnonzero(values != first)])
    objectives = np.array([each.objective for each in (best, *found)], float)
    numbers = {"objective": objectives, "change": objectives - optimum}
    table = table_of("Alternatives", "scenario", list(asked.cases), numbers)
    texts = cells.from_texts([first_few(each) for each in moves])
    table = replace(table, columns={**table.columns, "differs from solution 1": texts})
    limit = "" if margin is None else f" within {margin}"
    sentence = f"The best solution has {model.objective_name} {figure(optimum)}"
    if found:
        loss = float(f"{abs(objectives[1] - optimum):.7g}")
        worse = f"is {figure(loss)} worse" if loss > _ROUNDING * abs(optimum) else "is as good"
        sentence += f", and the next {worse}, with {first_few(moves[1])}"
    if is_all:
        others = counted(len(found), "other choice") if found else "no other choice"
        return f"{sentence}. There {'are' if len(found) > 1 else 'is'} {others}{limit}.", table
    return f"{sentence}.", table


def _ranges(
    asked: Inquiry, model: Model, best: Solution, columns: Ints, margin: Within
) -> tuple[str, Table]:
    assert best.objective is not None and best.values is not None
    values = best.values if model.true_values is None else model.true_values(best.values)
    bounds = np.array(outer_bounds(model))[:, columns]
    ends = np.where(bounds == values[columns], bounds, np.nan)

    def searched(near: Model, searches: list[tuple[int, int]]) -> Iterator[Model]:
        for side, sign in enumerate([1.0, -1.0]):
            for n, column in enumerate(columns):
                if np.isnan(ends[side, n]):
                    searches.append((side, n))
                    cost = np.zeros(len(values))
                    cost[column] = sign
                    yield minimizing(near, cost)

    with asked.steps("each entry's least and most", ends.size) as progress:
        for share in (0, _ROUNDING):  # the second, for ends on which the solver failed
            near = _nearly_optimal(asked, model, values, margin.of(best.objective), share)
            searches: list[tuple[int, int]] = []
            for number, solution in asked.solve_all(searched(near, searches), _RANGES_A_BATCH):
                side, n = searches[number]
                if solution.values is not None:
                    reached = (
                        bounds == solution.values[columns]
                    )  # and these need no solve of their own
                    ends[reached] = bounds[reached]
                    if solution.status == "optimal" or solution.reason == "gap":
                        ends[side, n] = solution.values[columns[n]]
                elif solution.status == "unbounded":
                    ends[side, n] = np.inf if side else -np.inf
                progress.done = int((~np.isnan(ends)).sum())
    least, most = np.minimum(ends[0], values[columns]), np.maximum(ends[1], values[columns])
    if unknown := int(np.isnan(ends).sum()):
        asked.notes.append(f"{counted(unknown, 'end')} of the ranges could not be found.")
    labels = named_columns(model, asked.settings.patterns).labels(columns)
    widths = np.where(differs(least, most), np.nan_to_num(most - least), 0)
    name, size = model.objective_name, f"{len(columns):,}"
    where = f"With {name} within {margin} of" if margin.amount else f"With {name} at"
    sentence = f"{where} its best, {figure(best.objective)}, "
    if widths.any():
        n = int(widths.argmax())
        moving = f"{'at least ' if unknown else ''}{np.count_nonzero(widths):,}"
        sentence += (
            f"{moving} of {size} entries can move. "
            f"The widest range is that of {labels[n]}, from {least[n] + 0:,.6g} to {most[n]:,.6g}."
        )
    else:
        sentence += "no entry was found to move." if unknown else "no entry can move."
    note = "Each range is found by itself: the entries may not all reach their ends together."
    if np.isinf(ends).any():
        note += " An end at infinity is null in JSON."
    numbers = {"value": values[columns], "least": least, "most": most}
    table = table_of("Ranges", "entry", labels, numbers, note)
    return sentence, replace(table, zeros=(least == 0) & (most == 0))


def _nearly_optimal(
    asked: Inquiry, model: Model, values: Floats, margin: float, share: float
) -> Model:
    """Each objective that is held may also slip by a `share` of its value, for rounding."""
    first, *later = ranked_objectives(model)
    if later and margin:
        asked.notes.append(f"The ranges hold {first.name} alone, and not the objectives after it.")
    able = [name for name, takes in SOLVERS.items() if QUADRATIC_ROWS in takes]
    is_able = (asked.settings.solving.get("solver") or "").lower() in able
    near = minimizing(model, np.zeros(len(values)))
    for each in [first] if margin else [first, *later]:
        needs_row = each.quadratic is not None and (bool(margin) or is_discrete(model))
        if needs_row and not is_able:
            asked.notes.append(
                f"The quadratic terms of {each.name} are held as they are at the optimum, so the "
                f"true ranges may be wider. For those, use --solver with one of: {', '.join(able)}."
            )
        slip = margin + share * max(1, abs(value_of(each, values)))
        near = no_worse(near, each, values, slip, quadratic_row=needs_row and is_able)
    return near
