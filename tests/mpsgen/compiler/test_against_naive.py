"""The vectorised evaluator against nested loops, on generated decks."""

import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import HealthCheck, given, note, settings
from hypothesis import strategies as st

import mpsgen
from mpsgen.compiler.evaluation import domains, running
from mpsgen.compiler.relational import runs
from tests.mpsgen.compiler.generated import Generator, text_of
from tests.mpsgen.compiler.generated_planning import PlanningGenerator
from tests.mpsgen.compiler.naive import FaultError, NaiveModel
from tests.mpsgen.compiler.naive_planning import NaivePlanningModel
from tests.mpsgen.compiler.plain import keys_of, rows_of

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")


def assert_agreement(statements, path, naive=NaiveModel):
    try:
        expected = naive(statements)
    except FaultError as fault:
        if not fault.in_domain:
            with pytest.raises(mpsgen.MpsgenError):
                mpsgen.compile(path)
        return False
    model = mpsgen.compile(path)
    columns, rows = keys_of(model.columns), keys_of(model.rows)
    assert columns == list(expected.columns)
    assert rows == list(expected.rows)
    assert list(zip(model.column_upper, model.integer, strict=True)) == [*expected.columns.values()]
    assert not model.column_lower.any()
    # The generator divides only by powers of two, so the arithmetic is exact in any order.
    assert rows_of(model, columns, rows) == expected.rows
    assert {columns[n]: model.cost[n] for n in np.flatnonzero(model.cost)} == expected.costs
    assert (model.maximize, model.constant) == (expected.maximize, expected.constant)
    return True


@pytest.mark.parametrize("worth_planning", [0, domains.WORTH_PLANNING])
@settings(
    max_examples=120,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
@given(source=st.randoms(use_true_random=True))
def test_generated_decks_agree(source, worth_planning, deck_file, monkeypatch):
    monkeypatch.setattr(domains, "WORTH_PLANNING", worth_planning)  # 0 plans even tiny joins
    if not worth_planning:  # and takes every route that is meant for large domains
        monkeypatch.setattr(domains, "BLOCK", 0.2)
        monkeypatch.setattr(running, "LEAST_SHARING", 1)
        monkeypatch.setattr(runs, "LEAST_TOTAL", 0)
        monkeypatch.setattr(runs, "LEAST_OVERLAP", 0)
    statements = Generator(source).deck()
    note(text_of(statements))
    assert_agreement(statements, deck_file(text_of(statements)))


@pytest.mark.parametrize(
    "seeds",
    [range(60), pytest.param(range(60, 2000), marks=pytest.mark.slow)],
    ids=["few", "many"],
)
def test_generated_planning_decks_agree(seeds, deck_file, monkeypatch):
    agreed = Counter()
    for seed in seeds:
        monkeypatch.setattr(domains, "WORTH_PLANNING", 2000 * (seed % 2))
        monkeypatch.setattr(running, "LEAST_SHARING", 16 if seed % 2 else 1)
        monkeypatch.setattr(runs, "LEAST_TOTAL", 0)
        monkeypatch.setattr(runs, "LEAST_OVERLAP", 0)
        statements = PlanningGenerator(random.Random(seed)).deck()
        cut = seed % len(statements)
        deck_file(text_of(statements[:cut]), "part.deck")
        path = deck_file(f'include "part.deck"\n{text_of(statements[cut:])}')
        print(seed, text_of(statements), sep="\n")
        agreed[assert_agreement(statements, path, NaivePlanningModel)] += 1
    assert agreed[True] > len(seeds) / 2


def test_the_generator_makes_sound_decks_and_faulty_ones():
    outcomes = Counter()
    for seed in range(100):
        try:
            outcomes["rows" if NaiveModel(Generator(random.Random(seed)).deck()).rows else ""] += 1
        except FaultError:
            outcomes["fault"] += 1
    assert outcomes["rows"] >= 70
    assert outcomes["fault"] >= 3
