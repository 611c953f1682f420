"""`ord`, `prev` and their kin: which set they go by, and what a step past its end means."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from mpsgen.errors import warn
from mpsgen.program import expressions as ex
from mpsgen.program.expressions import Node
from mpsgen.program.functions import STEPS
from mpsgen.program.symbols import Symbol

if TYPE_CHECKING:
    from mpsgen.program.checking.checker import Bound, Checker


def set_of(node: Node) -> Node | None:
    """The set that a checked expression is plainly a member of."""
    match node:
        case ex.Reference():
            return node.over
        case ex.Call(function="first" | "last", arguments=[collection]):
            return collection
        case ex.Call(arguments=[_, collection, *_]) if node.function in STEPS:
            return collection
    return None


def give_role(nodes: Iterable[Node], role: ex.Role) -> None:
    for node in nodes:
        if isinstance(node, ex.Call):
            node.role = role
        elif isinstance(node, ex.Conditional):
            give_role([node.chosen, node.otherwise], role)


def check_range(node: ex.Range) -> None:
    ends = node.first, node.last
    node.wraps = any(
        isinstance(end, ex.Call) and end.function in ("prevw", "nextw") for end in ends
    )
    if node.step is None:
        give_role(ends[:1], "from")
        give_role(ends[1:], "to")
        suggest_set(node, set_of(node.first) or set_of(node.last))
    if node.wraps and node.over is None:
        message = "a range that wraps round needs one fixed set, and no step"
        raise node.error(message, node.hint("wrapping range"))


def suggest_set(node: Node, collection: Node | None) -> None:
    if isinstance(node, ex.Range) and not (node.step or node.over):
        node.over = collection if collection and not collection.free else None


def check_call(checker: "Checker", node: ex.Call, bound: "Bound") -> None:
    """Leaves `first(S)`, `ord(t, S)` or `prev(t, S)`, the last perhaps with a count of steps."""
    function, arguments = node.function, node.arguments
    at = 0 if function in ("first", "last") else 1
    if at:
        checker.constant(arguments[0], bound, f"{function}()")
    if len(arguments) > at and (
        function not in STEPS or len(arguments) == 3 or checker.is_set(arguments[1], bound)
    ):
        if len(checker.collection(arguments[at], bound)) > 1:
            message = f"{function}() needs a set of single members, not of tuples"
            raise arguments[at].error(message, node.hint("one part", set=arguments[at].quoted))
    elif (collection := set_of(arguments[0])) is not None:
        arguments.insert(1, collection)
    else:
        hint = node.hint("name the set", name=function, member=arguments[0].quoted)
        raise node.error(f"{function}() needs the set whose order it follows", hint)
    if function in STEPS:
        give_role(arguments[:1], "key")
        for count in arguments[2:]:
            checker.constant(count, bound, f"{function}()")


def warn_of_a_hidden_recursion(declared: Symbol, body: Node) -> None:
    """Inside `param stock`, `stock[prev(t)]` reads a table's column, if one has that name."""
    for node in ex.walk(body):
        match node:
            case ex.Reference(declared.name, subscripts) if any(
                isinstance(each, ex.Call) and each.function in STEPS for each in subscripts
            ):
                message = (
                    f"{node.quoted} reads the table's column {node.name}, not this {node.name}"
                )
                warn(message, node.place, "to build on its own entries, give it another name")
                return


def text_hint(parent: Node | None) -> str | None:
    """Advice for a date or a name that is taken for a number."""
    return parent.hint("range of text") if isinstance(parent, ex.Range) else lag_hint(parent)


def lag_hint(node: Node | None) -> str | None:
    """Advice for `t - 1` or `t + 1`, where the members of `t` are not one apart."""
    match node:
        case ex.Arithmetic([ex.Reference(name, target=None), count], [("-" | "+") as sign]):
            situation = "lag" if isinstance(count, ex.Literal) else "lag or duration"
            return node.hint(situation, step="prev" if sign == "-" else "next", name=name)
    return None
