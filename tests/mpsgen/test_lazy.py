"""Packages import their names on first use, and offer exactly what type checkers are told."""

import ast
import importlib
import inspect
import subprocess
import sys

import pytest

from mpsgen.arguments import ArgumentError
from tests.support import ROOT

PUBLIC = ["mpsgen", "solver_bridge", "reportgen"]
LAZY = {
    ".".join(path.parent.relative_to(ROOT).parts): path
    for package in PUBLIC
    for path in sorted((ROOT / package).rglob("__init__.py"))
    if "lazy_exports(" in path.read_text(encoding="utf-8")
}


@pytest.mark.parametrize("package", LAZY)
def test_the_dict_of_names_agrees_with_the_imports_for_type_checkers(package):
    tree = ast.parse(LAZY[package].read_text(encoding="utf-8"))
    (branch,) = (node for node in tree.body if isinstance(node, ast.If))
    imported = {alias.name: line.module for line in branch.body for alias in line.names}
    (listed,) = (node for node in ast.walk(branch) if isinstance(node, ast.Dict))
    assert ast.literal_eval(listed) == imported
    module = importlib.import_module(package)
    for name, home in imported.items():
        assert getattr(module, name) is getattr(importlib.import_module(home), name)
        assert name in dir(module)


@pytest.mark.parametrize("package", PUBLIC)
def test_every_exported_function_checks_its_arguments(package):
    module = importlib.import_module(package)
    for function in filter(inspect.isfunction, (getattr(module, name) for name in module.__all__)):
        with pytest.raises(ArgumentError):  # if not, it lacks `@checked`
            function(no_such_argument=1)


def test_importing_the_packages_loads_no_heavy_library():
    code = "import sys, mpsgen, solver_bridge, reportgen; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "reportgen" in loaded
    assert not {"numpy", "lark", "highspy", "inspect"} & set(loaded)
