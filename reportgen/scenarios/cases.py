"""The cases of a comparison: each scenario, with each combination of the swept values."""

import itertools
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mpsgen.errors import MpsgenError
from mpsgen.model import Member
from reportgen.tables.table import made_distinct

MOST_CASES = 100_000
_MOST_NAMED = 12


class Case(NamedTuple):
    name: str
    scenario: str | None
    params: Mapping[str, Member]
    swept: Mapping[str, Member] = {}
    """Those of `params` that the sweep varies."""
    shared: tuple[str, ...] = ()
    """What is set in every case, and so is left out of the names."""

    @property
    def title(self) -> str:
        """For the case's own report, which may be read without the comparison."""
        return ", ".join([self.name, *self.shared])


def cases_of(
    scenarios: Sequence[str], sweep: Mapping[str, Iterable[Member]], params: Mapping[str, Member]
) -> list[Case]:
    """Named as `high`, `rate=0.1,growth=2` or `high,rate=0.1`. The last parameter moves fastest."""
    swept = {name: _distinct_values(name, values) for name, values in sweep.items()}
    for name in swept.keys() & params.keys():
        raise MpsgenError(f"{name} is both set and swept", hint="leave it out of one of the two")
    bases: list[str | None] = [*dict.fromkeys(scenarios)] or [None]
    count = len(bases) * math.prod(map(len, swept.values()))
    if count > MOST_CASES:
        raise MpsgenError(
            f"the sweep has {count:,} cases, and the limit is {MOST_CASES:,}",
            hint="every combination is solved, so sweep fewer parameters or values",
        )
    shared = [f"scenario {scenarios[0]}"] if scenarios and swept and len(bases) == 1 else []
    shared += [f"{name}={value}" for name, value in params.items()]
    cases = []
    for scenario, values in itertools.product(bases, itertools.product(*swept.values())):
        chosen = dict(zip(swept, values, strict=True))
        words = [scenario] if scenario and (len(bases) > 1 or not swept) else []
        words += [f"{name}={value}" for name, value in chosen.items()]
        cases.append(Case(",".join(words), scenario, {**params, **chosen}, chosen, tuple(shared)))
    names = made_distinct(case.name for case in cases)
    return [case._replace(name=name) for case, name in zip(cases, names, strict=True)]


def base_among(names: Sequence[str], wanted: str | None) -> str | None:
    """The case that the user means: `rate=0.10` is `rate=0.1`, and `0.1` is too if only it fits."""
    if wanted is None or wanted in names:
        return wanted
    fitting = [name for name in names if _words(wanted) <= _words(name)]
    if len(fitting) == 1:
        return fitting[0]
    listed = "; ".join((fitting or names)[:_MOST_NAMED])
    listed += "; ..." if len(fitting or names) > _MOST_NAMED else ""
    if fitting:
        raise MpsgenError(f'the base "{wanted}" fits several cases', hint=f"name one of: {listed}")
    raise MpsgenError(f'the base "{wanted}" is not a case', hint=f"the cases are: {listed}")


def _words(name: str) -> set[tuple[str, str | float]]:
    """Each part of a case's name, with its parameter and without."""
    words: set[tuple[str, str | float]] = set()
    for part in name.split(","):
        parameter, _, text = (word.strip() for word in part.rpartition("="))
        try:
            value: str | float = float(text)
        except ValueError:
            value = text
        words |= {(parameter, value), ("", value)}
    return words


def _distinct_values(name: str, values: Iterable[Member]) -> list[Member]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        values = [values]
    listed = [v.item() if isinstance(v, np.number | np.bool_ | np.str_) else v for v in values]
    if not all(isinstance(value, Hashable) for value in listed):
        raise MpsgenError(f"the sweep must give {name} a flat list of values")
    if not listed:
        raise MpsgenError(f"the sweep gives {name} no values")
    return list(dict.fromkeys(listed))
