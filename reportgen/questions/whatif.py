"""`whatif`: what a change would cost, and what else would move."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import solver_bridge
from mpsgen.arguments import checked
from mpsgen.arrays import Floats
from mpsgen.errors import MpsgenError, counted
from mpsgen.model import ColumnStyle, Model, NumberFormat, value_of
from reportgen.building.objective import objective_parts
from reportgen.questions.answer import Answer, figure
from reportgen.questions.decisions import differs, first_few, named_columns, selected, table_of
from reportgen.questions.inquiry import Inquiry, Source, inquiry, listed
from reportgen.questions.nearest import (
    ANY_OPTIMUM,
    ROUNDING,
    family_scales,
    in_order_of,
    nearest_optimum,
    true_values,
)
from reportgen.tables.explanation import reasons_in
from reportgen.tables.table import Table
from solver_bridge import Solution
from solver_bridge.derived_models import (
    ranked_objectives,
    relaxation,
)
from solver_bridge.matching_axes import earlier_positions

_Changes = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


@checked
def whatif(
    model: Source,
    changes: _Changes = (),
    *,
    keep: str | Sequence[str] = (),
    base_changes: _Changes = (),
    **options: Any,
) -> Answer:
    """Solve a model without and with `changes`, and say what they cost and which decisions move.

    The cases are `base` and `changed`. Of the changed model's optima, the one nearest to the base
    is shown. If it has no solution, the answer is that of `solver_bridge.explain`.
    `keep` names variables or entries that stay at the base's values, unless a change fixes them.
    `base_changes` apply to both cases, and so do `options`: the keywords of `run`, with `folder`.
    `time_limit` is for the whole answer. At the limit or on Ctrl-C, finished cases are returned.
    """
    changes = listed(changes)
    if not any(str(change).strip() for change in changes):
        hint = "give one or more, such as 'fix open[\"Elm\"] = 1'"
        raise MpsgenError("whatif needs a change to try", hint=hint)
    if options.get("keep_from") is not None:
        options["keep"], keep = keep, ()
    with inquiry("whatif", model, {**options, "changes": base_changes}) as asked:
        changed = asked.bind(changes)  # now, so that an error in a change costs no solve
        if keep:
            selected(changed, listed(keep))
        base = after = None
        with asked.steps("the base", 3) as progress:
            base = asked.add_case("base", asked.model, asked.solve(asked.model)).solution
            asked.check_time()
            if keep:
                changed = _keeping(changed, base, listed(keep))
            progress.done, progress.detail = 1, "the changed model"
            after = asked.solve(changed)
            progress.done, progress.detail = 2, "the optimum nearest to the base"
            if base.values is not None and after.values is not None:
                asked.notes.append(
                    unfinished := f"The search for ties was cut short, {ANY_OPTIMUM}"
                )
                after = nearest_optimum(asked, changed, after, base)
                asked.notes.remove(unfinished)
        if after is not None:
            after = asked.add_case("changed", changed, after).solution
        if base is None or after is None or base.values is None or after.values is None:
            return _without_comparison(asked, changed, base, after)
        return _comparison(asked, changed, base, after)


def _keeping(model: Model, base: Solution, selections: Sequence[str]) -> Model:
    if base.values is None or base.model is None:
        hint = "leave out --keep, or give an earlier solution with --from"
        raise MpsgenError(f"there is nothing to keep, since the base is {base.status}", hint=hint)
    values, earlier = base.values.copy(), earlier_positions(base.model.columns, model.columns)
    fixed = (model.column_lower == model.column_upper) & (earlier >= 0)
    values[earlier[fixed]] = model.column_lower[fixed]
    for selection in selections:
        model = solver_bridge.keep(model, replace(base, values=values), selection)
    return model


def _without_comparison(
    asked: Inquiry, changed: Model, base: Solution | None, after: Solution | None
) -> Answer:
    def outcome(solution: Solution | None) -> str:
        if solution is not None and solution.objective is not None and solution.model:
            return f"has {solution.model.objective_name} {figure(solution.objective)}"
        if solution is not None and solution.status in ("infeasible", "unbounded"):
            return f"is {solution.status}"
        return "was not solved"

    sentence = f"The changed model {outcome(after)}. The base {outcome(base)}."
    explanation = None
    if after is not None and after.values is None and after.status != "limit":
        with asked.steps("why there is no solution"):
            asked.check_time()
            left = asked.deadline.left
            posed = relaxation(changed) if after.relaxed else changed
            try:
                explanation = solver_bridge.explain(posed, **({"time_limit": left} if left else {}))
            except MpsgenError as error:
                asked.notes.append(f"There is no explanation: {error.message}.")
    if explanation is None:
        return asked.answer(sentence)
    notes, tables = reasons_in(explanation)
    asked.notes += notes
    return asked.answer(sentence, tables, explanation=explanation.to_dict())


def _comparison(asked: Inquiry, changed: Model, base: Solution, after: Solution) -> Answer:
    before, now = true_values(asked.model, base), true_values(changed, after)
    earlier = {each.name: value_of(each, before) for each in ranked_objectives(asked.model)}
    effects = [
        _effect(each.name, earlier.get(each.name), value_of(each, now))
        for each in ranked_objectives(changed)
    ]
    moved, phrases = _moved(asked, changed, base, after)
    moves = f"It moves {counted(len(phrases), 'decision')}: {first_few(phrases)}"
    sentences = (
        f"With the change, {'; '.join(effects)}. {moves if phrases else 'No decision moves'}."
    )
    if {base.status, after.status} != {"optimal"}:
        asked.notes.append("Not both cases are proven optimal, so the true effect may differ.")
    old, new = _parts(asked, asked.model, before), _parts(asked, changed, now)
    names = [name for name in {**old, **new} if old[name] or new[name]]
    names.sort(key=lambda name: -abs(new[name] - old[name]))
    was, is_now = (np.array([parts[name] for name in names]) for parts in (old, new))
    columns = {"base": was, "changed": is_now, "change": is_now - was}
    parts = table_of("Objective by family", "family", names, columns)
    if len(names) > 1:
        parts = replace(parts, styles=dict.fromkeys(columns, ColumnStyle(totals=("family",))))
    return asked.answer(sentences, [parts, moved])


def _effect(name: str, before: float | None, after: float) -> str:
    if before is None:
        return f"{name} is {figure(after)}"
    if abs(after - before) <= ROUNDING * max(1, abs(before)):
        return f"{name} stays at {figure(before)}"
    share = f" ({100 * abs(after / before - 1):.3g}%)" if abs(before) > ROUNDING else ""
    way = "rises" if after > before else "falls"
    amount = figure(float(f"{abs(after - before):.7g}"))
    return f"{name} {way} by {amount}{share}, from {figure(before)} to {figure(after)}"


def _parts(asked: Inquiry, model: Model, values: Floats) -> defaultdict[str, float]:
    families = named_columns(model, asked.settings.patterns).families
    return defaultdict(float, objective_parts(model, values, families))


def _moved(
    asked: Inquiry, changed: Model, base: Solution, after: Solution
) -> tuple[Table, list[str]]:
    """A decision that only one of the models has counts as zero in the other."""
    assert base.values is not None and after.values is not None
    old, new = (named_columns(each, asked.settings.patterns) for each in (asked.model, changed))
    before = np.nan_to_num(in_order_of(changed, base))
    moved = np.flatnonzero(differs(before, after.values) & ~new.is_helper)
    is_gone = (earlier_positions(changed.columns, asked.model.columns) < 0) & ~old.is_helper
    later = np.nan_to_num(in_order_of(asked.model, after))
    gone = np.flatnonzero(is_gone & differs(base.values, later))
    was = np.append(before[moved], base.values[gone])
    now = np.append(after.values[moved], later[gone])
    scales = (
        family_scales(new, before, after.values)[moved],
        family_scales(old, base.values, later)[gone],
    )
    shares = np.abs(now - was) / np.concatenate(scales)
    is_whole = np.append(changed.integer[moved], asked.model.integer[gone])
    order = np.lexsort((-np.abs(now - was), ~is_whole, -shares.round(6)))
    labels = new.labels(moved) + old.labels(gone)
    names, was, now = [labels[n] for n in order], was[order], now[order]
    phrases = [
        f"{name} from {a:,.6g} to {b:,.6g}"
        for name, a, b in zip(names, was.round(8) + 0, now.round(8) + 0, strict=True)
    ]
    columns = {"base": was, "changed": now, "change": now - was, "share": shares[order]}
    note = "Largest first, by share: the move as a part of the largest value in its family."
    table = table_of("Decisions that moved", "decision", names, columns, note)
    percent = NumberFormat(1, after="%", is_stated=True)
    return replace(table, styles={"share": ColumnStyle(format=percent)}), phrases
