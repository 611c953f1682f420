"""How glpsol spells members, and the names in the files that it writes."""

import re
from typing import TYPE_CHECKING

import numpy as np

from mpsgen.arrays import Names
from mpsgen.arrays.name_index import repeats
from mpsgen.model import Axis, Member, entry_label

if TYPE_CHECKING:
    from mpsgen.naming.assigning import ModelNames

_NEEDS_NO_QUOTES = re.compile(r"[A-Za-z_][\w+.-]*", re.ASCII)
_IN_MPS, _IN_LP = bytes.maketrans(b" ", b"_"), bytes.maketrans(b" -[]", b"_~()")


def plain(member: Member) -> str:
    return member if isinstance(member, str) else f"{member:.15g}"


def quoted(member: Member) -> str:
    """As `display` shows it."""
    if not isinstance(member, str) or _NEEDS_NO_QUOTES.fullmatch(member):
        return plain(member)
    return "'" + member.replace("'", "''") + "'"


def glpsol_spellings(names: "ModelNames", rows: Axis, columns: Axis) -> "list[ModelNames]":
    """`names`, with each entry as in glpsol's MPS file, `x['a_b']`, and its LP file, `x('a_b')`.

    A spelling that gives two entries one name is left out, since it cannot tell them apart.
    """
    labels, found = [_labels(rows, names.rows), _labels(columns, names.columns)], []
    for table in (_IN_MPS, _IN_LP):
        spelt = [np.frombuffer(each.tobytes().translate(table), each.dtype) for each in labels]
        if not any(len(repeats(each)) for each in spelt):
            found.append(names._replace(rows=spelt[0], columns=spelt[1]))
    return found


def _labels(axis: Axis, names: Names) -> Names:
    labels = names.tolist()
    for family in axis.families:
        for entry, position in enumerate(family.indices.tolist()):
            labels[position] = entry_label(family.name, map(quoted, family.key(entry))).encode()
    return np.array(labels, "S")
