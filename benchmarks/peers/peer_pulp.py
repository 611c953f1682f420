"""PuLP: python peer_pulp.py WORKLOAD DATA_DIR OUT.mps"""

import gc
import sys

import pulp
import tables
from pulp import LpAffineExpression as Sum
from pulp import LpConstraintEQ as EQ
from pulp import LpConstraintGE as GE
from pulp import LpConstraintLE as LE

gc.disable()
workload, _, out = sys.argv[1:]
m = pulp.LpProblem(workload)


def add(terms, sense, rhs):
    m.addConstraint(pulp.LpConstraint(terms, sense, rhs=rhs))


def transport():
    plants, markets = tables.transport_data()
    ship = {(p, k): m.add_variable(f"s_{p}_{k}", 0) for p in plants for k in markets}
    m.setObjective(
        Sum(
            (ship[p, k], abs(px - x) + abs(py - y))
            for p, (_, px, py) in plants.items()
            for k, (_, x, y) in markets.items()
        )
    )
    for p, (supply, _, _) in plants.items():
        add([(ship[p, k], 1) for k in markets], LE, supply)
    for k, (demand, _, _) in markets.items():
        add([(ship[p, k], 1) for p in plants], GE, demand)


def dispatch():
    gens, load, factor = tables.dispatch_data()
    p = {(g, t): m.add_variable(f"p_{g}_{t}", 0) for g in gens for t in load}
    cap = {g: m.add_variable(f"cap_{g}", 0, gens[g][0]) for g in gens}
    m.setObjective(
        Sum(
            [(v, gens[g][1]) for (g, _), v in p.items()]
            + [(cap[g], 200 * (120 - gens[g][1])) for g in gens]
        )
    )
    for t in load:
        add([(p[g, t], 1) for g in gens], EQ, load[t])
    for (g, t), v in p.items():
        add([(v, 1), (cap[g], -factor[g, t])], LE, 0)
        if t > 1:
            add([(v, 1), (p[g, t - 1], -1), (cap[g], -gens[g][2])], LE, 0)


def network():
    arcs, need, kinds, touching = tables.network_data()
    flow = {k: [m.add_variable(f"f_{k}_{a}", 0) for a in range(len(arcs))] for k in kinds}
    m.setObjective(Sum((v, arc[2]) for k in kinds for v, arc in zip(flow[k], arcs, strict=False)))
    for k, f in flow.items():
        for n, ends in touching.items():
            add([(f[a], sign) for a, sign in ends], EQ, need.get((k, n), 0))
    for a, arc in enumerate(arcs):
        add([(flow[k][a], 1) for k in kinds], LE, arc[3])


globals()[workload]()
m.writeMPS(out)
