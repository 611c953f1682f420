"""A wrong argument to an export is an `MpsgenError`. Its annotations say what is right."""

import functools
import inspect
import numbers
import os
import reprlib
import sys
import types
import typing
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.limits import Limits

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Parameter = inspect.Parameter

_WORDS: dict[object, str] = {
    str: "text",
    int: "a whole number from 0",
    float: "a number",
    bool: "True or False",
    os.PathLike: "a path",
    types.NoneType: "None",
}
_REMEDIES = {
    "Model": "`mpsgen.load(path)` gives one",
    "Solution": "`solver_bridge.solve`, `read_solution` and a report's `solution` give one",
}


class ArgumentError(MpsgenError, TypeError):
    """Also a `TypeError`, as Python itself would raise."""


def checked(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Check the arguments before each call. None for a keyword that takes none is its default."""

    @functools.wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        signature, name = _signature(function), function.__name__
        if name == "__init__":
            name = function.__qualname__.removesuffix(".__init__")
        if not any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values()):
            _refuse_unknown(name, kwargs, signature.parameters)
        try:
            bound = signature.bind(*args, **kwargs)
        except TypeError as error:
            hint = f"the call is {name}({', '.join(_listed(signature))})"
            raise ArgumentError(f"{name}: {error}", hint=hint) from None
        for key, value in bound.arguments.items():
            bound.arguments[key] = _accepted(name, signature.parameters[key], value)
        return function(*bound.args, **bound.kwargs)

    return call


def keywords_for(
    caller: str, options: Mapping[str, Any], *functions: Callable[..., object]
) -> list[dict[str, Any]]:
    """Check the keywords that a caller passes on, and give each function those that it takes."""
    taken = [
        {name: p for name, p in _signature(f).parameters.items() if p.kind is p.KEYWORD_ONLY}
        for f in functions
    ]
    _refuse_unknown(caller, options, [name for parameters in taken for name in parameters])
    return [
        {name: _accepted(caller, known[name], v) for name, v in options.items() if name in known}
        for known in taken
    ]


@functools.cache
def _signature(function: Callable[..., object]) -> inspect.Signature:
    return inspect.signature(function)


def _listed(signature: inspect.Signature) -> Iterable[str]:
    for parameter in signature.parameters.values():
        if parameter.name != "self":
            marks: dict[object, str] = {
                _Parameter.KEYWORD_ONLY: "{}=",
                _Parameter.VAR_POSITIONAL: "*{}",
            }
            yield marks.get(parameter.kind, "{}").format(parameter.name)


def _refuse_unknown(caller: str, given: Iterable[str], known: Iterable[str]) -> None:
    for name in given:
        if name not in known:
            hint = did_you_mean(str(name), known, f"it takes {', '.join(known)}")
            raise ArgumentError(f"{caller} has no argument {name}", hint=hint)


def _accepted(caller: str, parameter: _Parameter, value: Any) -> Any:
    if parameter.kind is parameter.VAR_KEYWORD or parameter.annotation is parameter.empty:
        return value
    kinds = _alternatives(parameter.annotation)
    is_many = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    if is_many and _offers(kinds, Sequence) and parameter.kind is not parameter.VAR_POSITIONAL:
        value = list(value)
    elif bool in kinds and _is_a(value, bool):
        return bool(value)
    for each in value if parameter.kind is parameter.VAR_POSITIONAL else [value]:
        if _fits(each, parameter.annotation):
            continue
        if each is None and parameter.default is not parameter.empty:
            return parameter.default
        words = [
            _described(kind) for kind in kinds if not (kind is str and _offers(kinds, os.PathLike))
        ]
        remedies = [_REMEDIES.get(getattr(kind, "__name__", "")) for kind in kinds]
        raise ArgumentError(
            f"{caller}: {parameter.name} must be {' or '.join(words)}, not {_shown(each)}",
            hint=next(filter(None, remedies), None),
        )
    return value


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


def _offers(kinds: Iterable[Any], generic: object) -> bool:
    return any(typing.get_origin(kind) is generic for kind in kinds)


def _fits(value: Any, annotation: Any) -> bool:
    kinds = _alternatives(annotation)
    if _offers(kinds, os.PathLike) and isinstance(value, str | os.PathLike):
        return isinstance(path := os.fspath(value), str) and "\0" not in path
    return any(_is_a(value, kind) for kind in kinds)


def _is_a(value: Any, annotation: Any) -> bool:
    """By behaviour, so that numpy's numbers and arrays, sets and generators all serve."""
    kind, inner = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if kind is typing.Literal:
        return isinstance(value, str) and value in inner
    if kind is Any or not isinstance(kind, type):  # such as a name that only type checkers import
        return True
    if kind is bool:
        return isinstance(value, numbers.Integral | _numpy_bool()) and value in (0, 1)
    if kind is int:
        return isinstance(value, numbers.Integral) and int(value) >= 0  # each is a count
    if kind is float:
        return isinstance(value, numbers.Real)
    if kind is Limits:
        return isinstance(value, Limits) and all(_is_a(n, float) and n > 0 for n in value)
    if kind is Mapping:
        return isinstance(value, Mapping) and all(_fits(key, inner[0]) for key in value)
    if kind is Sequence:  # a lone name stands for a list of one
        listed = [value] if isinstance(value, str) else value
        return isinstance(listed, list) and all(_fits(each, inner[0]) for each in listed)
    if kind.__name__ == "Executor":
        return hasattr(value, "submit")
    return isinstance(value, kind)


def _numpy_bool() -> Any:
    return getattr(sys.modules.get("numpy"), "bool_", bool)


def _described(annotation: Any) -> str:
    kind, inner = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
    if kind is typing.Literal:
        return " or ".join(map(repr, inner))
    if kind is Limits:
        return "Limits of positive numbers"
    if kind is Mapping:
        return "a dict with names for keys"
    if kind is Sequence:
        return "a list of names" if inner == (str,) else "a list"
    return _WORDS.get(kind) or f"{'an' if kind.__name__[0] in 'AEIOU' else 'a'} {kind.__name__}"


def _shown(value: object) -> str:
    if isinstance(value, str | numbers.Number | list | tuple | dict | os.PathLike | None):
        return reprlib.repr(value) if not isinstance(value, str | Limits) else repr(value)[:80]
    return f"a {type(value).__name__}"
