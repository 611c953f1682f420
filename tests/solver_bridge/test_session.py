"""A warm `Session` gives what a fresh solve gives, however the model changes."""

import random

import pytest
from pytest import approx

import mpsgen
from solver_bridge import Session, solve

DECK = """
    param first = 1
    param hours = 6
    param price = 3
    param loss = 0.9
    param most = 20
    param sense = 1
    set T = first..first + hours
    var make[t in T] <= most {kind}
    var stock[t in T]
    minimize cost: sum(sense * (price + t % 4) * make[t] + stock[t] for t in T) + 7 * price
    row FLOW[t in T]: stock[t] = (loss * stock[t - 1] if t > first else 0) + make[t] - 5 - t % 7
"""
CHOICES = {
    "first": [1, 2, 3, 40],
    "hours": [6, 6, 9],
    "price": [1, 3, 1e-7],
    "loss": [0.9, 0.5, 0],
    "most": [20, 2, float("inf")],
    "sense": [1, -9],
}


@pytest.mark.parametrize("kind", ["", "integer"])
def test_each_answer_is_that_of_a_fresh_solve(kind):
    program, session = mpsgen.prepare(text=DECK.format(kind=kind)), Session(ranging=True)
    source, params, statuses = random.Random(kind), {}, set()
    for _ in range(120):
        name = source.choice(list(CHOICES))
        params[name] = source.choice(CHOICES[name])
        model = program.bind(params=params)
        warm, fresh = session.solve(model), solve(model)
        assert (warm.status, warm.objective) == (fresh.status, approx(fresh.objective)), params
        statuses.add(warm.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_a_session_serves_any_solver(solver):
    program, session = mpsgen.prepare(text=DECK.format(kind="")), Session(solver=solver)
    for price in (1, 3):
        model = program.bind(params={"price": price})
        assert session.solve(model).objective == approx(solve(model).objective)
