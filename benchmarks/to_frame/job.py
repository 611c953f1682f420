"""From tables to a solved plan in a frame: python with_TOOL.py JOB DATA_DIR [UNITS]

`large` solves the transport workload. `windows` runs the first UNITS generators of the dispatch
workload a day at a time, each day ramping from the last hour of the day before. Every tool uses
HiGHS, and prints the objective, the frame's length and the CPU time spent inside the solver.
"""

import json
import sys
import time

import pandas as pd

JOB, DATA = sys.argv[1:3]
HOURS = 24
_solver_seconds = [0.0]


def timed(solve):
    def run(*arguments):
        started = time.process_time()
        result = solve(*arguments)
        _solver_seconds[0] += time.process_time() - started
        return result

    return run


def read(name):
    return pd.read_csv(f"{DATA}/{name}.csv")


def windows(solve_day):
    """`solve_day(gens, load, factor)` gives the cost, and the plan by unit and hour.

    `gens` has each unit's output `before` the day, and `factor` is sorted by unit and hour.
    """
    every = read("generators")
    gens = every[: int(sys.argv[3])].assign(before=lambda gens: 0.2 * gens["capacity"])
    load = read("load")
    load["load"] *= gens["capacity"].sum() / every["capacity"].sum()
    factor = read("availability")[: len(gens) * len(load)]
    days = zip(
        *(table.groupby((table["hour"] - 1) // HOURS) for table in (load, factor)), strict=True
    )
    total, plans = 0.0, []
    for (_, day_load), (_, day_factor) in days:
        cost, plan = solve_day(gens, day_load, day_factor)
        gens["before"] = plan["value"].to_numpy().reshape(len(gens), -1)[:, -1]
        total += cost
        plans.append(plan)
    return total, pd.concat(plans)


def run(large, solve_day):
    objective, frame = large() if JOB == "large" else windows(solve_day)
    print(json.dumps({"objective": objective, "lines": len(frame), "solver": _solver_seconds[0]}))
