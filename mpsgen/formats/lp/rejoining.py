"""Taking out the rows that our writer adds, wherever the model stays the same without them."""

from dataclasses import replace

import numpy as np

from mpsgen.arrays import Bools, Ints
from mpsgen.arrays.groups import concatenated_ranges, owners_of, stable_order, starts_of
from mpsgen.arrays.name_index import find
from mpsgen.arrays.names import substrings
from mpsgen.formats.lp.writer import FILLER, UPPER
from mpsgen.model import Axis, Model, algebra


def without_added_rows(model: Model) -> Model:
    names, lower, upper = model.rows.given, model.row_lower, model.row_upper
    assert names is not None
    if b"~" not in names.tobytes():
        return model
    sizes = np.bincount(model.row_indices, minlength=len(names))
    dropped = np.strings.endswith(names, FILLER) & (sizes == 0) & (lower <= 0) & (upper >= 0)
    dropped[list(model.quadratic_rows)] = False

    highs = np.flatnonzero(np.strings.endswith(np.strings.rstrip(names, b"0123456789"), UPPER))
    stems = substrings(names[highs], np.zeros_like(highs), np.strings.rfind(names[highs], UPPER))
    lows = find(stems, names)
    fits = (lows >= 0) & (sizes[lows] == sizes[highs]) & (lower[lows] < upper[highs])
    fits &= (upper[lows] == np.inf) & (lower[lows] > -np.inf) & (lower[highs] == -np.inf)
    lows, firsts = np.unique(lows[fits], return_index=True)
    highs = highs[fits][firsts]
    same = _say_the_same(model, sizes, lows, highs)
    upper = upper.copy()
    upper[lows[same]], dropped[highs[same]] = upper[highs[same]], True

    kept, numbers = ~dropped, np.cumsum(~dropped, dtype=np.int32) - 1
    entries = kept[model.row_indices]
    return replace(
        model,
        rows=Axis(int(kept.sum()), given=names[kept]),
        row_lower=lower[kept],
        row_upper=upper[kept],
        starts=starts_of(entries)[model.starts],
        row_indices=numbers[model.row_indices[entries]],
        coefficients=model.coefficients[entries],
        quadratic_rows={int(numbers[r]): q for r, q in model.quadratic_rows.items() if kept[r]},
        indicators=tuple(
            i._replace(row=int(numbers[i.row])) for i in model.indicators if kept[i.row]
        ),
        lazy_rows=tuple(int(numbers[row]) for row in model.lazy_rows if kept[row]),
        user_cuts=tuple(int(numbers[row]) for row in model.user_cuts if kept[row]),
    )


def _say_the_same(model: Model, sizes: Ints, lows: Ints, highs: Ints) -> Bools:
    order, starts = stable_order(model.row_indices), starts_of(sizes)
    one, other = (order[concatenated_ranges(starts[rows], sizes[rows])] for rows in (lows, highs))
    columns, values = algebra.entry_columns(model), model.coefficients
    same = np.ones(len(lows), bool)
    same[
        owners_of(sizes[lows])[(columns[one] != columns[other]) | (values[one] != values[other])]
    ] = False
    extras: dict[int, list[object]] = {}
    for row, *condition in model.indicators:
        extras.setdefault(row, []).append(condition)
    for row, terms in model.quadratic_rows.items():
        extras.setdefault(row, []).append([part.tolist() for part in terms])
    for role, rows in enumerate((model.lazy_rows, model.user_cuts)):
        for row in rows:
            extras.setdefault(row, []).append(role)
    if extras:
        same &= np.array(
            [
                extras.get(a) == extras.get(b)
                for a, b in zip(lows.tolist(), highs.tolist(), strict=True)
            ],
            bool,
        )
    return same
