"""Finding one row or column by what a person would call it."""

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from mpsgen.errors import MpsgenError, did_you_mean
from mpsgen.model import Family, Member, Model
from mpsgen.model.families import entry_label

_Entry = tuple[int, float]
"""A position, or -1 and the preset value."""

# Callers look entries up in loops, so each family and each spelling is indexed once.
_indexes: WeakKeyDictionary[Model, dict[tuple[str, str | None], dict[str, _Entry]]]
_indexes = WeakKeyDictionary()


def find_entry(model: Model, kind: str, name: str, key: Sequence[Member]) -> _Entry:
    """`kind` is "row" or "column". `name` is a family with `key`, a label, or a file's name."""
    label = entry_label(name, (_plain(member) for member in key))
    families = (model.rows if kind == "row" else model.columns).families
    family = next((f for f in families if f.name == label.partition("[")[0]), None)
    indexes = _indexes.setdefault(model, {})
    if family is not None:
        if (kind, family.name) not in indexes:
            indexes[kind, family.name] = dict(_labelled(family.with_presets or family))
        labels = indexes[kind, family.name]
        for spelling in (label, label.replace(", ", ",").replace('"', "")):
            if spelling in labels:
                return labels[spelling]
    if (kind, None) not in indexes:
        indexes[kind, None] = dict(_named(model, kind))
    names = indexes[kind, None]
    for spelling in (label, f"{name}({label[len(name) + 1 : -1]})" if key else label):
        if spelling in names:
            return names[spelling]
    if family is not None and len(family):
        hint: str | None = f"its entries look like {family.label(0)}"
    else:
        hint = did_you_mean(name, [f.name for f in families] or list(names)[:10_000])
    raise MpsgenError(f"the model has no {kind} {label}", hint=hint)


def _plain(member: Member) -> Member:
    return int(member) if isinstance(member, float) and member.is_integer() else member


def _labelled(family: Family) -> Iterator[tuple[str, _Entry]]:
    members = [np.array(s.members, object)[s.codes].tolist() for s in family.subscripts]
    presets = np.zeros(len(family)) if family.preset_values is None else family.preset_values
    for position, preset, *key in zip(
        family.indices.tolist(), presets.tolist(), *members, strict=True
    ):
        yield entry_label(family.name, key), (position, preset)


def _named(model: Model, kind: str) -> Iterator[tuple[str, _Entry]]:
    from mpsgen.naming import spellings

    for names in reversed(list(spellings(model))):  # the likeliest spelling has the last word
        for position, name in enumerate((names.rows if kind == "row" else names.columns).tolist()):
            yield name.decode(errors="replace"), (position, 0.0)
