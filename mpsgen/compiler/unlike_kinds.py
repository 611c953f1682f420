"""Members of unlike kinds are never equal, which the author of a comparison may not expect."""

from mpsgen.arrays import Ints
from mpsgen.compiler.relational.members import Members, shown
from mpsgen.compiler.syntax.source import Span
from mpsgen.model.moments import DATE, ZONED

SPELL_DATES = "write dates with the year first and in four digits, as in 2024-01-31"
OFFSETS = "give every moment an offset such as +01:00, or none; date(t) has none"


def refuse_mixed_offsets(members: Members, node: Span, atoms: Ints) -> None:
    kinds = members.moments(atoms).kinds
    if ZONED in kinds and DATE in kinds:
        zoned, plain = (shown(members.member(int(atoms[kinds == k][0]))) for k in (ZONED, DATE))
        message = f"{zoned} has an offset and {plain} has none, so they cannot be compared"
        raise node.error(message, OFFSETS)
