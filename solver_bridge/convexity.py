"""Whether a quadratic objective is convex, so that a local optimum is the optimum."""

import numpy as np

from mpsgen.arrays import Floats, Ints
from mpsgen.errors import MpsgenError
from mpsgen.model import Model, place_of, totals

_TOLERANCE = 1e-9
"""Each coefficient may be off by this share of itself, as those of a singular Hessian are."""
_SMALL_MATRIX = 1000
"""Up to this order, a dense factorisation is quicker than importing scipy for a sparse one."""


def require_convex(model: Model, solver: str) -> None:
    """For a solver that would call a local optimum, or a saddle point, optimal."""
    if not is_convex(model):
        shape = "concave" if model.maximize else "convex"
        raise MpsgenError(
            f"{solver} cannot take a quadratic objective that is not {shape} "
            f"({model.objective_name})",
            place_of(model),
            "use --solver with one of: scip, gurobi, xpress",
        )


def is_convex(model: Model) -> bool:
    """Whether the objective is convex, or concave if it is maximised. Fixed columns are constants.

    The Hessian is first scaled to a diagonal of ones, so the answer is the same in any units.
    """
    if model.quadratic_objective is None:
        return True
    first, second, coefficients = model.quadratic_objective
    varies = (model.column_lower != model.column_upper) | model.semicontinuous
    kept = varies[first] & varies[second] & (coefficients != 0)
    first, second, coefficients = first[kept], second[kept], coefficients[kept]
    if model.maximize:
        coefficients = -coefficients
    is_square = first == second
    squares = totals(first[is_square], coefficients[is_square], len(model.columns))
    first, second, products = first[~is_square], second[~is_square], coefficients[~is_square]
    if (squares < 0).any() or not (squares[first].all() and squares[second].all()):
        return False
    entries = products / 2 / np.sqrt(squares[first]) / np.sqrt(squares[second])
    coupled, positions = np.unique(np.append(first, second), return_inverse=True)
    off_diagonal = totals(positions, np.tile(np.abs(entries), 2), len(coupled))
    diagonal = 1 + _TOLERANCE * (1 + off_diagonal)
    if (off_diagonal < diagonal).all():
        return True
    return _is_positive_definite(
        diagonal, positions[: len(first)], positions[len(first) :], entries
    )


def _is_positive_definite(diagonal: Floats, rows: Ints, columns: Ints, entries: Floats) -> bool:
    """Whether elimination down the diagonal of this symmetric matrix meets only positive pivots."""
    size = len(diagonal)
    if size <= _SMALL_MATRIX or 10 * len(entries) > size * size:
        matrix = np.diag(diagonal)
        matrix[rows, columns] = matrix[columns, rows] = entries
        try:
            np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            return False
        return True

    from scipy import sparse
    from scipy.sparse.linalg import splu

    triangle = sparse.csc_array((entries, (rows, columns)), shape=(size, size))
    whole = sparse.csc_array(triangle + triangle.T + sparse.diags_array(diagonal))
    try:
        factors = splu(whole, diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:  # a pivot of 0
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())
