import logging

import highspy
import job
import linopy
import xarray as xr

highspy.Highs.run = job.timed(highspy.Highs.run)
logging.disable(logging.INFO)


def solved(model, variable):
    model.solve("highs", io_api="direct", output_flag=False)
    return model.objective.value, variable.solution.to_dataframe("value").reset_index()


def large():
    s = job.read("supply").set_index("plant").to_xarray()
    d = job.read("demand").set_index("market").to_xarray()
    m = linopy.Model()
    ship = m.add_variables(lower=0, coords=[s.indexes["plant"], d.indexes["market"]], name="ship")
    m.add_constraints(ship.sum("market") <= s.supply, name="sup")
    m.add_constraints(ship.sum("plant") >= d.demand, name="dem")
    m.add_objective((ship * (abs(s.x - d.x) + abs(s.y - d.y))).sum())
    return solved(m, ship)


def solve_day(gens, load, factor):
    g, load = gens.set_index("gen").to_xarray(), xr.DataArray(load.set_index("hour")["load"])
    coords = [g.indexes["gen"], load.indexes["hour"]]
    factor = xr.DataArray(factor["factor"].to_numpy().reshape(len(gens), -1), coords)
    m = linopy.Model()
    p = m.add_variables(lower=0, upper=factor * g.capacity, name="p")
    m.add_constraints(p.sum("gen") == load, name="bal")
    room = g.ramp * g.capacity + g.before * (load.hour == load.hour[0].item())
    m.add_constraints(p - p.shift(hour=1).fillna(0) <= room, name="up")
    m.add_objective((p * g.cost).sum())
    return solved(m, p)


job.run(large, solve_day)
