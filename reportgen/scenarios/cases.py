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


class Case(NamedTuple):
    name: str
    scenario: str | None
    params: Mapping[str, Member]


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
    cases = []
    for scenario, values in itertools.product(bases, itertools.product(*swept.values())):
        chosen = dict(zip(swept, values, strict=True))
        words = [scenario] if scenario and (len(bases) > 1 or not swept) else []
        words += [f"{name}={value}" for name, value in chosen.items()]
        cases.append(Case(",".join(words), scenario, {**params, **chosen}))
    names = made_distinct(case.name for case in cases)
    return [case._replace(name=name) for case, name in zip(cases, names, strict=True)]


def _distinct_values(name: str, values: Iterable[Member]) -> list[Member]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        values = [values]
    listed = [v.item() if isinstance(v, np.number | np.bool_ | np.str_) else v for v in values]
    if not all(isinstance(value, Hashable) for value in listed):
        raise MpsgenError(f"the sweep must give {name} a flat list of values")
    if not listed:
        raise MpsgenError(f"the sweep gives {name} no values")
    return list(dict.fromkeys(listed))
