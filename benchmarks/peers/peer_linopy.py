"""linopy: python peer_linopy.py WORKLOAD DATA_DIR OUT.mps"""

import sys

import linopy
import pandas as pd
import xarray as xr

workload, data, out = sys.argv[1:]
m = linopy.Model()


def read(name, index=None):
    return pd.read_csv(f"{data}/{name}.csv", index_col=index)


def transport():
    s, d = read("supply", "plant").to_xarray(), read("demand", "market").to_xarray()
    ship = m.add_variables(lower=0, coords=[s.indexes["plant"], d.indexes["market"]], name="ship")
    m.add_constraints(ship.sum("market") <= s.supply, name="sup")
    m.add_constraints(ship.sum("plant") >= d.demand, name="dem")
    m.add_objective((ship * (abs(s.x - d.x) + abs(s.y - d.y))).sum())


def dispatch():
    gens, load = read("generators", "gen"), read("load", "hour")["load"]
    factor = read("availability").pivot(index="gen", columns="hour", values="factor")
    factor, g = xr.DataArray(factor.reindex(gens.index)), gens.to_xarray()
    p = m.add_variables(lower=0, coords=[gens.index, load.index], name="p")
    cap = m.add_variables(lower=0, upper=g.capacity, name="cap")
    m.add_constraints(p.sum("gen") == xr.DataArray(load), name="bal")
    m.add_constraints(p - cap * factor <= 0, name="lim")
    rise = (p - p.shift(hour=1).fillna(0) - cap * g.ramp).isel(hour=slice(1, None))
    m.add_constraints(rise <= 0, name="up")
    m.add_objective((p * g.cost).sum() + (cap * (200 * (120 - g.cost))).sum())


def network():
    arcs = read("arcs").rename_axis("arc")
    need = read("need").pivot(index="commodity", columns="node", values="need")
    flow = m.add_variables(lower=0, coords=[need.index, arcs.index], name="flow")
    net = (
        flow.groupby(arcs["head"].rename("node")).sum()
        - flow.groupby(arcs["tail"].rename("node")).sum()
    )
    need = need.reindex(columns=net.indexes["node"]).fillna(0)
    m.add_constraints(net == xr.DataArray(need), name="bal")
    m.add_constraints(flow.sum("commodity") <= xr.DataArray(arcs["capacity"]), name="joint")
    m.add_objective((flow * xr.DataArray(arcs["cost"])).sum())


globals()[workload]()
m.to_file(out, progress=False)
