"""Constructs that solvers read differently, and what each solver was measured to do with them.

The solvers are HiGHS 1.16.1, GLPK 5.0, CBC 2.10.8, lp_solve 5.5.2.5, SCIP 10.0.2, Gurobi 14.0,
CPLEX 22.2 and Xpress 9.9. A case has the name of the file that was measured, in tests/data/dialects
or tests/data/more_dialects.
"""

from typing import NamedTuple


class Case(NamedTuple):
    """What a `Finding` of this kind says beside its message."""

    readers: str
    changes_answer: bool = False
    warns: bool = False
    """Reading warns of it even so, because something is left out or is likely to be a slip."""
    hint: str | None = None


def differs(readers: str, hint: str | None = None) -> Case:
    return Case(readers, changes_answer=True, warns=True, hint=hint)


_SETS = differs(
    "CBC, SCIP, CPLEX and Xpress use the first set; HiGHS, lp_solve and Gurobi merge the sets; "
    "GLPK refuses the file"
)

CASES: dict[str, Case] = {
    # Layout
    "base_free": Case("CBC guesses the layout and may refuse the file"),
    "tabs": Case("CBC, lp_solve and Gurobi refuse the file"),
    "tabs_inner": Case("lp_solve refuses the file"),
    "blank_lines": Case("GLPK refuses the file"),
    "comment_dollar": Case("CBC and lp_solve refuse the file"),
    "comment_or_name": Case(
        "CBC refuses the file", warns=True, hint="if it is a name, check its spelling"
    ),
    "sequence_numbers": differs(
        "GLPK, lp_solve and Xpress skip them; SCIP reads another model; "
        "HiGHS, CBC, Gurobi and CPLEX refuse the file"
    ),
    "lower_sections": differs(
        "HiGHS, Gurobi and CPLEX accept it; Xpress reads another model; "
        "GLPK, CBC, lp_solve and SCIP refuse the file"
    ),
    "lower_types": Case("HiGHS, GLPK, CBC, lp_solve, SCIP and Xpress refuse the file"),
    "name_repeated": differs(
        "GLPK and lp_solve accept it; Xpress reads another model; "
        "HiGHS, CBC, SCIP, Gurobi and CPLEX refuse the file"
    ),
    "unindented": differs(
        "HiGHS accepts it; Xpress reads another model; "
        "GLPK, CBC, lp_solve, SCIP, Gurobi and CPLEX refuse the file"
    ),
    "encoding": Case(
        "with a byte-order mark, GLPK, CBC, lp_solve, SCIP, Gurobi and CPLEX refuse the file"
    ),
    # Sections
    "name_line_missing": differs(
        "HiGHS, lp_solve, Gurobi and Xpress accept it; CBC reads another model; "
        "GLPK, SCIP and CPLEX refuse the file"
    ),
    "no_rhs_section": Case("CBC and SCIP refuse the file"),
    "bounds_before_ranges": Case("GLPK, CBC, SCIP, Gurobi and CPLEX refuse the file"),
    "section_order": Case("GLPK, CBC, SCIP, Gurobi and CPLEX refuse the file"),
    "no_endata": Case("only CPLEX accepts the file", warns=True),
    "after_endata": Case(
        "all eight solvers stop at ENDATA",
        warns=True,
        hint="move it above ENDATA if it is to count",
    ),
    # Objective
    "obj_const": differs(
        "HiGHS, CBC, SCIP, Gurobi, CPLEX and Xpress take minus the value as the constant; "
        "GLPK and lp_solve take the value itself"
    ),
    "objsense_two_lines": differs(
        "HiGHS, SCIP, Gurobi, CPLEX and Xpress maximise; CBC minimises; "
        "GLPK refuses the file, as does lp_solve unless it reads free format"
    ),
    "objsense_one_line": differs(
        "HiGHS, SCIP, Gurobi and Xpress maximise; CPLEX minimises; "
        "GLPK, CBC and lp_solve refuse the file"
    ),
    "objsense_min": Case("GLPK and lp_solve refuse the file"),
    "objsense_comment": Case(
        "all eight solvers minimise", warns=True, hint="give --maximize if it is a maximisation"
    ),
    "objname": differs(
        "SCIP and CPLEX obey it; HiGHS and Gurobi take the first N row; "
        "GLPK, CBC, lp_solve and Xpress refuse the file"
    ),
    "objname_first": Case("GLPK, CBC, lp_solve and Xpress refuse the file"),
    "second_n_row": Case("all eight solvers take the first N row as the objective", warns=True),
    "no_n_row": Case("CPLEX refuses the file"),
    "range_on_n_row": Case("CBC refuses the file; the other seven ignore the range", warns=True),
    # Entries
    "dup_cell": differs(
        "HiGHS and Gurobi keep the first; SCIP and Xpress add them up; "
        "GLPK, CBC, lp_solve and CPLEX refuse the file"
    ),
    "dup_cost": differs(
        "HiGHS and Gurobi keep the first; SCIP and CPLEX keep the last; Xpress adds them up; "
        "GLPK, CBC and lp_solve refuse the file"
    ),
    "dup_rhs": differs(
        "HiGHS, Gurobi and Xpress keep the first; lp_solve, SCIP and CPLEX keep the last; "
        "GLPK and CBC refuse the file"
    ),
    "dup_range": Case(
        "HiGHS, lp_solve, SCIP, Gurobi and Xpress keep the first; "
        "GLPK, CBC and CPLEX refuse the file",
        warns=True,
    ),
    "dup_product": differs(
        "HiGHS, CBC, SCIP and Gurobi add them up; Xpress counts one; "
        "GLPK, lp_solve and CPLEX refuse the file"
    ),
    "dup_member": Case("how solvers read this has not been measured", warns=True),
    "split_column": differs(
        "HiGHS, CBC, Gurobi, CPLEX and Xpress make two columns of it; "
        "GLPK, lp_solve and SCIP refuse the file"
    ),
    "marker_unpaired": Case(
        "HiGHS and CPLEX refuse the file", warns=True, hint="a marker line may have been lost"
    ),
    "unknown_row": Case(
        "HiGHS, lp_solve, SCIP, Gurobi and Xpress skip the entry; "
        "GLPK, CBC and CPLEX refuse the file",
        warns=True,
    ),
    "empty_col_name_only": Case("only Gurobi accepts the file", warns=True),
    "empty_col_bounds_only": Case(
        "HiGHS, lp_solve, SCIP, Gurobi and Xpress accept it; GLPK, CBC and CPLEX refuse the file",
        warns=True,
        hint="check the name's spelling",
    ),
    "sets_rhs": _SETS,
    "sets_ranges": _SETS,
    "sets_bounds": _SETS,
    "set_name_blank": differs(
        "HiGHS, GLPK, CBC, lp_solve, SCIP and Gurobi accept it; Xpress reads another model; "
        "CPLEX refuses the file"
    ),
    "set_name_omitted": differs(
        "HiGHS, lp_solve and SCIP accept it; Xpress reads another model; "
        "GLPK, CBC, Gurobi and CPLEX refuse the file"
    ),
    # Bounds
    "int_no_bounds": differs(
        "HiGHS, GLPK, CBC, SCIP, Gurobi, CPLEX and Xpress make it binary; "
        "lp_solve gives it no upper bound"
    ),
    "int_lo_only": differs(
        "HiGHS, CBC, lp_solve, SCIP, Gurobi, CPLEX and Xpress give it no upper bound; "
        "GLPK keeps an upper bound of 1"
    ),
    "int_frac_bound": Case("GLPK reads the file but will not solve it"),
    "up_negative": differs(
        "CBC, Gurobi and CPLEX drop the lower bound; HiGHS, GLPK and SCIP keep it at 0, which is "
        "infeasible; lp_solve does not solve the model; Xpress refuses the file"
    ),
    "bound_twice": differs(
        "lp_solve, SCIP and Xpress keep the last; HiGHS and Gurobi keep the first; "
        "GLPK, CBC and CPLEX refuse the file"
    ),
    "bound_bv_fx": differs(
        "CBC, lp_solve, SCIP and Xpress apply both; HiGHS and Gurobi keep the first; "
        "GLPK crashes; CPLEX refuses the file"
    ),
    "bound_fx_bv": differs(
        "HiGHS, SCIP, Gurobi and Xpress keep a fixed value too; lp_solve drops it; "
        "GLPK crashes; CBC and CPLEX refuse the file"
    ),
    "bound_sc": Case("GLPK refuses the file"),
    "bound_sc_zero": differs(
        "HiGHS, SCIP, Gurobi, CPLEX and Xpress keep the 0; CBC and lp_solve take it as no bound; "
        "GLPK refuses the file",
        hint="write 1e30 if you mean no bound",
    ),
    "bound_sc_bare": differs(
        "CBC and lp_solve give it none; SCIP, CPLEX and Xpress take the bound as 0; "
        "HiGHS, GLPK and Gurobi refuse the file"
    ),
    "bound_sc_negative": differs(
        "Gurobi and CPLEX obey it; HiGHS, CBC, lp_solve, SCIP and Xpress keep the column from "
        "going below 0; GLPK refuses the file"
    ),
    "bound_si": Case("GLPK, CBC and CPLEX refuse the file"),
    # Numbers
    "inf_1e30": differs(
        "HiGHS, CBC, lp_solve, SCIP, Gurobi, CPLEX and Xpress take it as infinite; GLPK as finite"
    ),
    "inf_1e20": differs(
        "HiGHS, SCIP, Gurobi, CPLEX and Xpress take it as infinite; "
        "GLPK, CBC and lp_solve as finite"
    ),
    "inf_word_inf": Case("GLPK, CBC and CPLEX refuse the file"),
    "num_d_exponent": differs(
        "HiGHS, CPLEX and Xpress read the exponent; SCIP and Gurobi stop at the D; "
        "GLPK, CBC and lp_solve refuse the file"
    ),
    "num_tiny": differs(
        "GLPK, CBC, lp_solve, Gurobi, CPLEX and Xpress keep 1e-10; HiGHS and SCIP drop it",
        hint="rescale the row or the column",
    ),
    # Names
    "name_spaces": Case("CPLEX and Xpress refuse the file"),
    "name_dollar_col": differs(
        "HiGHS, CBC, lp_solve, Gurobi and Xpress accept it; CPLEX reads another model; "
        "GLPK and SCIP refuse the file"
    ),
    "name_dollar_row": differs(
        "HiGHS, CBC, lp_solve, Gurobi and Xpress accept it; CPLEX reads another model; "
        "SCIP crashes; GLPK refuses the file"
    ),
    "name_col_name": differs("HiGHS loses the column's entries; the other seven accept it"),
    "name_row_is_set": Case("HiGHS refuses the file"),
    "name_col_is_set": Case("HiGHS refuses the file"),
    "name_160_chars": differs("CBC reads another model, or crashes; the other seven accept it"),
    "name_300_chars": differs(
        "HiGHS, lp_solve, Gurobi, CPLEX and Xpress accept it; SCIP reads another model; "
        "CBC crashes; GLPK refuses the file"
    ),
    # Beyond linear models
    "sos_section": differs(
        "CBC, SCIP, Gurobi, CPLEX and Xpress obey the set; lp_solve ignores it; "
        "HiGHS and GLPK refuse the file"
    ),
    "sos_set_column": differs(
        "lp_solve and Gurobi obey the set; SCIP and CPLEX ignore it; "
        "HiGHS, GLPK, CBC and Xpress refuse the file"
    ),
    "quadobj": differs(
        "HiGHS, SCIP, Gurobi, CPLEX and Xpress agree; CBC puts another objective value in its "
        "solution file; GLPK and lp_solve refuse the file"
    ),
    "qmatrix": Case("GLPK, CBC and lp_solve refuse the file"),
    "q_asymmetric": differs(
        "SCIP takes the matrix as given; Xpress mirrors the entry; "
        "HiGHS, GLPK, CBC, lp_solve, Gurobi and CPLEX refuse the file",
        hint="give both triangles the same values",
    ),
    "qsection": differs(
        "HiGHS and Gurobi obey it; Xpress ignores it; "
        "GLPK, CBC, lp_solve, SCIP and CPLEX refuse the file"
    ),
    "qcmatrix": Case("HiGHS, GLPK, CBC and lp_solve refuse the file"),
    "indicators": Case("HiGHS, GLPK, CBC and lp_solve refuse the file"),
    "lazycons": Case("GLPK, CBC and lp_solve refuse the file"),
    "usercuts": Case("HiGHS, GLPK, CBC and lp_solve refuse the file"),
}
