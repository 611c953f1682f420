"""A year of 48-hour windows, by mpsgen or as one highspy model that is changed by hand.

python -m benchmarks.rolling TOOL prints the total cost and the loop's CPU seconds.
"""

import sys
import time
from pathlib import Path

import highspy
import numpy as np
import pandas as pd

import mpsgen
import solver_bridge

DECK = Path(__file__).parent / "decks" / "window.deck"
WINDOWS, HOURS, STEP = 365, 48, 24


def year() -> pd.DataFrame:
    hours = np.arange(WINDOWS * STEP + HOURS)
    noise = np.random.default_rng(0).normal(0, 30, len(hours))
    load = 750 + 220 * np.sin(hours * np.pi / 12) + 90 * np.cos(hours * np.pi / 4380) + noise
    return pd.DataFrame(
        {"at": pd.date_range("2025-01-01", periods=len(hours), freq="h"), "load": load}
    )


def with_mpsgen(series: pd.DataFrame, openings: list[float]) -> float:
    program, session, total = mpsgen.prepare(DECK), solver_bridge.Session(), 0.0
    for day, opening in enumerate(openings):
        window = series[day * STEP : day * STEP + HOURS]
        solution = session.solve(program.bind(tables={"H": window}, params={"opening": opening}))
        assert solution.proven and len(solution.to_pandas("soc")) == HOURS
        total += solution.objective
    return total


def by_hand(series: pd.DataFrame, openings: list[float]) -> float:
    highs = highspy.Highs()
    highs.silent()
    units = [(500, 30, 60), (400, 60, 200), (600, 150, 600)]
    gen = [[highs.addVariable(0, cap, fuel) for _ in range(HOURS)] for cap, fuel, _ in units]
    charge, release, soc = (
        [highs.addVariable(0, most) for _ in range(HOURS)] for most in (100, 100, 400)
    )
    for t in range(HOURS):
        highs.addConstr(sum(unit[t] for unit in gen) + release[t] - charge[t] >= 0)
    for t in range(HOURS):
        highs.addConstr(soc[t] - (soc[t - 1] if t else 0) - 0.9 * charge[t] + release[t] == 0)
    for unit, (_, _, ramp) in zip(gen, units, strict=True):
        for t in range(1, HOURS):
            highs.addConstr(-ramp <= unit[t] - unit[t - 1] <= ramp)
    rows, load, total = np.arange(HOURS + 1, dtype=np.int32), series["load"].to_numpy(), 0.0
    for day, opening in enumerate(openings):
        lower = np.append(load[day * STEP : day * STEP + HOURS], opening)
        highs.changeRowsBounds(len(rows), rows, lower, np.append(np.full(HOURS, np.inf), opening))
        highs.run()
        assert len(highs.getSolution().col_value[-HOURS:]) == HOURS
        total += highs.getObjectiveValue()
    return total


if __name__ == "__main__":
    # Both get the same opening stocks: with their own, ties would send them different ways.
    arguments = year(), [float(37 * day % 400) for day in range(WINDOWS)]
    started = time.process_time()
    cost = {"mpsgen": with_mpsgen, "highspy": by_hand}[sys.argv[1]](*arguments)
    print(cost, time.process_time() - started)
