"""`--by plant,unit`: every family that has those subscripts, together under each unit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Family, Subscript
from reportgen.building.families import family_table, zero_lines
from reportgen.building.measures import REDUCED_COST, VALUE, Measures
from reportgen.tables import cells, keys
from reportgen.tables.table import Table, in_reading_order, made_distinct, selected

_MOST_ACROSS = 24


def shared_labels(families: Sequence[Family]) -> dict[str, Subscript]:
    """For each subscript name that always has the same label, the widest subscript that has it."""
    labelled: dict[str, list[Subscript]] = {}
    for key in (key for family in families for key in family.subscripts if key.label):
        labelled.setdefault(key.name, []).append(key)
    return {
        name: max(found, key=lambda key: len(key.members))
        for name, found in labelled.items()
        if len({key.label for key in found}) == 1
    }


def relabelled(family: Family, labels: Mapping[str, Subscript]) -> Family:
    """Call `k in 0..K` a period too, where `k` is one elsewhere and has much the same members."""

    def relabel(key: Subscript) -> Subscript:
        other = None if key.label else labels.get(key.name)
        if other is None or 2 * len(set(key.members) & set(other.members)) < len(key.members):
            return key
        return key._replace(label=other.label)

    subscripts = tuple(map(relabel, family.subscripts))
    fuller = family.with_presets
    if fuller is not None:
        labelled = zip(fuller.subscripts, subscripts, strict=True)
        fuller = replace(fuller, subscripts=tuple(a._replace(label=b.label) for a, b in labelled))
    return replace(family, subscripts=subscripts, with_presets=fuller)


def _found(subscripts: Sequence[Subscript], by: Sequence[str]) -> list[int] | None:
    """Which subscript each word of `by` means: the one of that name, or else of that label."""
    names = [key.name for key in subscripts]
    found = [names.index(word) if word in names else -1 for word in by]
    for place, word in enumerate(by):
        if found[place] < 0:
            labelled = [s for s, key in enumerate(subscripts) if key.label == word]
            if not (free := [s for s in labelled if s not in found]):
                return None
            found[place] = free[0]
    return found


def sharing(families: Sequence[Family], by: Sequence[str]) -> list[Family]:
    return [f for f in families if by and not f.helper and _found(f.subscripts, by) is not None]


def require_shared(families: Sequence[Family], by: Sequence[str]) -> None:
    """Refuse a `by` that would gather nothing."""
    if repeated := [word for word in by if by.count(word) > 1]:
        raise MpsgenError(f'--by names "{repeated[0]}" twice', hint="give each subscript once")
    if sharing(families, by):
        return
    families = [family for family in families if not family.helper]
    subscripts = [key for family in families for key in family.subscripts]
    known = [word for key in subscripts for word in (key.label, key.name) if word]
    shapes = [
        f"{f.name}[{','.join(keys.headings(f.subscripts))}]" for f in families if f.subscripts
    ]
    listing = (
        "the families are " + ", ".join(shapes[:12]) + (", ..." if len(shapes) > 12 else "")
        if shapes
        else 'no name has subscripts; decode them with --pattern, such as "X{plant:2}{unit}"'
    )
    for word in by:
        if word not in known:
            hint = "\n".join(filter(None, [did_you_mean(word, known), listing]))
            raise MpsgenError(f'--by: no family has a subscript "{word}"', hint=hint)
    raise MpsgenError(f"--by: no family has all of {', '.join(by)}", hint=listing)


def gathered_columns(
    families: Sequence[Family], measures: Measures, by: Sequence[str]
) -> list[Table]:
    """Values, then reduced costs: with one measure each, periods can run across the page."""
    if not families:
        return []
    whole = _gathered("Columns", families, measures, by)
    values = replace(whole, columns={VALUE: whole.columns[VALUE]}, across=_across(whole, len(by)))
    if REDUCED_COST not in measures:
        return [values]
    column = whole.columns[REDUCED_COST]
    reduced = replace(
        values,
        title=f"Reduced costs by {', '.join(by)}",
        columns={REDUCED_COST: column},
        automatic=True,
        zeros=np.abs(column.numbers) < cells.NOISE,
    )
    return [values, selected(reduced, np.flatnonzero(~np.isnan(column.numbers)))]


def gathered_rows(families: Sequence[Family], measures: Measures, by: Sequence[str]) -> list[Table]:
    if not families:
        return []
    return [replace(_gathered("Rows", families, measures, by), automatic=True)]


def _gathered(
    noun: str, families: Sequence[Family], measures: Measures, by: Sequence[str]
) -> Table:
    tables = [family_table(family, measures) for family in families]
    keyed = [_keyed(table, by) for table in tables]
    rest = dict.fromkeys(name for named in keyed for name in named)
    subscripts = tuple(
        keys.joined(name, [named.get(name, t.size) for named, t in zip(keyed, tables, strict=True)])
        for name in rest
    )
    columns = {title: cells.joined([t.columns[title] for t in tables]) for title in measures}
    size = sum(table.size for table in tables)
    table = in_reading_order(Table(f"{noun} by {', '.join(by)}", size, subscripts, columns))
    return replace(table, zeros=zero_lines(table), gathered_by=len(by))


def _keyed(table: Table, by: Sequence[str]) -> dict[str, Subscript]:
    """One family's keys under their shared names: `by`, the family itself, then the others."""
    found = _found(table.subscripts, by) or []
    others = [s for s in range(len(table.subscripts)) if s not in found]
    headings = keys.headings(table.subscripts)
    names = made_distinct([*by, "family", *(headings[s] for s in others)])
    ordered = [
        *(table.subscripts[s] for s in found),
        keys.constant_key("family", table.title, table.size),
        *(table.subscripts[s] for s in others),
    ]
    return dict(zip(names, ordered, strict=True))


def _across(table: Table, leading: int) -> str | None:
    """The first further subscript that every family has, if its members fit across a page."""
    for key in table.subscripts[leading + 1 :]:
        if 1 < len(key.members) <= _MOST_ACROSS and (key.codes != keys.ABSENT).all():
            return key.name
    return None
