from pathlib import Path

import highspy
import job

import mpsgen
import solver_bridge

highspy.Highs.run = job.timed(highspy.Highs.run)
DAY = """
table GENS[gen] from "generators.csv"
table HOURS[hour] from "load.csv"
table AVAILABLE[gen, hour] from "availability.csv"
var p[g in GENS, t in HOURS] <= factor[g, t] * capacity[g]
minimize total: sum(cost[g] * p[g, *] for g in GENS)
row bal[t in HOURS]: p[*, t] = load[t]
row up[g in GENS, t in HOURS]:
  p[g, t] - (before[g] if t == first(HOURS) else p[g, t - 1]) <= ramp[g] * capacity[g]
"""
program, session = mpsgen.prepare(text=DAY), solver_bridge.Session()


def large():
    deck = Path(__file__).parent.parent / "decks" / "transport.deck"
    # One method, as the peers have: the solver's share of a race cannot be told from the rest.
    model = mpsgen.compile(deck, data=job.DATA)
    solution = solver_bridge.solve(model, options={"solver": "simplex"})
    return solution.objective, solution.to_pandas("ship")


def solve_day(gens, load, factor):
    tables = {"GENS": gens, "HOURS": load, "AVAILABLE": factor}
    solution = session.solve(program.bind(tables=tables))
    return solution.objective, solution.to_pandas("p")


job.run(large, solve_day)
