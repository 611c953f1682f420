"""Write a solution file to report on: python -m benchmarks.made_up_plan DATA_DIR OUT.sol

Solving a million columns would take longer than the whole benchmark, so this spreads the transport
workload's demand over all plants. Every value is then nonzero, which is a report's worst case.
"""

import sys

import numpy as np

import mpsgen
import solver_bridge
from benchmarks.contenders import deck_of

model = mpsgen.compile(deck_of("transport"), data=sys.argv[1])
plants, markets = (family.indices for family in model.rows.families)
supply, demand = model.row_upper[plants], model.row_lower[markets]
values = np.outer(supply / supply.sum(), demand).ravel()
solution = solver_bridge.Solution(
    status="feasible", solver="none", objective=float(model.cost @ values), values=values
)
solver_bridge.write_solution(solution, sys.argv[2], model)
