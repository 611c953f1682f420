"""Whether keys lie in a declaration's domain, which is tested and never expanded."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.compiler.observing.near_misses import near_miss
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.members import shown
from mpsgen.compiler.relational.relation import Relation
from mpsgen.errors import MpsgenError
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator
    from mpsgen.compiler.evaluation.on_demand import OnDemandValues


def key_frame(declared: "OnDemandValues", keys: Relation) -> Frame:
    return Frame(keys.size, dict(zip(declared.subscripts, keys.columns, strict=True)))


def unproved(
    ev: "Evaluator",
    declared: "OnDemandValues",
    reference: ex.Reference,
    reach: Callable[[frozenset[str]], Frame | None],
) -> list[Node]:
    """The domain's bindings and conditions that a reference's subscripts might fail.

    `reach` gives a frame with at least every combination that some names take, if that is cheap.
    Most subscripts run over the declared sets, so a few small tests settle millions of keys.
    """
    doubtful = []
    for test in declared.tests:
        subscripts = zip(declared.subscripts, reference.subscripts, strict=True)
        needed = {name: subscript for name, subscript in subscripts if name in test.free}
        with suppress(MpsgenError):
            frame = reach(frozenset().union(*(subscript.free for subscript in needed.values())))
            if frame is not None:
                keys = {name: ev.atoms(subscript, frame) for name, subscript in needed.items()}
                if ev.truth(test, Frame(frame.size, keys)).all():
                    continue
        doubtful.append(test)
    return doubtful


def require(
    ev: "Evaluator",
    declared: "OnDemandValues",
    tests: Sequence[Node],
    keys: Relation,
    fault: Callable[[str, str, Bools], MpsgenError],
) -> None:
    """`fault` places a message and a hint, given the keys that fail."""
    frame = key_frame(declared, keys)
    for test in tests:
        if (bad := ~ev.truth(test, frame)).any():
            label = ev.context.label(declared.name, keys, int(bad.argmax()))
            reason, hint = _reason(ev, test, frame.take(np.flatnonzero(bad)[:1]))
            hint = hint or f"correct the subscript, or the domain declared at {declared.place}"
            raise fault(f"{label} is outside the domain of {declared.name}: {reason}", hint, bad)


def _reason(ev: "Evaluator", test: Node, key: Frame) -> tuple[str, str | None]:
    if not isinstance(test, ex.Membership) or test.negated:
        return f"it needs {test.quoted}", None
    items = [ev.members.members(ev.atoms(item, key))[0] for item in test.items]
    listed, hint = ", ".join(map(shown, items)), None
    if len(items) > 1:
        listed = f"({listed})"
    elif isinstance(test.collection, ex.Reference):
        members: Ints = ev.set_by_row(test.collection, key, 1)[0].columns[-1]
        hint = near_miss(items[0], ev.members.members(members))
    return f"{listed} is not in {test.collection.quoted}", hint
