"""Importing a module on first use, so that a command pays only for what it runs."""

import importlib
import sys
from collections.abc import Callable, Mapping
from typing import Any

from mpsgen.errors import MpsgenError


def lazy_exports(
    package: str, modules: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. `modules` says where each name is defined."""
    namespace = vars(sys.modules[package])

    def get_attribute(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        namespace[name] = getattr(importlib.import_module(modules[name]), name)
        return namespace[name]

    def list_attributes() -> list[str]:
        special = [name for name in namespace if name.startswith("__")]
        return sorted({*modules, *namespace.get("__all__", ()), *special})

    return get_attribute, list_attributes


def optional_library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise MpsgenError(f"{name} is not installed", hint=f"run `pip install {name}`") from None
