"""Seeded models built around a known optimum, and the same models in other units."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpsgen.model import Axis, Model, Quadratic


class Planted(NamedTuple):
    model: Model
    optimum: float
    size: float
    """The total size of the objective's terms at the optimum."""
    duals: np.ndarray | None = None
    dual_units: np.ndarray | None = None
    """What a dual of 1 has become."""


def model_of(matrix, cost, rows, columns, *, hessian=None, integer=None):
    count, size = matrix.shape
    of_column, of_row = np.nonzero(matrix.T)
    quadratic = None
    if hessian is not None:
        first, second = np.nonzero(np.triu(hessian))
        quadratic = Quadratic(
            first, second, hessian[first, second] / np.where(first == second, 2, 1)
        )
    return Model(
        name="PLANTED",
        objective_name="COST",
        maximize=False,
        constant=0.0,
        rows=Axis(count, given=np.array([f"R{n}" for n in range(count)], "S")),
        row_lower=rows[0],
        row_upper=rows[1],
        columns=Axis(size, given=np.array([f"C{n}" for n in range(size)], "S")),
        cost=cost,
        column_lower=columns[0],
        column_upper=columns[1],
        integer=np.zeros(size, bool) if integer is None else integer,
        semicontinuous=np.zeros(size, bool),
        starts=np.searchsorted(of_column, np.arange(size + 1)),
        row_indices=of_row,
        coefficients=matrix[of_row, of_column],
        quadratic_objective=quadratic,
    )


def continuous(random, quadratic):
    """Values and duals are drawn first, and then the costs and bounds that make them optimal.

    The active rows are independent in the columns between their bounds, so the duals are unique.
    """
    active = int(random.integers(2, 6))
    count, size = active + int(random.integers(1, 4)), active + int(random.integers(2, 6))
    free = active + (int(random.integers(0, 3)) if quadratic else 0)
    matrix = random.integers(-5, 10, (count, size)) * (random.random((count, size)) < 0.7) * 1.0
    matrix[:active, :active] += 40 * np.eye(active)
    matrix[active:, 0] = 1
    at_upper = (np.arange(size) >= free) & (random.random(size) < 0.4)
    values = np.where((np.arange(size) < free) | at_upper, random.integers(1, 20, size), 0.0)
    upper = np.where(at_upper, values, np.where(random.random(size) < 0.5, np.inf, 50))
    reduced = np.where(at_upper, -1, 1) * random.integers(1, 9, size) * (np.arange(size) >= free)
    signs = random.choice([-1, 1], count)
    duals = signs * random.integers(1, 9, count) * (np.arange(count) < active) * 1.0
    bounds = matrix @ values - signs * random.integers(1, 30, count) * (duals == 0)
    is_equation = (duals != 0) & (random.random(count) < 0.3)
    rows = (
        np.where((signs > 0) | is_equation, bounds, -np.inf),
        np.where((signs < 0) | is_equation, bounds, np.inf),
    )
    hessian = np.zeros((size, size))
    if quadratic:
        factor = random.integers(-2, 3, (int(random.integers(1, size + 1)), size))
        hessian = factor.T @ factor + np.diag(np.arange(size) < free) * 1.0
    cost = matrix.T @ duals + reduced - hessian @ values
    model = model_of(
        matrix, cost, rows, (np.zeros(size), upper), hessian=hessian if quadratic else None
    )
    curved = values @ hessian @ values / 2
    return Planted(
        model, cost @ values + curved, np.abs(cost) @ values + curved, duals, np.ones(count)
    )


def sites(random):
    """Sites with fixed charges serve one demand. Every choice of sites is tried, cheapest first."""
    count = int(random.integers(3, 7))
    charges, prices = random.integers(20, 200, count) * 1.0, random.integers(1, 15, count) * 1.0
    capacities = random.integers(10, 40, count) * 1.0
    demand = float(random.integers(10, capacities.sum()))
    totals = []
    for opened in itertools.product([0, 1], repeat=count):
        left, total = demand, charges @ opened
        for site in np.argsort(prices):
            served = min(left, capacities[site] * opened[site])
            left, total = left - served, total + served * prices[site]
        if left == 0:
            totals.append(total)
    links = np.hstack([np.eye(count), -np.diag(capacities)])
    matrix = np.vstack([links, np.repeat([1.0, 0.0], count)])
    rows = np.append(np.full(count, -np.inf), demand), np.append(np.zeros(count), np.inf)
    columns = np.zeros(2 * count), np.repeat([np.inf, 1.0], count)
    integer = np.repeat([False, True], count)
    model = model_of(matrix, np.append(prices, charges), rows, columns, integer=integer)
    return Planted(model, min(totals), min(totals))


def in_other_units(random, planted):
    """Rows, continuous columns and the objective get factors from 1e-6 to 1e6: each its own, or
    one for all, or none. Half of the models become maximisations."""
    model = planted.model

    def factors(count):
        exponents = [random.uniform(-6, 6, count), np.full(count, random.uniform(-6, 6)), 0.0]
        return np.ones(count) * 10.0 ** exponents[random.integers(3)]

    rows, columns = factors(len(model.rows)), factors(len(model.columns))
    columns[model.integer] = 1
    objective = factors(1)[0] * random.choice([-1, 1])
    quadratic = model.quadratic_objective
    if quadratic is not None:
        units = objective * columns[quadratic.first] * columns[quadratic.second]
        quadratic = quadratic._replace(coefficients=quadratic.coefficients * units)
    entries = rows[model.row_indices] * np.repeat(columns, np.diff(model.starts))
    model = replace(
        model,
        maximize=bool(objective < 0),
        cost=model.cost * columns * objective,
        coefficients=model.coefficients * entries,
        row_lower=model.row_lower * rows,
        row_upper=model.row_upper * rows,
        column_lower=model.column_lower / columns,
        column_upper=model.column_upper / columns,
        quadratic_objective=quadratic,
    )
    duals = None if planted.duals is None else planted.duals * objective / rows
    optimum, size = planted.optimum * objective, planted.size * abs(objective)
    return Planted(model, optimum, size, duals, abs(objective) / rows)


def planted(kind, seed):
    random = np.random.default_rng([seed, ["lp", "qp", "mip"].index(kind)])
    plain = sites(random) if kind == "mip" else continuous(random, kind == "qp")
    return in_other_units(random, plain)
