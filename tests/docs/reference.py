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
[The library](library.md) shows them at work. A *family* is all the rows or columns of one
statement, such as `ship`, and an *entry* is one of them, such as `ship[Porto,3]`.
"""
HELPERS = {
    "Info": {"as_json"},
    "Model": {"instance", "reports", "script", "soft_rows", "switched", "terms", "true_values"},
    "Solution": {"noting", "objective_precision", "precision", "priced", "shifted", "stopped"},
    "Document": {"note_warnings"},
    "Table": {
        *("automatic", "charted", "differences_only", "gathered_by", "links", "ranked_by"),
        *("style", "styles", "zeros"),
    },
}
"""What the packages use among themselves. Released ones keep working, but are not offered."""
CONSTRUCTED = {"Limits", "Session"}
"""The classes that a user calls."""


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
    """The attributes of one class, each with its type and the string that follows it."""
    (tree,) = ast.parse(textwrap.dedent(inspect.getsource(cls))).body
    of_init = [node.body for node in tree.body if getattr(node, "name", "") == "__init__"]
    for body in [tree.body, *of_init]:
        for node, after in itertools.pairwise([*body, None]):
            if isinstance(node, ast.AnnAssign | ast.Assign):
                target = node.target if isinstance(node, ast.AnnAssign) else node.targets[0]
                name = ast.unparse(target).removeprefix("self.")
                is_typed = isinstance(node, ast.AnnAssign)
                kind = ": " + ast.unparse(node.annotation).strip("'") if is_typed else ""
                said = getattr(after.value, "value", None) if isinstance(after, ast.Expr) else None
                if said or body is tree.body:
                    yield name, name + kind, said


def members(cls):
    """Each public field, property and method, its own classes' bases included."""
    found, helpers = {}, set()
    for base in reversed([c for c in cls.__mro__ if c.__module__.partition(".")[0] in PACKAGES]):
        helpers |= HELPERS.get(base.__name__, set())
        for name, head, said in fields(base):
            found[name] = head, said
        for name, member in vars(base).items():
            if isinstance(member, property | cached_property):
                found[name] = name, inspect.getdoc(getattr(cls, name))
            elif inspect.isfunction(member):
                found[name] = call(name, member), inspect.getdoc(getattr(cls, name))
    return [entry for name, entry in found.items() if not (name.startswith("_") or name in helpers)]


def docstring(export):
    """None for what a dataclass or a named tuple makes up."""
    said = inspect.getdoc(export) if export.__doc__ else None
    is_made_up = dataclasses.is_dataclass(export) or hasattr(export, "_fields")
    return None if is_made_up and said.startswith(f"{export.__name__}(") else said


def section(name, export):
    yield f"### {name}"
    if not inspect.isclass(export) or export.__name__ in CONSTRUCTED:
        lines = textwrap.wrap(call(name, export), 100, subsequent_indent="    ")
        yield "\n".join(["```text", *lines, "```"])
    yield docstring(export) or ""
    listed = members(export) if inspect.isclass(export) else []
    if described := [(f"`{head}`", " ".join((said or "").split())) for head, said in listed]:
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
