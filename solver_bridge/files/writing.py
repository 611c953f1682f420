"""`write_solution`: HiGHS's raw layout, which HiGHS and the tools around it read."""

import os
from collections.abc import Iterator

import numpy as np

from mpsgen.arguments import checked
from mpsgen.arrays import Floats, Names, NumberWriter, Pieces, concatenate, glue, same, spans
from mpsgen.files import job, replacing
from mpsgen.formats import NameKey, own_key
from mpsgen.model import Model, algebra
from mpsgen.naming import ModelNames, model_names, plain_style
from mpsgen.progress import stage
from solver_bridge.solution import EXACT, Solution
from solver_bridge.solution_transfer import transferred
from solver_bridge.verification import require_same_size

_WORDS = {"optimal": "Optimal", "infeasible": "Infeasible", "unbounded": "Unbounded"}


@checked
def write_solution(solution: Solution, path: str | os.PathLike[str], model: Model) -> None:
    """Write status, objective, values, activities, duals and reduced costs, with every digit.

    The names and columns are those of the model's fixed-format or given file, and the signs are
    the model's own. A key to the names follows, so that a table may be sorted afterwards.
    `-` is standard output.
    """
    solution = transferred(model, solution)
    require_same_size(model, solution)
    with (
        stage("writing", os.fspath(path)),
        job(*model.inputs, *solution.inputs),
        replacing(path) as stream,
    ):
        stream.writelines(_parts(solution, model))


def _status_words(solution: Solution) -> str:
    if solution.status in _WORDS:
        return _WORDS[solution.status]
    if solution.interrupted:
        return "Interrupted by user"
    if solution.reason == "time_limit":
        return "Time limit reached"
    return "Iteration limit reached" if solution.status == "limit" else "Unknown"


def _parts(solution: Solution, model: Model) -> Iterator[bytes]:
    yield f"Model status\n{_status_words(solution)}\n\n# Primal solution values\n".encode()
    values, duals, reduced_costs = solution.values, solution.duals, solution.reduced_costs
    if values is None:
        yield b"None\n\n# Dual solution values\nNone\n"
    else:
        names, key = _names(model)
        columns, activities = names.columns, algebra.row_sums(model, values)[0]
        if model.constant_column or (model.constant and columns is not model.columns.given):
            columns = np.append(columns, names.constant_column.encode())
            values = np.append(values, 1)
            if reduced_costs is not None:
                reduced_costs = np.append(reduced_costs, model.constant)
        yield f"Feasible\nObjective {float(solution.objective or 0)!r}\n".encode()
        yield from _block("Columns", columns, values)
        yield from _block("Rows", names.rows, activities)
        yield b"\n# Dual solution values\n"
        if duals is None or reduced_costs is None:
            yield b"None\n"
        else:
            yield b"Feasible\n"
            yield from _block("Columns", columns, reduced_costs)
            yield from _block("Rows", names.rows, duals)
    yield b"\n# Basis\nHiGHS_basis_file v2\nNone\n"
    if values is not None:  # HiGHS reads no further
        if solution.precision != EXACT:
            digits, decimals = ("-" if count is None else count for count in solution.precision)
            yield f"\n# Rounded to {digits} digits, {decimals} decimals\n".encode()
        if key is not None:
            yield b"\n# Names\n" + key.text()


def _names(model: Model) -> tuple[ModelNames, NameKey | None]:
    """The plain names, and their key where they were generated."""
    given = model.columns.given
    if given is None:
        return own_key(model, plain_style(model))
    names = model_names(model, "plain")
    if model.columns.families or model.columns.original is not None:
        for style in ("fixed", "free", "lp"):
            again, key = own_key(model, style)
            if same(again.columns, given) and same(again.rows, names.rows):
                return names, key
    return names, None


def _block(title: str, names: Names, numbers: Floats) -> Iterator[bytes]:
    yield f"# {title} {len(names)}\n".encode()
    texts = NumberWriter(fixed=False)
    for span in spans(len(names)):
        yield concatenate(glue(Pieces.of(names[span]), b" ", texts(numbers[span]), b"\n")).tobytes()
