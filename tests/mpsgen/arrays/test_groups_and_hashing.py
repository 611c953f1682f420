"""The bulk operations, against Python's own dicts and sorting."""

import numpy as np
import pytest

from mpsgen.arrays.groups import stable_order
from mpsgen.arrays.hashing import HashIndex, factorize
from mpsgen.compiler.relational.index import KeyIndex, lexical_order


@pytest.mark.parametrize(("count", "span"), [(0, 1), (50, 9), (150_000, 90_000), (5000, 2**62)])
def test_hashing_agrees_with_a_dict(count, span):
    keys, queries = np.random.default_rng(count).integers(-span, span, (2, count))
    first = {key: at for at, key in reversed(list(enumerate(keys.tolist())))}
    asked = np.concatenate([keys, queries, [0]])
    assert HashIndex(keys).find(asked).tolist() == [first.get(key, -1) for key in asked.tolist()]
    codes, firsts = factorize(keys)
    assert keys[firsts].tolist() == list(dict.fromkeys(keys.tolist()))
    assert (keys[firsts][codes] == keys).all()


@pytest.mark.parametrize("span", [3, 4000, 2**53])
def test_indexes_and_orders_on_many_wide_columns(span):
    columns = list(np.random.default_rng(span).integers(0, span, (7, 3000)))
    tuples = list(zip(*(column.tolist() for column in columns), strict=True))
    first = {key: at for at, key in reversed(list(enumerate(tuples)))}
    index = KeyIndex(columns, len(tuples))
    assert index.find(columns, len(tuples)).tolist() == [first[key] for key in tuples]
    shifted = [first.get((*key[:-1], key[-1] + 1), -1) for key in tuples]
    assert index.find([*columns[:-1], columns[-1] + 1], len(tuples)).tolist() == shifted
    assert lexical_order(columns).tolist() == sorted(range(3000), key=tuples.__getitem__)
    assert stable_order(columns[0]).tolist() == sorted(range(3000), key=lambda n: tuples[n][0])
