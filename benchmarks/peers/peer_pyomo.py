"""Pyomo: python peer_pyomo.py WORKLOAD DATA_DIR OUT.mps"""

import gc
import sys

import pyomo.environ as pyo
import tables

gc.disable()
workload, _, out = sys.argv[1:]
m = pyo.ConcreteModel()
total = pyo.quicksum


def transport():
    plants, markets = tables.transport_data()
    m.P, m.M = pyo.Set(initialize=list(plants)), pyo.Set(initialize=list(markets))
    m.ship = ship = pyo.Var(m.P, m.M, domain=pyo.NonNegativeReals)
    m.total = pyo.Objective(
        expr=total(
            (abs(px - x) + abs(py - y)) * ship[p, k]
            for p, (_, px, py) in plants.items()
            for k, (_, x, y) in markets.items()
        )
    )
    m.sup = pyo.Constraint(
        m.P, rule=lambda _, p: total(ship[p, k] for k in markets) <= plants[p][0]
    )
    m.dem = pyo.Constraint(
        m.M, rule=lambda _, k: total(ship[p, k] for p in plants) >= markets[k][0]
    )


def dispatch():
    gens, load, factor = tables.dispatch_data()
    m.G, m.T = pyo.Set(initialize=list(gens)), pyo.Set(initialize=list(load))
    m.Later = pyo.Set(initialize=list(load)[1:])
    m.p = p = pyo.Var(m.G, m.T, domain=pyo.NonNegativeReals)
    m.cap = cap = pyo.Var(m.G, bounds=lambda _, g: (0, gens[g][0]))
    m.total = pyo.Objective(
        expr=total(gens[g][1] * p[g, t] for g in gens for t in load)
        + total(200 * (120 - gens[g][1]) * cap[g] for g in gens)
    )
    m.bal = pyo.Constraint(m.T, rule=lambda _, t: total(p[g, t] for g in gens) == load[t])
    m.lim = pyo.Constraint(m.G, m.T, rule=lambda _, g, t: p[g, t] - factor[g, t] * cap[g] <= 0)
    m.up = pyo.Constraint(
        m.G, m.Later, rule=lambda _, g, t: p[g, t] - p[g, t - 1] - gens[g][2] * cap[g] <= 0
    )


def network():
    arcs, need, kinds, touching = tables.network_data()
    m.K, m.N = pyo.Set(initialize=kinds), pyo.Set(initialize=list(touching))
    m.A = pyo.RangeSet(0, len(arcs) - 1)
    m.flow = flow = pyo.Var(m.K, m.A, domain=pyo.NonNegativeReals)
    m.total = pyo.Objective(
        expr=total(arc[2] * flow[k, a] for k in kinds for a, arc in enumerate(arcs))
    )
    m.bal = pyo.Constraint(
        m.K,
        m.N,
        rule=lambda _, k, n: (
            total(sign * flow[k, a] for a, sign in touching[n]) == need.get((k, n), 0)
        ),
    )
    m.joint = pyo.Constraint(m.A, rule=lambda _, a: total(flow[k, a] for k in kinds) <= arcs[a][3])


globals()[workload]()
m.write(out, format="mps", io_options={"skip_objective_sense": True})
