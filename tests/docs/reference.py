"""Make docs/reference.md from the exports' docstrings: `make reference`."""

import ast
import dataclasses
import importlib
import inspect
import itertools
import textwrap
from functools import cached_property

from tests.support import ROOT

PACKAGES = ["mpsgen", "solver_bridge", "reportgen"]
PAGE = ROOT / "docs" / "reference.md"
OPENING = """\
# Reference

Every export of the three packages, made from the docstrings by `make reference`.
[The library](library.md) shows them at work.
"""


def exports(package):
    module = importlib.import_module(package)
    found = {name: getattr(module, name) for name in module.__all__}
    return sorted(found.items(), key=lambda item: (inspect.isclass(item[1]), item[0]))


def call(name, function):
    """With its defaults, and without its annotations."""
    listed = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name != "self" and not parameter.name.startswith("_"):
            listed.append(parameter.replace(annotation=parameter.empty))
    text = str(inspect.Signature(listed))
    return name + text.replace(repr(importlib.import_module("mpsgen").Limits()), "Limits()")


def fields(cls):
    """The annotated attributes of one class, each with the string that follows it."""
    (tree,) = ast.parse(textwrap.dedent(inspect.getsource(cls))).body
    for node, after in itertools.pairwise([*tree.body, None]):
        if isinstance(node, ast.AnnAssign):
            said = after.value if isinstance(after, ast.Expr) else None
            yield node.target.id, ast.unparse(node.annotation).strip("'"), said and said.value


def members(cls):
    """Each public field, property and method, its own classes' bases included."""
    found = {}
    for base in reversed([c for c in cls.__mro__ if c.__module__.partition(".")[0] in PACKAGES]):
        for name, kind, said in fields(base):
            found[name] = f"{name}: {kind}", said
        for name, member in vars(base).items():
            if isinstance(member, property | cached_property):
                found[name] = name, inspect.getdoc(getattr(cls, name))
            elif inspect.isfunction(member):
                found[name] = call(name, member), inspect.getdoc(getattr(cls, name))
    return [entry for name, entry in found.items() if not name.startswith("_")]


def docstring(export):
    """None for what a dataclass or a named tuple makes up."""
    said = inspect.getdoc(export) if export.__doc__ else None
    is_made_up = dataclasses.is_dataclass(export) or hasattr(export, "_fields")
    return None if is_made_up and said.startswith(f"{export.__name__}(") else said


def section(name, export):
    yield f"### {name}"
    if not inspect.isclass(export):
        lines = textwrap.wrap(call(name, export), 100, subsequent_indent="    ")
        yield "\n".join(["```text", *lines, "```"])
    yield docstring(export) or ""
    listed = members(export) if inspect.isclass(export) else []
    if plain := [f"`{head}`" for head, said in listed if not said]:
        yield f"It has {', '.join(plain)}."
    if described := [(f"`{head}`", " ".join(said.split())) for head, said in listed if said]:
        rows = [" | ".join(cell.replace("|", r"\|") for cell in row) for row in described]
        yield "\n".join(["| member | meaning |", "|---|---|", *(f"| {row} |" for row in rows)])


def page():
    blocks = [OPENING.rstrip()]
    for package in PACKAGES:
        blocks += [f"## {package}", importlib.import_module(package).__doc__]
        for name, export in exports(package):
            blocks += section(f"{package}.{name}", export)
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
