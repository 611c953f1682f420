"""`var`, `preset` and `let`."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.compiler.evaluation import domains, linear_forms
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.evaluation.recursive_lets import Recurrence
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import uniform
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.run.values import LetValues, VariableValues
from mpsgen.compiler.statements.heading import expanded
from mpsgen.errors import MpsgenError, more
from mpsgen.model import algebra
from mpsgen.program import expressions as ex
from mpsgen.program import statements as st

_TOLERANCE = 1e-9


def evaluate_var(ev: Evaluator, statement: st.VarStatement, variable: VariableValues) -> None:
    integer = variable.integer = not statement.kinds.isdisjoint(["integer", "binary"])
    variable.semicontinuous = "semicontinuous" in statement.kinds
    variable.pattern = statement.pattern
    with expanded(ev, "var", variable, statement.domain) as frame:
        variable.lower, variable.upper = _bounds(ev, statement, integer, frame)


def _bounds(
    ev: Evaluator, statement: st.VarStatement, integer: bool, frame: Frame
) -> tuple[Floats, Floats]:
    def side(node: ex.Node | None, default: float) -> Floats:
        return uniform(default, frame.size) if node is None else ev.number(node, frame)

    def refuse(bad: Bools, message: str, hint: str | None) -> None:
        if bad.any():
            where = statement.upper or statement.lower or statement.name
            message = message.format(lower[bad.argmax()], upper[bad.argmax()])
            raise ev.context.fault(where, message, hint, frame, bad)

    lower = side(statement.lower, -np.inf if "free" in statement.kinds else 0.0)
    upper = side(statement.upper, np.inf)
    if "binary" in statement.kinds:
        lower, upper = np.maximum(lower, 0), np.minimum(upper, 1)
    refuse(
        lower > upper,
        "the lower bound {:.15g} is above the upper bound {:.15g}",
        "correct the bounds" if statement.lower else statement.name.hint("no lower bound"),
    )
    refuse(
        (lower == np.inf) | (upper == -np.inf),
        "no number lies between the bounds {:g} and {:g}",
        "a lower bound may be -inf, and an upper bound inf",
    )
    if not integer:
        return lower, upper
    # Solvers differ on fractional bounds of an integer column, so the model holds none.
    whole = algebra.rounded_inwards(lower, upper, True)
    message = "no whole number lies between the bounds {:.15g} and {:.15g}"
    refuse(whole[0] > whole[1], message, "widen the bounds")
    return whole


def apply_preset(ev: Evaluator, statement: st.PresetStatement, variable: VariableValues) -> None:
    name = statement.name
    with ev.context.building("the preset of", name.text, statement.domain.names):
        frame = domains.expand(ev, statement.domain, Frame())
        keys = Relation([ev.atoms(node, frame) for node in statement.subscripts], frame.size)
        values = ev.number(statement.value, frame)

    def fault(bad: Bools, message: str, hint: str) -> MpsgenError:
        row = int(bad.argmax())
        label = ev.context.label(variable.name, keys, row)
        message = f"the preset {label} = {values[row]:.15g} {message}{more(int(bad.sum()))}"
        return name.error(message, hint)

    entries = variable.keys.find(keys.columns, keys.size)
    if (bad := entries < 0).any():
        hint = f"narrow the preset, or widen the declaration on {name.line_of(variable.place)}"
        raise fault(bad, f"is outside the domain of {variable.name}", hint)
    values = within_bounds(variable, entries, values, fault)
    if not keys.size:
        return
    if variable.presets is None:
        variable.presets = np.full(variable.keys.size, np.nan)
    earlier = variable.presets[entries]
    if (bad := np.abs(earlier - values) > _TOLERANCE * np.maximum(1, np.abs(values))).any():
        place = next(at for at, those in variable.preset_by if entries[bad.argmax()] in those)
        message = f"contradicts the preset {earlier[bad.argmax()]:.15g} on {name.line_of(place)}"
        raise fault(bad, message, "narrow one of the two")
    variable.presets[entries] = values
    variable.preset_by = ((name.place, entries), *variable.preset_by)


def within_bounds(
    variable: VariableValues,
    entries: Ints,
    values: Floats,
    fault: Callable[[Bools, str, str], MpsgenError],
) -> Floats:
    """Values for some entries. They may come from a saved solution, so they are taken as the
    verifier would take them."""
    own = variable.numbered_entries(entries) - variable.first
    lower, upper = variable.lower[own], variable.upper[own]
    integer, semicontinuous = (
        np.broadcast_to(flags, len(variable.lower))[own]
        for flags in (variable.integer, variable.semicontinuous)
    )
    taken = np.where(integer, np.rint(values), values)
    tolerance = np.where(integer, 0, algebra.TOLERANCE * np.maximum(1, np.abs(values)))
    is_off = semicontinuous & (np.abs(values) <= algebra.TOLERANCE)
    outside = (taken < lower - tolerance) | (taken > upper + tolerance) | np.isinf(values)
    if (bad := outside & ~is_off).any():
        bounds = f"{lower[bad.argmax()]:.15g} and {upper[bad.argmax()]:.15g}"
        raise fault(bad, f"is outside its bounds, {bounds}", "correct the value or the bounds")
    if (bad := np.abs(values - taken) > algebra.INTEGER_TOLERANCE).any():
        raise fault(bad, "is not a whole number", f"{variable.name} is integer; round the value")
    return np.where(is_off & outside, 0, np.clip(taken, lower, upper)) + 0.0


def evaluate_let(ev: Evaluator, statement: st.LetStatement, let: LetValues) -> None:
    with expanded(ev, "let", let, statement.domain) as frame:
        if let.symbol.is_recursive:
            recurrence = Recurrence(let)
            let.recurrence = recurrence.take
            first_batch = len(ev.context.calls.batches)
            recurrence.define(
                ev.context, linear_forms.linear(ev, statement.body, frame), first_batch
            )
            return
    # A let is substituted where it is used, so an entry that fails is an error only if used.
    with suppress(MpsgenError):
        let.expressions = linear_forms.substitute(ev, let, np.arange(frame.size))
