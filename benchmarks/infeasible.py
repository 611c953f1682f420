"""Time `explain` beside `solve`, on a model whose needs exceed its capacity.

python -m benchmarks.infeasible ITEMS EXTRA prints the columns, the members of the conflict, the
changes, and the CPU seconds of each call. With no EXTRA room in the bounds, one item's row is a
conflict by itself. With 3, it takes the total of all rows to show one.
"""

import sys
import time

import numpy as np

import mpsgen
import solver_bridge

_PERIODS = 100
_DECK = """
table D[item, t] from "d.csv"
set I = {i for (i, t) in D}
var x[(i, t) in D] <= cap[i, t]
minimize z: sum(cost[i, t] * x[i, t] for (i, t) in D)
row NEED[i in I]: x[i, *] >= 1140
row CAP[t in 1..100]: x[*, t] <= 11 * count(I)
"""


def main(items: int, extra: int) -> None:
    rng, size = np.random.default_rng(1973), items * _PERIODS
    table = {
        "item": np.arange(size) // _PERIODS,
        "t": np.arange(size) % _PERIODS + 1,
        "cost": rng.uniform(1, 9, size).round(2),
        "cap": rng.integers(5, 21, size) + extra,
    }
    model = mpsgen.compile(text=_DECK, tables={"D": table})
    solve, explain = solver_bridge.solve, solver_bridge.explain
    started = time.process_time()
    status = solve(model).status
    solved = time.process_time()
    explanation = explain(model, time_limit=600)
    ended = time.process_time()
    if not (status == "infeasible" and explanation.irreducible and explanation.relaxation):
        raise SystemExit(f"no whole explanation: {explanation}")
    counts = size, len(explanation.conflict), len(explanation.relaxation)
    print(*counts, solved - started, ended - solved)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
