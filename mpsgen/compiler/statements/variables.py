"""`var`, `preset` and `let`."""

from contextlib import suppress

import numpy as np

from mpsgen.arrays import Bools, Floats
from mpsgen.compiler.checking.checker import CONSTANT, LINEAR
from mpsgen.compiler.declarations import Let, Variable
from mpsgen.compiler.evaluation import linear_forms
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import uniform
from mpsgen.compiler.relational.relation import Relation
from mpsgen.compiler.statements.heading import Heading
from mpsgen.compiler.syntax import expressions as ex
from mpsgen.compiler.syntax import statements as st
from mpsgen.errors import MpsgenError, more
from mpsgen.model import algebra

_TOLERANCE = 1e-9


def declare_var(ev: Evaluator, statement: st.VarStatement, first: int) -> Variable:
    heading, kinds = Heading(ev, statement.name, statement.domain, CONSTANT), statement.kinds
    for bound in (statement.lower, statement.upper):
        if bound is not None:
            heading.checker.value(bound, heading.bound)
    pattern = heading.pattern(statement.pattern)
    with heading.expanded("var") as frame:
        variable = heading.declaration(Variable, frame)
        variable.integer = not kinds.isdisjoint(["integer", "binary"])
        variable.semicontinuous = "semicontinuous" in kinds
        variable.lower, variable.upper = _bounds(ev, statement, variable.integer, frame)
    variable.first, variable.default, variable.pattern = first, statement.default, pattern
    return variable


def _bounds(
    ev: Evaluator, statement: st.VarStatement, integer: bool, frame: Frame
) -> tuple[Floats, Floats]:
    def side(node: ex.Node | None, default: float) -> Floats:
        return uniform(default, frame.size) if node is None else ev.number(node, frame)

    def refuse(bad: Bools, message: str, hint: str) -> None:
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
        "correct the bounds" if statement.lower else "the lower bound is 0 unless stated or `free`",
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


def apply_preset(ev: Evaluator, statement: st.PresetStatement) -> None:
    context, name = ev.context, statement.name
    variable = context.scope.find(name)
    if not isinstance(variable, Variable):
        message = f"{name.text} is a {variable.kind}, and only a variable can be preset"
        raise context.source.error(name.start, message, "name a variable")
    if variable.first_use is not None:
        raise context.source.error(
            name.start,
            f"{name.text} is preset after its first use, on line {variable.first_use.line}",
            "move the preset above that line",
        )
    heading = Heading(ev, name, statement.domain, CONSTANT)
    subscripts = _preset_subscripts(statement, heading)
    heading.checker.count_subscripts(name, len(subscripts), variable)
    heading.checker.value(statement.value, heading.bound)
    variable.first_use = None  # its own `columns(NAME)` is no use
    with heading.expanded("the preset of") as frame:
        keys = Relation([ev.atoms(node, frame) for node in subscripts], frame.size)
        values = ev.number(statement.value, frame)
    _store_preset(ev, statement, variable, keys, values)


def _preset_subscripts(statement: st.PresetStatement, heading: Heading) -> list[ex.Node]:
    subscripts: list[ex.Node] = []
    unplaced = list(statement.domain.names)
    for node in statement.subscripts:
        if isinstance(node, ex.Membership):
            while unplaced and unplaced[0] in node.free:
                subscripts.append(ex.bound_name(unplaced.pop(0), node))
        else:
            heading.checker.value(node, heading.bound)
            subscripts.append(node)
    return subscripts


def _store_preset(
    ev: Evaluator, statement: st.PresetStatement, variable: Variable, keys: Relation, values: Floats
) -> None:
    def fault(bad: Bools, message: str, hint: str) -> MpsgenError:
        row = int(bad.argmax())
        label = ev.context.label(variable.name, keys, row)
        message = f"the preset {label} = {values[row]:.15g} {message}{more(int(bad.sum()))}"
        return ev.context.source.error(statement.name.start, message, hint)

    entries = variable.keys.find(keys.columns, keys.size)
    if (bad := entries < 0).any():
        hint = f"narrow the preset, or widen the declaration on line {variable.place.line}"
        raise fault(bad, f"is outside the domain of {variable.name}", hint)
    lower, upper = variable.lower[entries], variable.upper[entries]
    allowance = _TOLERANCE * np.maximum(1, np.abs(values))
    outside = (values < lower - allowance) | (values > upper + allowance) | np.isinf(values)
    if (bad := outside & ~(variable.semicontinuous & (values == 0))).any():
        bounds = f"{lower[bad.argmax()]:.15g} and {upper[bad.argmax()]:.15g}"
        raise fault(bad, f"is outside its bounds, {bounds}", "correct the value or the bounds")
    if variable.integer and (bad := np.abs(values - np.rint(values)) > _TOLERANCE).any():
        raise fault(bad, "is not a whole number", f"{variable.name} is integer; round the value")
    if not keys.size:
        return
    if variable.presets is None:
        variable.presets = np.full(variable.keys.size, np.nan)
        variable.preset_lines = np.zeros(variable.keys.size, np.int32)
    earlier = variable.presets[entries]
    if (bad := np.abs(earlier - values) > allowance).any():
        line = variable.preset_lines[entries[bad.argmax()]]
        message = f"contradicts the preset {earlier[bad.argmax()]:.15g} on line {line}"
        raise fault(bad, message, "narrow one of the two")
    variable.presets[entries] = values
    variable.preset_lines[entries] = ev.context.source.place(statement.name.start).line or 0


def declare_let(ev: Evaluator, statement: st.LetStatement) -> Let:
    heading = Heading(ev, statement.name, statement.domain, LINEAR)
    heading.checker.value(statement.body, heading.bound)
    with heading.expanded("let") as frame:
        let = heading.declaration(Let, frame)
    let.body = statement.body
    # A let is substituted where it is used, so an entry that fails is an error only if used.
    with suppress(MpsgenError):
        let.expressions = linear_forms.substitute(ev, let, np.arange(frame.size))
    return let
