"""What a declaration demands of its values or members: `integer`, `>= 0`, `in S`, `within S`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Ints
from mpsgen.compiler.evaluation.evaluator import Evaluator, Values
from mpsgen.compiler.evaluation.on_demand import Fault
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import more
from mpsgen.mathprog import functions, typed
from mpsgen.mathprog.typed import Typed, made
from mpsgen.naming import quoted
from mpsgen.program import expressions as ex
from mpsgen.program.source import Span
from mpsgen.program.statements import Word
from mpsgen.program.symbols import OnDemand


class Rule(NamedTuple):
    test: ex.Node
    attribute: Span
    needs_members: bool = False
    """Others take plain numbers, which saves making a member of each."""


def _part(position: int, at: Span) -> ex.Node:
    """The value under test, or one part of the member."""
    return ex.bound_name(f"#part{position}", at)


def related(relation: str, other: ex.Node, at: Span) -> Rule:
    sides = [_part(0, at), other]
    return Rule(made(ex.Comparison(sides, [relation]), at, sides), at)


def among(collection: Typed, at: Span) -> Rule:
    parts = [_part(position, at) for position in range(collection.dimension)]
    return Rule(typed.all_of(typed.memberships(parts, collection, at), at), at, needs_members=True)


def of_type(word: Word) -> Rule:
    if word.text == "integer":
        return related("==", functions.call("floor", [_part(0, word)], word), word)
    sides = [related("==", typed.literal(value, word), word).test for value in (0.0, 1.0)]
    return Rule(made(ex.Logical(sides, ["or"]), word, sides), word)


@dataclass
class ValueRules:
    declared: OnDemand
    rules: Sequence[Rule]

    def __call__(self, ev: Evaluator, keys: Frame, values: Values) -> Fault | None:
        return _first_fault(
            ev, self.declared, self.rules, keys, np.arange(keys.size), [values], "{} = {} is"
        )


@dataclass
class MemberRules:
    declared: OnDemand
    rules: Sequence[Rule]

    def __call__(self, ev: Evaluator, keys: Frame, owners: Ints, members: Relation) -> Fault | None:
        return _first_fault(
            ev,
            self.declared,
            self.rules,
            keys,
            owners,
            members.columns,
            "{} has the member {}, which is",
        )


def _first_fault(
    ev: Evaluator,
    declared: OnDemand,
    rules: Sequence[Rule],
    keys: Frame,
    owners: Ints,
    parts: Sequence[Values],
    subject: str,
) -> Fault | None:
    for test, attribute, needs_members in rules:
        columns = map(ev.as_atoms, parts) if needs_members else parts
        frame = keys.take(owners, {f"#part{at}": column for at, column in enumerate(columns)})
        if (bad := ~ev.truth(test, frame)).any():
            row = int(bad.argmax())
            label = ev.context.label(declared.name, frame.keys(declared.subscripts), row)
            shown = ",".join(quoted(ev.members.members(ev.as_atoms(p[[row]]))[0]) for p in parts)
            message = subject.format(label, shown if len(parts) == 1 else f"({shown})")
            message += f" not {attribute.quoted}{more(int(bad.sum()))}"
            return row, message, f"correct it, or the declaration at {attribute.place}", attribute
    return None
