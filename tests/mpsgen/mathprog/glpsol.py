"""What glpsol makes of a model, in a form that ours can be held against."""

import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from mpsgen.model import Results
from tests.support import need_program

INF = float("inf")


class Matrix(NamedTuple):
    maximize: bool
    rows: dict
    """Each label's limits. Like `columns`, it has no order."""
    columns: dict
    """Each label's bounds, and whether it is integer."""
    coefficients: dict
    """By row and column. The objective is the row "", and its constant the column ""."""


def examples():
    """GLPK's own examples, which are under the GPL and so are read where they are installed."""
    folder = os.environ.get("MPSGEN_GLPK_EXAMPLES")
    if not folder or not Path(folder, "transp.mod").is_file():
        pytest.skip("GLPK's examples are absent; set MPSGEN_GLPK_EXAMPLES")
    return Path(folder)


def glpsol(model, *flags, folder):
    command = [need_program("glpsol"), "-m", model, *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)


def printed_by_glpsol(model, *flags, folder):
    result = glpsol(model, "--display", "printed.out", *flags, folder=folder)
    assert result.returncode == 0, result.stdout
    return (folder / "printed.out").read_text()


def _limits(kind, *numbers):
    low, high = float(numbers[0]) if numbers else 0, float(numbers[-1]) if numbers else 0
    return -INF if kind in "fu" else low, INF if kind in "fl" else high


def _unquoted(label):
    return re.sub("'((?:[^']|'')*)'", lambda match: match[1].replace("''", "'"), label)


def their_matrix(model, *flags, folder):
    """From GLPK's own format, which unlike its MPS files keeps the sense and the constant."""
    result = glpsol(model, "--check", "--wglp", "matrix.glp", *flags, folder=folder)
    assert result.returncode == 0, result.stdout
    first, *lines = (folder / "matrix.glp").read_text().splitlines()
    _, kind, sense, *_ = first.split()
    names, rows, columns, entries, objective = {"i": {"0": ""}, "j": {"0": ""}}, {}, {}, [], None
    for line in lines:
        match line.split(" ", 3 if line[0] == "n" else -1):
            case "n", "i" | "j" as axis, number, name:
                names[axis][number] = _unquoted(name)
            case "n", "z", *name:
                objective = _unquoted(" ".join(name))
            case "i", number, *limits:
                rows[number] = _limits(*limits)
            case "j", number, *limits if kind == "lp":
                columns[number] = (*_limits(*limits), False)
            case "j", number, integrality, *limits if limits:
                columns[number] = (*_limits(*limits), integrality == "i")
            case "a", row, column, value:
                entries.append((row, column, float(value)))
    usual = (0, INF, False) if kind == "lp" else (0, 1, True)
    return Matrix(
        sense == "max",
        {
            name: rows.get(n, (0, 0))
            for n, name in names["i"].items()
            if name not in ("", objective)
        },
        {name: columns.get(n, usual) for n, name in names["j"].items() if name},
        {(names["i"][i], names["j"][j]): x for i, j, x in entries if names["i"][i] != objective},
    )


def _labels(axis):
    def spelt(member):
        return member if isinstance(member, str) else f"{member:.15g}"

    return [
        family.name + (f"[{','.join(map(spelt, family.key(n)))}]" if family.subscripts else "")
        for family in axis.families
        for n in range(len(family))
    ]


def our_matrix(model):
    rows, columns = _labels(model.rows), _labels(model.columns)
    assert len(set(rows)) == len(rows) and len(set(columns)) == len(columns)
    owners = np.repeat(np.arange(len(columns)), np.diff(model.starts))
    entries = zip(model.row_indices, owners, model.coefficients.tolist(), strict=True)
    costs = zip([*columns, ""], [*model.cost.tolist(), model.constant], strict=True)
    bounds = zip(model.column_lower, model.column_upper, model.integer, strict=True)
    return Matrix(
        model.maximize,
        dict(zip(rows, zip(model.row_lower, model.row_upper, strict=True), strict=True)),
        dict(zip(columns, bounds, strict=True)),
        {(rows[i], columns[j]): x for i, j, x in entries} | {("", c): x for c, x in costs if x},
    )


def assert_same_matrix(ours, theirs):
    assert ours.maximize == theirs.maximize
    for mine, other in zip(ours[1:], theirs[1:], strict=True):
        assert sorted(mine.keys() - other.keys())[:5] == sorted(other.keys() - mine.keys())[:5]
        got, wanted = (np.array([side[key] for key in mine], float) for side in (mine, other))
        close = (
            np.isclose(got, wanted, rtol=1e-11, atol=1e-13).reshape(len(mine), -1).all(axis=1)
            if mine
            else []
        )
        assert [
            (key, mine[key], other[key]) for key, ok in zip(mine, close, strict=True) if not ok
        ][:5] == []


def their_run(path, model, *flags, folder):
    """glpsol's plan in our order, and what it printed. Given one plan, both must print the same."""
    files = ["--wglp", "matrix.glp", "-w", "plan.glp"]
    printed = printed_by_glpsol(path, *flags, *files, folder=folder)
    named = re.findall(r"(?m)^n ([ij]) (\d+) (.*)", (folder / "matrix.glp").read_text())
    names = {(axis, number): _unquoted(name) for axis, number, name in named}
    found = {"i": {}, "j": {}}
    for axis, *words in map(str.split, (folder / "plan.glp").read_text().splitlines()):
        if axis in found:  # a status, a value and a dual, or for an integer model just a value
            numbers = words[2:] if len(words) == 4 else [words[1], 0]
            found[axis][names[axis, words[0]]] = [float(number) for number in numbers]
    rows, columns = (
        np.array([found[axis][label] for label in _labels(ours)]).reshape(-1, 2)
        for axis, ours in [("i", model.rows), ("j", model.columns)]
    )
    return Results(0.0, columns[:, 0], rows[:, 1], columns[:, 1]), printed
