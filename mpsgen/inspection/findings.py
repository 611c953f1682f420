"""What `check` returns."""

from typing import NamedTuple

from mpsgen.errors import Place


class Finding(NamedTuple):
    kind: str
    """A stable word for scripts, such as `big_m` or `obj_const`."""
    changes_answer: bool
    """Solvers may disagree on the answer, or it is plain that there is none. Else it is advice."""
    message: str
    """What was found, at its first or worst occurrence."""
    occurrences: int = 1
    place: Place | None = None
    readers: str | None = None
    """Which solver reads it how, for a construct of the file."""
    hint: str | None = None
