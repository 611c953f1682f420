"""How a family's subscripts are held in its names: what comments and name maps record."""

from collections.abc import Sequence
from typing import NamedTuple

from mpsgen.arrays import Ints, Names
from mpsgen.model import Family, Member


class Field(NamedTuple):
    """One `{name:width}` of a pattern. Unless `is_text`, it holds numbers wherever it can."""

    name: str
    width: int
    is_text: bool = False


Layout = tuple[str | Field, ...]


class Lookup(NamedTuple):
    """What the name map holds for one family."""

    members: Sequence[Sequence[Member]]
    """For each subscript."""
    spellings: Sequence[Sequence[str]] = ()
    """For readable names: how each of those members is spelt."""
    names: Names | None = None
    """Names that must be listed one by one, and with them each subscript's `codes`."""
    codes: Sequence[Ints] = ()


class Coding(NamedTuple):
    """One family, as the comments describe it."""

    family: str
    size: int
    subscripts: tuple[tuple[str, str], ...]
    """Each one's name and label."""
    scheme: str
    """`single`, `pattern`, `packed`, `serial`, `readable` or `empty`."""
    stem: str = ""
    """The single name, or the text that every name starts with."""
    layout: Layout = ()
    needs_map: bool = False
    lookup: Lookup | None = None

    @classmethod
    def of(
        cls,
        family: Family,
        scheme: str,
        stem: str = "",
        layout: Layout = (),
        lookup: Lookup | None = None,
    ) -> "Coding":
        subscripts = tuple((subscript.name, subscript.label) for subscript in family.subscripts)
        return cls(family.name, len(family), subscripts, scheme, stem, layout, bool(lookup), lookup)

    def agrees_with(self, lookup: Lookup | None) -> bool:
        """False if someone has edited the comment so that the map no longer describes it."""
        return (
            lookup is not None
            and len(lookup.members) == len(self.subscripts)
            and bool(lookup.spellings) == (self.scheme == "readable")
            and (lookup.names is not None) == (self.scheme in ("pattern", "serial"))
        )


class Renames(NamedTuple):
    """Names that a format could not take, and what the file calls them."""

    written: Names
    original: Names


class DecodedFamily(Family):
    """A family recovered whole from a file of ours, so it can be named afresh like a deck's."""


def members_of(family: Family) -> list[Sequence[Member]]:
    return [subscript.members for subscript in family.subscripts]


def listed(family: Family, names: Names) -> Lookup:
    return Lookup(members_of(family), names=names, codes=[s.codes for s in family.subscripts])
