"""`sensitivity`: which inputs matter, and how far one can move before a decision changes."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Cells, Model, Subscript, Within, objectives_of, with_objectives
from mpsgen.queries import Input, ModelReader, setting
from reportgen.questions.answer import Answer, figure
from reportgen.questions.decisions import differs
from reportgen.questions.inquiry import Inquiry, Solve, Source, Variants, inquiry
from reportgen.questions.nearest import nearest_optimum
from reportgen.questions.slopes import STRUCTURAL, Slope, slope_of
from reportgen.questions.stability import Decision, End, EndSearch
from reportgen.tables import cells
from reportgen.tables.table import Table
from solver_bridge import Solution
from solver_bridge.derived_models import is_discrete
from solver_bridge.solving import with_duals

_NO_INPUTS = "MPS and LP files hold no parameters: `mpsgen report --ranging` gives their ranges"
_MOST_NAMED = 3
_MOST_BATCHES = 8  # a worker parses the model and its data once for each
_LARGE_MARKER = re.compile(r"9{3,}|10{3,}|1e\+\d+")


@checked
def sensitivity(
    model_file: Source, input: str | None = None, *, of: str | Sequence[str] = (), **options: Any
) -> Answer:
    """Which inputs matter, or how far one `input` can move before the decision changes.

    The table `Sensitivity` has each `input`, and the objective's `change` for 1% more of it, to
    first order. With an `input`, such as "rate", "fixed_cost[Elm]" or a whole column, it has the
    `lowest` and `highest` at which the variables in `of` keep their values; for a column these are
    factors. `of` is all the integers by default. `options` are those of `run`.
    """
    selections = [of] if isinstance(of, str) else list(of)
    if input is None and selections:
        hint = "name the input to move, as in: sensitivity MODEL rate --of open"
        raise MpsgenError("--of needs an input", hint=hint)
    if isinstance(model_file, Model) and ModelReader(model_file).inputs():
        hint = "give the model's file, or the Program that `mpsgen.prepare` makes of it"
        raise MpsgenError("a Model is compiled already, so its inputs cannot move", hint=hint)
    with inquiry("sensitivity", model_file, options) as asked:
        return _slopes(asked) if input is None else _range(asked, input.strip(), selections)


def _base(asked: Inquiry, model: Model) -> Solution | None:
    """Its solution, saved as the case `base`, if it is an optimum."""
    solution = None
    with asked.steps("the base"):
        solution = asked.solve(model)
    if solution is None:
        return None
    asked.add_case("base", model, solution)
    if solution.status == "optimal" or (solution.reason == "gap" and solution.values is not None):
        return solution
    asked.notes.append(f"The status is {solution.status}.")
    if solution.status in ("infeasible", "unbounded"):
        asked.notes.append("`mpsgen explain` says why.")
    return None


def _first_rank(model: Model) -> Model:
    if not model.other_objectives:
        return model
    first, *others = objectives_of(model)
    unranked = [each._replace(is_ranked=False) for each in others]
    return with_objectives(model, [first._replace(within=Within()), *unranked])


def _slopes(asked: Inquiry) -> Answer:
    reader = ModelReader(asked.model)
    if not (inputs := reader.inputs()):
        raise MpsgenError("the model has no inputs to vary", hint=_NO_INPUTS)
    model, name = _first_rank(asked.model), asked.model.objective_name
    if any(each.is_ranked for each in asked.model.other_objectives):
        asked.notes.append(f"Only {name} was optimised; --objective picks another.")
    if (solution := _base(asked, model)) is None:
        return asked.answer("The model has no proven optimum to measure from.")
    solution = with_duals(model, solution)
    if solution.duals is None or solution.reduced_costs is None:
        hint = "--sweep or `mpsgen whatif` measures a change by solving again"
        raise MpsgenError(" ".join(["the slopes need duals.", *solution.notes[-1:]]), hint=hint)
    slopes: dict[str, Slope] = {}
    size = 1 if asked.executor is None else math.ceil(len(inputs) / _MOST_BATCHES)
    tasks = {
        at: partial(_slopes_of, inputs[at : at + size], asked.variants, model, solution)
        for at in range(0, len(inputs), size)
    }
    with asked.steps("each input's slope", len(inputs)) as progress:
        for _, found in asked.run_all(tasks):
            slopes |= found
            progress.done = len(slopes)
    names = [each.name for each in inputs if each.name in slopes]
    names.sort(key=lambda n: -np.nan_to_num(abs(slopes[n].change), nan=-1))
    changes = np.array([float(f"{slopes[n].change:.6g}") for n in names])
    columns = {"change": Cells(changes)}
    if any(remarks := [slopes[n].remark for n in names]):
        columns["remark"] = cells.from_texts(remarks)
    held = ", with the integers held fixed" if is_discrete(model) and not solution.relaxed else ""
    asked.notes.append(
        f"These are first-order estimates{held}. "
        "A degenerate optimum may have another slope on each side."
    )
    key = Subscript("input", names, np.arange(len(names)))
    note = f"The change in {name} for 1% more of each input."
    table = Table(
        "Sensitivity", len(names), (key,), columns, chart="bar", charted="change", note=note
    )
    moving = [(n, change) for n, change in zip(names, changes, strict=True) if abs(change) > 0]
    if not moving:
        return asked.answer(f"No input was found to move {name} to first order.", [table])
    (top, change), *following = moving[:_MOST_NAMED]
    answer = f"{top} matters most: 1% more of it {'raises' if change > 0 else 'lowers'} {name} "
    answer += f"by about {figure(abs(change))}."
    if following:
        answer += f" Next: {' and '.join(f'{n} ({figure(c)})' for n, c in following)}."
    return asked.answer(answer, [table])


def _slopes_of(
    inputs: Sequence[Input], variants: Variants, model: Model, solution: Solution, _: Solve
) -> dict[str, Slope]:
    reader = ModelReader(model)

    def slope(input: Input) -> Slope:
        numbers = reader.listing(input.name).columns["value"].numbers
        if not len(numbers):  # nothing but a default of zero
            return Slope(0.0)

        def scaled(but: float | None, factor: float) -> Model:
            return variants.bind(input.scaled_by(factor, but=but))

        whole = slope_of(model, solution, partial(scaled, None))
        if input.arity and whole.remark.startswith(STRUCTURAL):
            for marker in _markers(np.append(numbers, input.default or 0)):
                change, remark = slope_of(model, solution, partial(scaled, marker))
                if not math.isnan(change):
                    left = f"its entries of {figure(marker)} are left as they are"
                    return Slope(change, "; ".join(filter(None, [left, remark])))
        return whole

    return {each.name: slope(each) for each in inputs}


def _markers(numbers: Floats) -> list[float]:
    """Values that may stand for "no limit", such as -1 and 99999."""
    lowest, highest = (float(end) for end in (numbers.min(), numbers.max()))
    is_large = bool(_LARGE_MARKER.fullmatch(f"{highest:.15g}"))
    return [lowest] * (-math.inf < lowest < 0) + [highest] * is_large


class _Varied(NamedTuple):
    """An input as one number: its own value, or the factor on a whole column."""

    label: str
    value: float
    change: Callable[[float], str]


def _varied(model: Model, text: str) -> _Varied:
    reader, name = ModelReader(model), text.partition("[")[0].strip()
    names, symbol = [each.name for each in reader.inputs()], reader.symbols().get(name)
    if symbol is None or not (name in names or symbol.kind == "parameter"):
        known = f"its inputs are: {', '.join(names)}" if names else _NO_INPUTS
        raise MpsgenError(f"the model has no input {name}", hint=did_you_mean(name, names, known))
    if symbol.arity and name == text:
        return _Varied(f"the factor on {name}", 1.0, reader.input(name).scaled_by)
    value = reader.setting_of(text)
    if isinstance(value, str) or not math.isfinite(value):
        raise MpsgenError(f"{text} is {value}, and cannot be moved", hint="name a finite number")
    return _Varied(text, float(value), partial(setting, text))


def _bound(variants: Variants, varied: _Varied, value: float) -> Model:
    return variants.bind(varied.change(value))


def _end(
    decision: Decision,
    bind: Callable[[float], Model],
    select: Callable[[Model], Ints],
    start: float,
    direction: int,
    solve: Solve,
) -> End:
    return EndSearch(decision, lru_cache(2)(bind), select, solve).run(start, direction)


def _selected(selections: Sequence[str], model: Model) -> Ints:
    if not selections:
        return np.flatnonzero(model.integer & ~model.columns.is_helper)
    reader = ModelReader(model)
    return np.unique(np.concatenate([reader.columns(each) for each in selections]))


def _range(asked: Inquiry, text: str, selections: Sequence[str]) -> Answer:
    model, varied = asked.model, _varied(asked.model, text)
    select = partial(_selected, selections)
    if not len(select(model)):
        names = [family.name for family in model.columns.families if not family.helper]
        hint = f"name a variable with --of; the model has: {', '.join(names)}"
        raise MpsgenError("there is no decision to watch", hint=hint)
    bind = partial(_bound, asked.variants, varied)
    bind(varied.value)  # a change that cannot be made is an error, and not an end of the range
    if (base := _base(asked, model)) is None:
        return asked.answer("The model has no proven optimum to measure from.")
    assert base.values is not None
    decision = Decision(model.columns, base.values)
    search = partial(_end, decision, bind, select, varied.value)
    searches = {"above": partial(search, 1), "below": partial(search, -1)}
    ends = dict.fromkeys(("below", "above"), End(math.nan, remark="not reached"))
    moves: list[_Move] = []
    with asked.steps(f"the range of {text}", 2) as progress:
        for side, end in asked.run_all(searches):
            ends[side] = end._replace(remark=end.remark or "what changes was not found in time")
            progress.done += 1
    with asked.steps("what changes at each end"):
        for side in searches:
            if math.isfinite((end := ends[side]).value):
                remark, moved = _beyond(asked, side, varied, end.beyond, select, base)
                ends[side] = end._replace(remark=remark)
                moves += moved
    low, high = ends.values()
    columns = {
        "value": Cells(np.array([varied.value])),
        "lowest": Cells(np.array([low.value if math.isfinite(low.value) else np.nan])),
        "highest": Cells(np.array([high.value if math.isfinite(high.value) else np.nan])),
        **{side: cells.from_texts([end.remark]) for side, end in ends.items()},
    }
    note = "The numbers are factors on the whole column." if varied.label != text else ""
    key = Subscript("input", [text], np.arange(1))
    tables = [Table("Sensitivity", 1, (key,), columns, note=note), *_moves_table(moves)]
    subject = ", ".join(selections) or "the integers"
    sentences = [
        f"The choice of {subject} stays best while {varied.label}, now {figure(varied.value)}, "
        f"{_span(low.value, high.value)}.",
        *(
            f"{side.capitalize()}: {end.remark}."
            for side, end in ends.items()
            if not math.isinf(end.value)
        ),
    ]
    asked.notes.append("A change that is undone again between two trial values can be missed.")
    answer = asked.answer(" ".join(sentences), tables)
    answer.complete &= not (math.isnan(low.value) or math.isnan(high.value))
    return answer


def _span(low: float, high: float) -> str:
    lowest, highest = (
        figure(float(f"{end:.5g}")) if math.isfinite(end) else "" for end in (low, high)
    )
    if lowest and lowest == highest:
        return "does not move at all"
    if lowest and highest:
        return f"is between {lowest} and {highest}"
    if lowest or highest:
        return f"is at least {lowest}" if lowest else f"is at most {highest}"
    return "takes any value that was tried"


class _Move(NamedTuple):
    side: str
    variable: str
    base: float
    value: float


def _beyond(
    asked: Inquiry,
    side: str,
    varied: _Varied,
    value: float,
    select: Callable[[Model], Ints],
    base: Solution,
) -> tuple[str, list[_Move]]:
    """What happens just past an end. The solution there becomes a case."""
    try:
        model = _bound(asked.variants, varied, value)
    except MpsgenError as refusal:
        return f"the data is invalid just past this end, as {refusal.message}", []
    model = replace(model, changes=(*asked.model.changes, f"set {varied.label} to {value:.7g}"))
    solution = asked.solve(model)
    if solution.values is None or solution.status not in ("optimal", "feasible"):
        return f"the status is {solution.status}", []
    assert base.values is not None
    chosen = select(model)
    before = Decision(asked.model.columns, base.values).on(model)[chosen]
    nearest = nearest_optimum(asked, model, solution, base)
    # This close to the end, a solver's tolerance may let the base itself pass for an optimum.
    if nearest.values is not None and differs(nearest.values[chosen], before).any():
        solution = nearest
    assert solution.values is not None
    asked.add_case(side, model, solution)
    after = solution.values[chosen]
    distance = np.abs(after - before)
    order = np.argsort(-distance.round(7), kind="stable")[: int((distance > 1e-7).sum())]
    moves = [
        _Move(side, model.columns.label(int(chosen[n])), before[n] + 0.0, after[n] + 0.0)
        for n in order
    ]
    named = [
        f"{m.variable} goes from {figure(m.base)} to {figure(m.value)}" for m in moves[:_MOST_NAMED]
    ]
    rest = f", and {len(moves) - len(named)} more" if len(moves) > len(named) else ""
    return (", ".join(named) or "the decision is at the edge of what is feasible") + rest, moves


def _moves_table(moves: Sequence[_Move]) -> list[Table]:
    if not moves:
        return []
    sides, variables, before, after = zip(*moves, strict=True)
    keys = []
    for name, texts in [("side", sides), ("variable", variables)]:
        codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
        keys.append(Subscript(name, list(codes), np.array([codes[text] for text in texts])))
    columns = {"base": Cells(np.array(before)), "beyond": Cells(np.array(after))}
    return [Table("What changes", len(moves), tuple(keys), columns)]
