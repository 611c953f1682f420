"""One module a solver, each with `solve(model, request) -> Solution`.

The model it gets has no semicontinuous column, and nothing its entry below leaves out. Where it
cannot tell infeasible from unbounded, its reason is `no_optimum`, and `solving` settles which.
"""

import threading

SOS = "special ordered sets"
INDICATORS = "indicator rows"
QUADRATIC = "a quadratic objective"
INTEGERS = "integer or semicontinuous columns"
INTEGER_QUADRATIC = "a quadratic objective together with integer columns"
QUADRATIC_ROWS = "quadratic rows"
_EVERYTHING = (INTEGERS, SOS, INDICATORS, QUADRATIC, INTEGER_QUADRATIC, QUADRATIC_ROWS)

SOLVERS: dict[str, tuple[str, ...]] = {
    "highs": (INTEGERS, QUADRATIC),
    "clarabel": (QUADRATIC,),
    "cbc": (INTEGERS, SOS),
    "glpk": (INTEGERS,),
    "lp_solve": (INTEGERS,),
    "scip": _EVERYTHING,
    "gurobi": _EVERYTHING,
    "cplex": _EVERYTHING,
    "xpress": _EVERYTHING,
}
"""What each takes beyond an LP."""
TITLES = {
    title.lower(): title
    for title in (
        *("HiGHS", "Clarabel", "CBC", "GLPK", "lp_solve"),
        *("SCIP", "Gurobi", "CPLEX", "Xpress"),
    )
}
"""Each solver's name as its makers write it."""
WITHOUT_START = ("clarabel", "glpk", "lp_solve")
"""These cannot begin from a given solution."""
THREAD_NAME = "mpsgen solver"


def running_threads() -> list[threading.Thread]:
    """Those of solvers in this process. One outlives its solve if it did not stop when told."""
    return [thread for thread in threading.enumerate() if thread.name == THREAD_NAME]
