"""LP constructs that readers take differently, and what each was measured to do with them.

The solvers are those of the MPS quirks, but for lp_solve, which reads another language. Each case
has a file of its name in tests/data/lp_dialects.
"""

from mpsgen.formats.mps.quirks import Case, differs

CASES: dict[str, Case] = {
    "lp_no_end": Case("HiGHS and CBC refuse the file", warns=True),
    "lp_after_end": Case(
        "HiGHS and GLPK refuse the file", warns=True, hint="move it above End if it is to count"
    ),
    "lp_constant": differs(
        "HiGHS, SCIP, CPLEX and Xpress add it; CBC and Gurobi leave it out; GLPK refuses the file"
    ),
    "lp_constant_comment": Case(
        "every reader leaves it out", warns=True, hint="add it to the objective if it is to count"
    ),
    "lp_left_constant": differs(
        "HiGHS, Gurobi and Xpress leave it out; GLPK, CBC, SCIP and CPLEX refuse the file"
    ),
    "lp_range": differs(
        "CBC reads another model; HiGHS, GLPK, SCIP, Gurobi, CPLEX and Xpress refuse the file"
    ),
    "lp_repeated_term": Case("GLPK and CBC refuse the file"),
    "lp_repeated_row": Case("GLPK and Xpress refuse the file", warns=True),
    "lp_unhalved": differs(
        "HiGHS and Gurobi take it whole; CPLEX and Xpress halve it; "
        "GLPK, CBC and SCIP refuse the file",
        hint="double its coefficients, and write / 2 after it",
    ),
    "lp_huge": differs("GLPK takes it as finite, and the others as infinite"),
    "lp_upper_only": differs(
        "solvers keep a lower bound of 0; Xpress refuses the file if they then cross",
        hint="write -inf <= before it, or 0 <= if that is meant",
    ),
    "lp_free_after_upper": differs(
        "CBC, SCIP and Gurobi keep the bound; HiGHS, GLPK, CPLEX and Xpress drop it",
        hint="state both bounds on one line",
    ),
    "lp_binary_bounds": differs(
        "CBC, SCIP, Gurobi, CPLEX and Xpress cut them; HiGHS and GLPK keep them"
    ),
    "lp_integers": differs(
        "HiGHS, GLPK, CBC, SCIP and Gurobi give it none; CPLEX and Xpress give it 1",
        hint="call the section Generals",
    ),
    "lp_threshold": differs(
        "Xpress obeys it; CBC and Gurobi leave it out; HiGHS, GLPK, SCIP and CPLEX refuse the file",
        hint="give it as a lower bound",
    ),
    "lp_sos_row": differs(
        "Xpress obeys it; CBC reads another model; "
        "HiGHS, GLPK, SCIP, Gurobi and CPLEX refuse the file"
    ),
    "lp_unused_column": Case(
        "SCIP refuses the file if it is first met among the types",
        warns=True,
        hint="check the name's spelling",
    ),
    "lp_odd_name": Case(
        "CBC and Gurobi take such names; HiGHS, GLPK, SCIP, CPLEX and Xpress refuse the file",
        warns=True,
        hint="if it is meant as algebra, put blanks around its signs and after its number",
    ),
    "lp_keyword_name": differs(
        "CBC and SCIP read other models; Gurobi and Xpress refuse the file",
        hint="rename the column",
    ),
}
