"""Made-up weather for year.deck and grid.deck: python -m benchmarks.make_series FOLDER"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

folder = Path(sys.argv[1])
dice = np.random.default_rng(1)
times = pd.date_range("2030-01-01", periods=8760, freq="h")
hour, winter = times.hour.values, np.cos(times.day_of_year.values / 365 * 2 * np.pi)


def weather(memory, spread):
    noise, series = dice.normal(0, spread, 8760), np.zeros(8760)
    for t in range(1, 8760):
        series[t] = memory * series[t - 1] + noise[t]
    return series


def place():
    demand = 700 + 150 * np.sin((hour - 8) / 24 * 2 * np.pi) + 120 * winter + weather(0.9, 15)
    clear_sky = np.clip(np.sin((hour - 6) / 12 * np.pi), 0, 1) * (0.6 - 0.3 * winter)
    sun = clear_sky * np.clip(1 + weather(0.95, 0.08), 0.1, 1.2)
    breeze = np.clip(0.35 + 0.1 * winter + weather(0.97, 0.06), 0, 1)
    return {"demand": demand.round(1), "sun": sun.round(3), "breeze": breeze.round(3)}


pd.DataFrame({"hour": times, **place()}).to_csv(folder / "hours.csv", index=False)
nodes = [
    pd.DataFrame({"node": n, "hour": 0, **place()}).iloc[::4].assign(hour=np.arange(1, 2191))
    for n in range(1, 6)
]
pd.concat(nodes).to_csv(folder / "nodes.csv", index=False)
