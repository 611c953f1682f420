"""One module a solver, each with `solve(model, request) -> Solution`.

The model it gets has no semicontinuous column, and nothing its entry below leaves out. Where it
cannot tell infeasible from unbounded, its reason is `no_optimum`, and `solving` settles which.
"""

SOS = "special ordered sets"
INDICATORS = "indicator rows"
QUADRATIC = "a quadratic objective"
INTEGER_QUADRATIC = "a quadratic objective together with integer columns"
QUADRATIC_ROWS = "quadratic rows"
_EVERYTHING = (SOS, INDICATORS, QUADRATIC, INTEGER_QUADRATIC, QUADRATIC_ROWS)

SOLVERS: dict[str, tuple[str, ...]] = {
    "highs": (QUADRATIC,),
    "cbc": (SOS,),
    "glpk": (),
    "lp_solve": (),
    "scip": _EVERYTHING,
    "gurobi": _EVERYTHING,
    "cplex": _EVERYTHING,
    "xpress": _EVERYTHING,
}
"""What each takes beyond a mixed-integer linear model."""
WITHOUT_START = ("glpk", "lp_solve")
"""These cannot begin from a given plan."""
