"""Doors that import a name's module on first use, so that a command pays for what it runs."""

import dis
import importlib
import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any

from mpsgen.errors import MpsgenError


def lazy_exports(package: str) -> Callable[[str], object]:
    """A `__getattr__` for the calling package, which offers what it imports for type checkers."""
    homes, home = {}, ""
    for step in dis.get_instructions(sys._getframe(1).f_code):
        if step.opname == "IMPORT_NAME":
            home = step.argval
        elif step.opname == "IMPORT_FROM":
            homes[step.argval] = home

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        found = getattr(importlib.import_module(homes[name]), name)
        if "." not in package and isinstance(found, FunctionType):  # a function for users
            from mpsgen.arguments import checked

            vars(module)[name] = found = checked(found)
            found.__module__ = package  # where pickle looks for it
        return found

    module = sys.modules[package]
    vars(module)["__dir__"] = lambda: {*homes, *(n for n in vars(module) if n.startswith("__"))}
    return find


def optional_library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MpsgenError(f"{name} is not installed", hint=f"run `pip install {name}`") from None
