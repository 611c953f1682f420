"""PyOptInterface with HiGHS: python peer_poi.py WORKLOAD DATA_DIR OUT.mps"""

import gc
import sys

import pyoptinterface as poi
import tables
from pyoptinterface import highs

gc.disable()
workload, _, out = sys.argv[1:]
m = highs.Model()
m.set_model_attribute(poi.ModelAttribute.Silent, True)
Sum, add = poi.ScalarAffineFunction, m.add_linear_constraint  # Sum(coefficients, column numbers)


def column(upper=float("inf")):
    return m.add_variable(lb=0, ub=upper).index


def transport():
    plants, markets = tables.transport_data()
    ship = [[column() for _ in markets] for _ in plants]
    for row, (supply, _, _) in zip(ship, plants.values(), strict=False):
        add(Sum([1.0] * len(row), row), poi.Leq, supply)
    for row, (demand, _, _) in zip(zip(*ship, strict=False), markets.values(), strict=False):
        add(Sum([1.0] * len(row), row), poi.Geq, demand)
    m.set_objective(
        Sum(
            [
                abs(px - x) + abs(py - y)
                for _, px, py in plants.values()
                for _, x, y in markets.values()
            ],
            [v for row in ship for v in row],
        )
    )


def dispatch():
    gens, load, factor = tables.dispatch_data()
    p = {(g, t): column() for g in gens for t in load}
    cap = {g: column(gens[g][0]) for g in gens}
    for t in load:
        add(Sum([1.0] * len(gens), [p[g, t] for g in gens]), poi.Eq, load[t])
    for (g, t), v in p.items():
        add(Sum([1.0, -factor[g, t]], [v, cap[g]]), poi.Leq, 0.0)
        if t > 1:
            add(Sum([1.0, -1.0, -gens[g][2]], [v, p[g, t - 1], cap[g]]), poi.Leq, 0.0)
    m.set_objective(
        Sum(
            [gens[g][1] for g, _ in p] + [200 * (120 - gens[g][1]) for g in gens],
            [*p.values(), *cap.values()],
        )
    )


def network():
    arcs, need, kinds, touching = tables.network_data()
    flow = {k: [column() for _ in arcs] for k in kinds}
    for k, f in flow.items():
        for n, ends in touching.items():
            add(
                Sum([sign for _, sign in ends], [f[a] for a, _ in ends]),
                poi.Eq,
                need.get((k, n), 0.0),
            )
    for row, arc in zip(zip(*flow.values(), strict=False), arcs, strict=False):
        add(Sum([1.0] * len(row), row), poi.Leq, arc[3])
    m.set_objective(
        Sum([arc[2] for arc in arcs] * len(kinds), [v for f in flow.values() for v in f])
    )


globals()[workload]()
m.write(out)
