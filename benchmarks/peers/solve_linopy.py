"""linopy's defaults, from tables to a saved solution: python solve_linopy.py MODEL DATA OUT"""

import sys

import linopy
import pandas as pd
import xarray as xr

workload, data, out = sys.argv[1:]
m = linopy.Model()
tech = pd.DataFrame(
    {"capex": [45000, 110000, 60000, 150000], "fuel": [0, 0, 60, 25], "co2": [0, 0, 0.37, 0.9]},
    pd.Index(["solar", "wind", "gas", "coal"], name="tech"),
).to_xarray()


def add_places(series, places):
    """Generation and storage. Returns what they supply, and the cost of building them."""
    hours, techs = series.indexes["hour"], tech.indexes["tech"]
    always = xr.ones_like(series.sun)
    available = xr.concat([series.sun, series.breeze, always, always], techs)
    cap = m.add_variables(0, coords=[*places, techs], name="cap")
    gen = m.add_variables(0, coords=[*places, techs, hours], name="gen")
    size = m.add_variables(0, coords=places or None, name="size")
    level, charge, discharge = (
        m.add_variables(0, coords=[*places, hours], name=name)
        for name in ("level", "charge", "discharge")
    )
    m.add_constraints(gen <= available * cap)
    m.add_constraints(level <= size)
    return gen.sum("tech") + discharge - charge, (tech.capex * cap).sum() + (15000 * size).sum()


def year():
    series = pd.read_csv(f"{data}/hours.csv", index_col="hour").to_xarray()
    supply, building = add_places(series, [])
    gen, level, charge, discharge = (
        m.variables[n] for n in ("gen", "level", "charge", "discharge")
    )
    m.add_constraints(supply == series.demand)
    m.add_constraints(level - level.shift(hour=1) - 0.9 * charge + discharge == 0)
    m.add_objective(building + ((tech.fuel + 50 * tech.co2) * gen).sum())


def grid():
    series = pd.read_csv(f"{data}/nodes.csv", index_col=["node", "hour"]).to_xarray()
    nodes = series.indexes["node"]
    supply, building = add_places(series, [nodes])
    gen, level, charge, discharge = (
        m.variables[n] for n in ("gen", "level", "charge", "discharge")
    )
    pairs = [(a, b) for a in nodes for b in nodes if b - a in (1, 3)]
    lines = pd.RangeIndex(len(pairs), name="line")
    into = xr.DataArray(
        [[int(n == b) - int(n == a) for n in nodes] for a, b in pairs], [lines, nodes]
    )
    wire = m.add_variables(0, coords=[lines], name="wire")
    flow = m.add_variables(coords=[lines, series.indexes["hour"]], name="flow")
    m.add_constraints(flow - wire <= 0)
    m.add_constraints(flow + wire >= 0)
    m.add_constraints(supply + (into * flow).sum("line") == series.demand)
    m.add_constraints(level - level.roll(hour=1) - 3.6 * charge + 4 * discharge == 0)
    m.add_constraints((4 * tech.co2 * gen).sum() <= 1.5e6)
    m.add_objective(building + (4 * tech.fuel * gen).sum() + 20000 * wire.sum())


{"year": year, "grid": grid}[workload]()
m.solve(solver_name="highs")
for name in m.variables:
    m.variables[name].solution.expand_dims("case").to_dataframe().to_csv(f"{out}-{name}.csv")
print("optimum", m.objective.value)
