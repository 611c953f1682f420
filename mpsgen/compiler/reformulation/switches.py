"""A row that holds only while a binary is 1, or 0: otherwise its limit moves just out of reach."""

import numpy as np

from mpsgen.arrays import Bools
from mpsgen.compiler.reformulation.bounds import Bounds
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.relational.linear import Linear, Terms, sums_by
from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import ALWAYS, RowValues
from mpsgen.errors import MpsgenError
from mpsgen.model import SwitchedRows

_TOLERANCE = 1e-9


def switched(
    context: Context, rows: RowValues, terms: Terms, bounds: Bounds
) -> tuple[list[Terms], SwitchedRows | None]:
    """Move the limits of one-sided rows, and give their terms with the binaries among them."""
    if rows.switches is None:
        return [terms], None
    (node, codes, subject), size = rows.switches, rows.keys.size
    binaries, on = np.divmod(codes, 2)
    sign = np.where(np.isfinite(rows.upper), 1.0, -1.0)
    limit = np.where(sign > 0, rows.upper, -rows.lower)
    is_switched = (codes != ALWAYS) & np.isfinite(limit)
    # While the row is on, its own binary is a known number.
    own = is_switched[terms.rows] & (terms.variables == binaries[terms.rows])
    limit -= sign * on * sums_by(terms.rows[own], terms.coefficients[own], size)
    terms = terms.take(~own)

    def unbounded(need: str, hint: str | None, bad: Bools) -> MpsgenError:
        frame = Frame(size, dict(zip(rows.subscripts, rows.keys.columns, strict=True)))
        with context.building(*subject):
            return context.fault(node, f"switching the row off {need}", hint, frame, bad)

    signed = terms._replace(coefficients=terms.coefficients * (sign * is_switched)[terms.rows])
    room = bounds.required(Linear(np.zeros(size), [signed]), node, unbounded) - limit
    moved = np.flatnonzero(is_switched & (room > _TOLERANCE))  # the others hold anyway
    record = SwitchedRows(moved, binaries[moved], on[moved], (sign * limit)[moved] + 0.0)
    limit[moved] += room[moved] * on[moved]
    rows.lower = np.where(sign > 0, rows.lower, 0.0 - limit)
    rows.upper = np.where(sign > 0, limit + 0.0, rows.upper)
    sizes = (sign * room * (2 * on - 1))[moved]
    return [terms, Terms(moved, binaries[moved], sizes)], record
