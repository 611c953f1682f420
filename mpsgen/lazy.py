"""Top-level exports that import their module on first use, so a command pays for what it runs."""

import importlib
import sys
from collections.abc import Callable


def lazy_exports(package: str, /, **homes: str) -> Callable[[str], object]:
    """Return a module `__getattr__` that finds each name in the given submodule of `package`."""

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{package}.{homes[name]}"), name)

    module = sys.modules[package]
    vars(module)["__dir__"] = lambda: [*vars(module), *homes]
    return find
