"""Giving a file's values to the entries that were solved for, though a table was sorted since.

Generated names and bare positions depend on the order of the data. Our own files carry the key to
their names. For another solver's, the key is in the name map, or the model file, beside it.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import numpy as np

import mpsgen
from mpsgen.arrays import Floats, same
from mpsgen.errors import MpsgenError, Place, collecting_warnings
from mpsgen.formats import NameKey, keys_in, own_key
from mpsgen.model import Model
from mpsgen.naming import Finder, plain_style, positions_of
from solver_bridge.files.contents import Entries, Stated
from solver_bridge.files.matching import Matched, by_position, match

_T = TypeVar("_T")
_MODEL_FILE = re.compile(r".*\.(mps|lp)(\.gz|\.bz2|\.xz)?", re.IGNORECASE)
_COPYING_SECONDS = 2
_UNTOLD = (
    "It cannot be told whether the tables were in their present order when this was solved: {}."
)
Noted = tuple[Matched, tuple[str, ...]]


def place_entries(stated: Stated, model: Model, file: str) -> Noted:
    """The file's numbers in the model's order, and what the user should know about that."""
    assert stated.values is not None
    if stated.values.names is None:
        return _positions_placed(stated, model, file)
    finder = Finder(model)
    spellings = finder.spellings_by_solvers(stated.values.names)
    direct = _attempt(lambda: match(stated, model, spellings, file))
    if isinstance(direct, Matched) and not _may_be_reordered(model, direct):
        return direct, ()
    names, own = own_key(model, plain_style(model))
    if isinstance(direct, Matched) and direct.names and stated.key is None:
        generated = (
            own is not None and own.goes_by_order and same(direct.names.columns, names.columns)
        )
        # We number look-alikes with `~`, in the data's order. To glpsol it is a hyphen.
        numbered = b"~" in direct.names.columns.tobytes() and not any(
            direct.names is theirs for theirs in finder.by_glpsol
        )
        if not generated and not numbered:
            return direct, ()
    if not (keys := keys_for(stated, model, file, own)):
        doubt = _UNTOLD.format("no name map of the model lies beside it")
        return _raised(direct), (doubt,) if model.columns.given is None else ()
    results = [
        direct
        if key.means_the_same(own) and isinstance(direct, Matched)
        else _attempt(lambda key=key: match(labelled(stated, key), model, [finder.labels], file))  # type: ignore[misc]
        for key in keys
    ]
    fitting = [(key, r) for key, r in zip(keys, results, strict=True) if isinstance(r, Matched)]
    key, matched = fitting[0] if fitting else (keys[0], _raised(results[0]))
    if any(not np.array_equal(other.values, matched.values) for _, other in fitting):
        return matched, (
            _UNTOLD.format(f"the name maps beside it disagree, and {_name(key)} is used"),
        )
    notes = () if stated.key else _if_newer(Path(key.file), Path(file))
    if not (isinstance(direct, Matched) and np.array_equal(direct.values, matched.values)):
        source = "its own list of names" if stated.key else _name(key)
        notes += (f"The file's entries were in another order, and were matched by {source}.",)
    return matched, notes


def place_known(stated: Stated, model: Model, file: str) -> tuple[Floats, tuple[str, ...]]:
    """For a model that may have changed since: NaN for a column that the file lacks, and doubts."""
    assert stated.values is not None
    if stated.values.names is None:
        matched, doubts = _positions_placed(stated, model, file)
        return matched.values, doubts
    finder, (names, own) = Finder(model), own_key(model, plain_style(model))
    spellings, doubts = finder.spellings_by_solvers(stated.values.names), ()
    if keys := keys_for(stated, model, file, own):
        doubts = () if stated.key else _if_newer(Path(keys[0].file), Path(file))
        stated, spellings = labelled(stated, keys[0]), iter([finder.labels])
    assert stated.values is not None and stated.values.names is not None
    given, numbers = stated.values.names, stated.values.numbers
    spelled, found = max(
        ((each.columns, positions_of(given, each.columns)) for each in spellings),
        key=lambda pair: (pair[1] >= 0).sum(),
    )
    if len(given) and not (found >= 0).any():
        hint = "give a solution of this model, or of one with the same variables"
        raise MpsgenError("the model has none of this file's columns", Place(file), hint)
    if not keys and own is not None and own.goes_by_order and same(spelled, names.columns):
        doubts = (_UNTOLD.format("no name map of the model lies beside it"),)
    values = np.full(len(model.columns), np.nan)
    values[found[found >= 0]] = numbers[found >= 0]
    return values, doubts


def keys_for(stated: Stated, model: Model, file: str, own: NameKey | None) -> list[NameKey]:
    """The keys that may be the file's: those named like it if there are any, the model's first."""
    if stated.key is not None:
        return [stated.key]
    assert stated.values is not None and stated.values.names is not None
    given, families = stated.values.names, {family.name for family in model.columns.families}

    def explains(key: NameKey) -> bool:
        with suppress(MpsgenError):
            axis = key.decoded("columns", given)
            if axis.original is not None and not axis.families:  # another tool's names, shortened
                return not same(axis.original, given)
            found = [family for family in axis.families if len(family)]
            covered = sum(map(len, found)) >= len(given) - 1  # all but the constant's column
            return covered and any(f.subscripts and f.name in families for f in found)
        return False

    keys = list(keys_in(Path(file).parent, own)) if Path(file).is_file() else []
    namesakes = [key for key in keys if _stem(key.file) == _stem(file) and explains(key)]
    keys = namesakes or list(filter(explains, keys))
    return sorted(keys, key=lambda key: not key.means_the_same(own))


def labelled(stated: Stated, key: NameKey) -> Stated:
    """With `ship[a,b]` for each name that the key explains."""

    def renamed(entries: Entries | None, axis: str) -> Entries | None:
        if entries is None or entries.names is None:
            return entries
        return entries._replace(names=key.decoded(axis, entries.names).all_labels())

    return stated._replace(
        values=renamed(stated.values, "columns"),
        reduced_costs=renamed(stated.reduced_costs, "columns"),
        activities=None,
        duals=renamed(stated.duals, "rows"),
    )


def _positions_placed(stated: Stated, model: Model, file: str) -> Noted:
    """Positions are those of the model file that has the solution's name, if one lies beside it."""
    if model.columns.given is not None or not any(f.subscripts for f in model.columns.families):
        return by_position(stated, model, file), ()
    beside = sorted(Path(file).parent.iterdir()) if Path(file).is_file() else []
    beside = [path for path in beside if _MODEL_FILE.fullmatch(path.name)]
    namesakes = [path for path in beside if _stem(path.name) == _stem(file)]
    for path in namesakes or (beside if len(beside) == 1 else []):
        try:
            with collecting_warnings():
                solved = mpsgen.read(path)
            found = by_position(stated, solved, file)
        except MpsgenError:
            continue
        rows, columns = solved.rows.all_labels(), solved.columns.all_labels()
        named = stated._replace(
            values=Entries(columns, found.values),
            activities=None,
            duals=None if found.duals is None else Entries(rows, found.duals),
            reduced_costs=None
            if found.reduced_costs is None
            else Entries(columns, found.reduced_costs),
        )
        finder = Finder(model)
        matched = _attempt(lambda: match(named, model, [finder.labels], file))  # noqa: B023
        # Only a file of ours is known to be of this model when its entries are others.
        if isinstance(matched, Matched) or (namesakes and solved.columns.families):
            return _raised(matched)._replace(free_rows=found.free_rows), _if_newer(path, Path(file))
    doubt = _UNTOLD.format("it has no names, and no model file of its name lies beside it")
    return by_position(stated, model, file), (doubt,)


def _may_be_reordered(model: Model, direct: Matched) -> bool:
    """A file's own names, outside any family, say the same in any order."""
    given = model.columns.given
    assert direct.names is not None
    is_plain = not model.columns.families and model.columns.original is None
    return not (is_plain and given is not None and same(direct.names.columns, given))


def _if_newer(source: Path, solution: Path) -> tuple[str, ...]:
    if source.stat().st_mtime <= solution.stat().st_mtime + _COPYING_SECONDS:
        return ()
    return (_UNTOLD.format(f"{source.name} was written after it"),)


def _name(key: NameKey) -> str:
    return Path(key.file).name


def _stem(file: str) -> str:
    return Path(file).name.partition(".")[0]


def _attempt(action: Callable[[], _T]) -> _T | MpsgenError:
    try:
        return action()
    except MpsgenError as error:
        return error


def _raised(result: _T | MpsgenError) -> _T:
    if isinstance(result, MpsgenError):
        raise result
    return result
