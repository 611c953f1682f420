"""MathProg's functions, and those operators that the compiler has no node for."""

import re
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Floats
from mpsgen.compiler.evaluation.evaluator import Evaluator, Values
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.index import KeyIndex
from mpsgen.compiler.relational.members import has_text, is_text
from mpsgen.mathprog import calendar_time
from mpsgen.mathprog.symbols import number_in
from mpsgen.mathprog.typed import made
from mpsgen.model import Member
from mpsgen.naming import plain
from mpsgen.program import expressions as ex
from mpsgen.program.source import Span

LONGEST_SYMBOL = 10_000
"""A symbol that doubles at each step of a recursion must not fill the memory."""


class Function(NamedTuple):
    arguments: str
    """A pattern, with n for each number and s for each symbol."""
    apply: Callable[..., object] | None = None
    """On arrays of numbers, or on single values if it involves text. None is the compiler's own."""
    gives_text: bool = False
    is_random: bool = False

    def kinds_for(self, count: int) -> str | None:
        letters = re.sub("[^ns]", "", self.arguments)
        kinds = letters[:count].ljust(count, "n")
        return kinds if re.fullmatch(self.arguments, kinds) else None

    def usage(self, name: str) -> str:
        words = {"n": "NUMBER", "s": "SYMBOL", "n?": "[NUMBER]", "n+": "NUMBER, ..."}
        return f"{name}({', '.join(words[kind] for kind in re.findall('.[?+]?', self.arguments))})"


def _to_digits(cut: Callable[[Floats], Floats]) -> Callable[..., Floats]:
    def apply(values: Floats, digits: Floats | None = None) -> Floats:
        if digits is None:
            return cut(values)
        scale = 10.0**digits
        result = np.where(
            np.isfinite(values * scale) & (digits <= 17), cut(values * scale) / scale, values
        )
        return np.where(digits == np.floor(digits), result, np.nan)

    return apply


def _substring(text: str, first: float, length: float | None = None) -> str:
    length = len(text) + 1 - first if length is None else length
    if first % 1 or length % 1 or first < 1 or length < 0 or first + length > len(text) + 1:
        raise ValueError(f"it has {len(text)} characters, which count from 1")
    return text[int(first) - 1 :][: int(length)]


def _joined(*texts: str) -> str:
    if len(text := "".join(texts)) > LONGEST_SYMBOL:
        raise ValueError(f"a symbol may have at most {LONGEST_SYMBOL:,} characters")
    return text


def _number(text: str) -> float:
    if (number := number_in(text)) is None:
        raise ValueError("compare it, or use it as a subscript")
    return number


def _uniform(draws: "np.random.Generator", size: int, low: Floats, high: Floats) -> Floats:
    return np.where(low < high, low + (high - low) * draws.random(size), np.nan)


FUNCTIONS = {
    **dict.fromkeys(["abs", "ceil", "floor", "exp", "log", "sqrt"], Function("n")),
    **dict.fromkeys(["min", "max"], Function("n+")),
    "log10": Function("n", np.log10),
    "sin": Function("n", np.sin),
    "cos": Function("n", np.cos),
    "tan": Function("n", np.tan),
    "atan": Function("nn?", lambda y, x=None: np.arctan(y) if x is None else np.arctan2(y, x)),
    "round": Function("nn?", _to_digits(lambda values: np.floor(values + 0.5))),
    "trunc": Function("nn?", _to_digits(np.trunc)),
    "length": Function("s", len),
    "substr": Function("snn?", _substring, gives_text=True),
    "gmtime": Function("", lambda: np.floor(time.time())),
    "str2time": Function("ss", calendar_time.seconds_of),
    "time2str": Function("ns", calendar_time.text_of, gives_text=True),
    "Irand224": Function("", lambda draws, size: draws.integers(2**24, size=size), is_random=True),
    "Uniform01": Function("", lambda draws, size: draws.random(size), is_random=True),
    "Uniform": Function("nn", _uniform, is_random=True),
    "Normal01": Function("", lambda draws, size: draws.normal(size=size), is_random=True),
    "Normal": Function(
        "nn", lambda draws, size, mean, sd: mean + sd * draws.normal(size=size), is_random=True
    ),
}
_ALL = FUNCTIONS | {
    "less": Function("nn", lambda x, y: np.maximum(x - y, 0)),
    "div": Function("nn", lambda x, y: np.trunc(x / y) + 0.0),
    "mod": Function("nn", lambda x, y: np.where(y == 0, x, np.mod(x, y) + 0.0)),
    "&": Function("s+", _joined, gives_text=True),
    "number": Function("s", _number),
}


def call(name: str, arguments: list[ex.Node], at: Span) -> ex.Node:
    if name in ("min", "max") and len(arguments) == 1:
        return arguments[0]
    if _ALL[name].apply is None:
        return made(ex.Call(name, arguments), at, arguments)
    return made(ex.Builtin(name, arguments, _evaluate), at, arguments)


def draw(
    name: str,
    arguments: list[ex.Node],
    at: Span,
    dummies: Iterable[str],
) -> ex.Node:
    """It counts as depending on every dummy index, so that each member gets its own number."""
    node = made(ex.Builtin(name, arguments, _evaluate), at, arguments)
    node.free |= frozenset(dummies)
    return node


def _evaluate(ev: Evaluator, node: ex.Builtin, frame: Frame) -> Values:
    function = _ALL[node.function]
    assert function.apply is not None
    if node.function == "number":
        values = ev.value(node.arguments[0], frame)
        if values.dtype != np.int64 or not has_text(values):
            return ev.as_numbers(values)
    if "s" in function.arguments:
        return _on_distinct_values(ev, node, frame)
    arguments = [ev.number(argument, frame) for argument in node.arguments]
    state = (ev.context.random, frame.size) if function.is_random else ()
    result = np.broadcast_to(np.asarray(function.apply(*state, *arguments), np.float64), frame.size)
    if (bad := ~np.isfinite(result) & ~np.isnan(arguments).any(axis=0)).any():
        message = _no_value(node, [float(argument[bad.argmax()]) for argument in arguments])
        raise ev.context.fault(node, message, node.hint("guard"), frame, bad)
    return result


def _on_distinct_values(ev: Evaluator, node: ex.Builtin, frame: Frame) -> Values:
    """Text is Python's work, so it is done once for each combination of arguments."""
    function = _ALL[node.function]
    assert function.apply is not None
    columns = [ev.atoms(argument, frame) for argument in node.arguments]
    firsts, places = KeyIndex(columns, frame.size).distinct()
    kinds = function.arguments if "n" in function.arguments else "s" * len(columns)
    given = [ev.members.members(column[firsts]) for column in columns]
    converted = [
        map(plain, members) if kind == "s" else members
        for kind, members in zip(kinds, given, strict=False)
    ]
    results: list[Member] = []
    try:
        for arguments in zip(*converted, strict=True):
            results.append(function.apply(*arguments))  # type: ignore[arg-type]
    except ValueError as error:
        message = _no_value(node, [members[len(results)] for members in given])
        raise ev.context.fault(node, message, str(error), frame, places == len(results)) from None
    if function.gives_text:
        return np.array(list(map(ev.members.atom, results)))[places]
    values = np.array(results, np.float64)[places]
    if node.function == "number":  # a number's text has only 15 digits
        return np.where(is_text(columns[0]), values, ev.members.numbers(columns[0]))
    return values


def _no_value(node: ex.Builtin, arguments: Sequence[Member]) -> str:
    shown = [f"'{each[:40]}'" if isinstance(each, str) else plain(each) for each in arguments]
    if node.function == "number":
        return f"a number is needed, but {node.quoted} is the text {shown[0]}"
    if node.function in FUNCTIONS:
        return f"{node.function}({', '.join(shown)}) has no value"
    return f"{f' {node.function} '.join(shown)} has no value"
