import gc

import job
import numpy as np
import pandas as pd
import pyoptinterface as poi
from pyoptinterface import highs

gc.disable()
Sum = poi.ScalarAffineFunction  # Sum(coefficients, column numbers)


def silent_model():
    model = highs.Model()
    model.set_model_attribute(poi.ModelAttribute.Silent, True)
    return model


def solved(model, variables, **keys):
    job.timed(model.optimize)()
    (outer, outers), (inner, inners) = keys.items()
    frame = {outer: np.repeat(outers, len(inners)), inner: np.tile(inners, len(outers))}
    frame["value"] = list(map(model.get_value, variables))
    return model.get_model_attribute(poi.ModelAttribute.ObjectiveValue), pd.DataFrame(frame)


def large():
    s, d, m = job.read("supply"), job.read("demand"), silent_model()
    ship = [m.add_variable(lb=0) for _ in range(len(s) * len(d))]
    at = np.arange(len(ship)).reshape(len(s), len(d))
    for lines, sense, limits in ((at, poi.Leq, s["supply"]), (at.T, poi.Geq, d["demand"])):
        for line, limit in zip(lines.tolist(), limits.tolist(), strict=True):
            m.add_linear_constraint(Sum([1.0] * len(line), line), sense, limit)
    cost = sum(abs(np.subtract.outer(s[axis].to_numpy(), d[axis].to_numpy())) for axis in "xy")
    m.set_objective(Sum(cost.ravel().tolist(), at.ravel().tolist()))
    return solved(m, ship, plant=s["plant"].to_numpy(), market=d["market"].to_numpy())


def solve_day(gens, load, factor):
    m, hours, capacity = silent_model(), len(load), gens["capacity"].to_numpy()
    most = factor["factor"].to_numpy() * np.repeat(capacity, hours)
    p = [m.add_variable(lb=0, ub=limit) for limit in most.tolist()]
    for t, need in enumerate(load["load"].tolist()):
        m.add_linear_constraint(Sum([1.0] * len(gens), list(range(t, len(p), hours))), poi.Eq, need)
    ramps = zip((gens["ramp"].to_numpy() * capacity).tolist(), gens["before"].tolist(), strict=True)
    for g, (room, before) in enumerate(ramps):
        m.add_linear_constraint(Sum([1.0], [g * hours]), poi.Leq, room + before)
        for at in range(g * hours + 1, (g + 1) * hours):
            m.add_linear_constraint(Sum([1.0, -1.0], [at, at - 1]), poi.Leq, room)
    m.set_objective(Sum(np.repeat(gens["cost"].to_numpy(), hours).tolist(), list(range(len(p)))))
    return solved(m, p, gen=gens["gen"].to_numpy(), hour=load["hour"].to_numpy())


job.run(large, solve_day)
