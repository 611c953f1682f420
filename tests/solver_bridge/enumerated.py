"""Small random MIPs with big-M rows, constants and both senses, and their optima by enumeration."""

import itertools
from typing import NamedTuple

import highspy
import numpy as np


class Problem(NamedTuple):
    """Least `costs @ (z, x)` with `rows @ (z, x) <= limits`, `z` whole up to `tops`, and `x >= 0`.

    The deck may maximise the negation, and adds a constant.
    """

    tops: np.ndarray
    costs: np.ndarray
    rows: np.ndarray
    limits: np.ndarray
    sign: int = 1
    constant: float = 0.0

    def deck(self):
        names = [f"z{j}" for j in range(len(self.tops))]
        lines = [f"var z{j} integer <= {top}" for j, top in enumerate(self.tops)]
        names += [f"x{j}" for j in range(len(self.costs) - len(self.tops))]
        lines += [f"var {name}" for name in names[len(self.tops) :]]

        def terms(row):
            return " + ".join(f"{a:.15g} * {n}" for a, n in zip(row, names, strict=True) if a)

        aim = "minimize" if self.sign > 0 else "maximize"
        lines.append(f"{aim} goal: {terms(self.sign * self.costs)} + {self.constant}")
        rows = zip(self.rows, self.limits, strict=True)
        lines += [f"row R{i}: {terms(row)} <= {b:.15g}" for i, (row, b) in enumerate(rows)]
        return "\n".join(lines)

    def answer(self):
        """Status and optimum. Each choice of integers leaves an LP with no large coefficient."""
        count, highs = len(self.tops), highspy.Highs()
        highs.silent()
        highs.setOptionValue("presolve", "off")
        size, positions = len(self.costs) - count, np.arange(len(self.limits), dtype=np.int32)
        highs.addVars(size, np.zeros(size), np.full(size, np.inf))
        highs.changeColsCost(size, np.arange(size, dtype=np.int32), self.costs[count:])
        for row in self.rows[:, count:]:
            highs.addRow(-np.inf, 0, np.count_nonzero(row), np.flatnonzero(row), row[row != 0])
        best = np.inf
        for whole in itertools.product(*(range(top + 1) for top in self.tops)):
            limits = self.limits - self.rows[:, :count] @ whole
            highs.changeRowsBounds(len(limits), positions, limits - np.inf, limits)
            highs.run()
            status = highs.modelStatusToString(highs.getModelStatus())
            assert status in ("Optimal", "Infeasible", "Unbounded")
            if status == "Unbounded":
                return "unbounded", None
            if status == "Optimal":
                best = min(best, self.costs[:count] @ whole + highs.getObjectiveValue())
        return (
            ("infeasible", None)
            if best == np.inf
            else ("optimal", self.sign * best + self.constant)
        )


def _sites(random, big):
    """Sites that cost something to open, of which only some may be, and markets to serve."""
    sites, markets = random.integers(2, 6), random.integers(1, 4)
    serves = np.kron(np.eye(sites), np.ones(markets))
    rows = np.block(
        [
            [-big * np.eye(sites), serves],
            [np.zeros((markets, sites)), -np.tile(np.eye(markets), sites)],
            [np.ones((1, sites)), np.zeros((1, sites * markets))],
        ]
    )
    demands = np.round(10 ** random.uniform(-1, 3, markets), 2)
    limits = np.concatenate([np.zeros(sites), -demands, [random.choice([0, 1, 2, 2, 5, 5])]])
    costs = np.append(random.integers(50, 1000, sites), random.integers(0, 20, sites * markets))
    return Problem(np.ones(sites, int), costs * 1.0, rows, limits)


def _jobs(random, big):
    """Jobs on one machine: of each pair, one or the other goes first. All must start in time."""
    jobs = random.integers(2, 5)
    pairs = list(itertools.combinations(range(jobs), 2))
    lengths, switch, start = random.integers(1, 20, jobs), np.eye(len(pairs)), np.eye(jobs)
    rows = [np.append(0 * switch[0], row) for row in start]
    limits = [round(lengths.sum() * random.uniform(0.5, 1.5))] * jobs
    for pair, (a, b) in enumerate(pairs):
        row = np.append(big * switch[pair], start[a] - start[b])
        rows += [row, -row]
        limits += [big - lengths[a], -lengths[b]]
    costs = np.append(np.zeros(len(pairs)), random.integers(1, 9, jobs))
    return Problem(np.ones(len(pairs), int), costs, np.array(rows), np.array(limits, float))


def _knapsack(random, big):
    """With a continuous column that pays, and sometimes has no limit."""
    items = random.integers(3, 7)
    weights = random.integers(1, 20, items)
    rows = np.array([[*weights, 0, 0], [*0 * weights, 1, -random.choice([0, 0, 0, 1])]], float)
    costs = -np.append(random.integers(1, 30, items), [random.integers(1, 4), 0.0])
    tops = random.choice([1, 1, 2], items)
    return Problem(tops, costs, rows, np.array([weights.sum() // 2, 100.0]))


def _mixed(random, big):
    """Random rows, each of which one binary switches on or off."""
    switches, size, count = random.integers(2, 5), random.integers(2, 5), random.integers(3, 7)
    ways, linked = random.choice([-1, 1], count), random.integers(0, switches, count)
    amounts = random.integers(-5, 6, (count, size)) * 1.0
    rows = np.block(
        [
            [big * ways[:, None] * np.eye(switches)[linked], amounts],
            [np.zeros((1, switches)), np.ones((1, size))],
        ]
    )
    limits = np.append(random.integers(-20, 20, count) + big * (ways > 0), 100)
    costs = np.append(
        random.integers(-50, 50, switches),
        random.integers(1, 10, size) * random.choice([-1, 1], size),
    )
    return Problem(np.ones(switches, int), costs * 1.0, rows, limits)


def problem(seed):
    random = np.random.default_rng(seed)
    made = (_sites, _jobs, _knapsack, _mixed)[seed % 4](random, 10.0 ** random.integers(4, 10))
    constant = float(random.choice([0, 100, -1e6, 1e9]))
    return made._replace(sign=int(random.choice([1, -1])), constant=constant)
