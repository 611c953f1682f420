"""A short cut for terms with no bound names, such as `3 * x[1] - cost["a"] * y`.

A deck written by a program may hold thousands of them, and an array operation on one element costs
fifty times the arithmetic. Anything unusual is left to the general path, with its checks.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.compiler.checking.checker import LINEAR, Checker
from mpsgen.compiler.declarations import Parameter, Variable
from mpsgen.compiler.relational.linear import Linear, Terms
from mpsgen.compiler.syntax import expressions as ex

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


def term(ev: "Evaluator", node: ex.Node) -> tuple[int, float] | None:
    """The variable's entry and its coefficient, if the node is numbers times one column."""
    if node.product:
        return None
    is_product = isinstance(node, ex.Arithmetic) and set(node.operators) == {"*"}
    entry, coefficient = -1, 1.0
    for factor in node.operands if isinstance(node, ex.Arithmetic) and is_product else [node]:
        if isinstance(factor, ex.Literal) and not isinstance(factor.value, str):
            coefficient *= factor.value
        elif not isinstance(factor, ex.Reference) or (at := _entry(ev, factor)) < 0:
            return None
        elif isinstance(target := factor.target, Parameter):
            coefficient *= float(target.numbers[at])  # NaN for text or a blank
        elif isinstance(target, Variable) and (
            target.presets is None or math.isnan(target.presets[at])
        ):
            entry = target.first + at
        else:
            return None
    return (entry, coefficient) if entry >= 0 and math.isfinite(coefficient) else None


def written_sum(ev: "Evaluator", node: ex.WrittenSum) -> Linear | None:
    """None unless every entry exists, and all its data are finite numbers."""
    if node.tree is not None:
        return None
    constant, entries, coefficients, atom = 0.0, [], [], ev.members.atom
    for coefficient, factors in node.terms:
        entry = -1
        for name, key in factors:
            target = node.targets[name]
            if (at := target.keys.find_one(tuple(map(atom, key)))) < 0:
                return None
            if not isinstance(target, Variable):
                assert isinstance(target, Parameter)
                coefficient *= float(target.numbers[at])  # NaN for text or a blank
            elif target.presets is None or math.isnan(target.presets[at]):
                entry = target.first + at
            else:
                coefficient *= float(target.presets[at])
        if entry < 0:
            constant += coefficient
        else:
            entries.append(entry)
            coefficients.append(coefficient)
    if not math.isfinite(constant + sum(coefficients)):
        return None
    terms = Terms(
        np.zeros(len(entries), np.intp), np.array(entries, np.intp), np.array(coefficients)
    )
    return Linear(np.array([constant]), [terms] if entries else [])


def written_number(ev: "Evaluator", node: ex.Node) -> float:
    """NaN unless it is a number, or a written sum of plain data."""
    if isinstance(node, ex.Literal) and not isinstance(node.value, str):
        return node.value
    found = written_sum(ev, node) if isinstance(node, ex.WrittenSum) and not node.linear else None
    return math.nan if found is None else float(found.constant[0])


def tree_of(ev: "Evaluator", node: ex.WrittenSum) -> ex.Node:
    if node.tree is None:
        Checker(ev.context.scope, LINEAR, []).value(tree := node.parse(), {})
        return tree
    return node.tree


def _entry(ev: "Evaluator", node: ex.Reference) -> int:
    key = [ev.members.atom(s.value) for s in node.subscripts if isinstance(s, ex.Literal)]
    if node.target is None or len(key) < len(node.subscripts):
        return -1
    return node.target.keys.find_one(tuple(key))
