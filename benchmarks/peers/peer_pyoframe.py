"""pyoframe 1.x with HiGHS: python peer_pyoframe.py WORKLOAD DATA_DIR OUT.mps"""

import sys

import polars as pl
import pyoframe as pf

workload, data, out = sys.argv[1:]
m = pf.Model("highs", solver_uses_variable_names=True)  # write() needs names with HiGHS


def read(name):
    return pl.read_csv(f"{data}/{name}.csv")


def transport():
    s, d = read("supply"), read("demand")
    cost = s.join(d, how="cross").select(
        "plant",
        "market",
        cost=(pl.col("x") - pl.col("x_right")).abs() + (pl.col("y") - pl.col("y_right")).abs(),
    )
    m.ship = pf.Variable(cost.select("plant", "market"), lb=0)
    m.sup = m.ship.sum_by("plant") <= pf.Param(s.select("plant", "supply"))
    m.dem = m.ship.sum_by("market") >= pf.Param(d.select("market", "demand"))
    m.minimize = (pf.Param(cost) * m.ship).sum()


def dispatch():
    gens, load, factor = read("generators"), read("load"), read("availability")
    capacity, cost, ramp = (pf.Param(gens.select("gen", c)) for c in ("capacity", "cost", "ramp"))
    m.p = pf.Variable(factor.select("gen", "hour"), lb=0)
    m.cap = pf.Variable(gens.select("gen"), lb=0, ub=capacity)
    m.bal = m.p.sum_by("hour") == pf.Param(load)
    m.lim = m.p <= pf.Param(factor) * m.cap
    m.up = m.p.next("hour") - m.p.drop_extras() <= (ramp * m.cap).over("hour")
    m.minimize = (cost * m.p).sum() + (200 * (120 - cost) * m.cap).sum()


def network():
    arcs, need = read("arcs"), read("need")
    m.flow = pf.Variable(
        need.select("commodity").unique(maintain_order=True), arcs.select("tail", "head"), lb=0
    )
    net = m.flow.sum("tail").rename({"head": "node"}) - m.flow.sum("head").rename({"tail": "node"})
    m.bal = net.keep_extras() == pf.Param(need)
    m.joint = m.flow.sum("commodity") <= pf.Param(arcs.select("tail", "head", "capacity"))
    m.minimize = (pf.Param(arcs.select("tail", "head", "cost")) * m.flow).sum()


globals()[workload]()
m.write(out)
