"""One module a layout, each with `recognises(source) -> bool` and `read(source) -> Stated`."""

LAYOUTS = (
    "highs_raw",
    "highs_pretty",
    "glpk_plain",
    "glpk_printable",
    "cbc",
    "python_mip",
    "scip",
    "gurobi_json",
    "cplex",
    "xpress",
    "lp_solve",
    "spreadsheet",
    "pairs",
)
"""Tried in this order, so the loosest come last."""
