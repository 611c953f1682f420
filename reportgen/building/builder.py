"""`build`: verify a solution, and choose the tables of its report."""

from collections.abc import Sequence
from dataclasses import replace

from mpsgen.arguments import checked
from mpsgen.model import Model, Results, row_state
from mpsgen.naming import families_of
from mpsgen.progress import stage
from reportgen.building import gathering
from reportgen.building.families import Side, side_tables
from reportgen.building.measures import (
    DUALS_NOTE,
    REDUCED_COST,
    REDUCED_COSTS_NOTE,
    column_measures,
    row_measures,
)
from reportgen.building.objective import objective_parts, soft_rows_tables
from reportgen.building.ranging import cost_ranging, right_side_ranging
from reportgen.building.result_tables import result_tables
from reportgen.building.summary import summary_of, violations_table
from reportgen.report import Report, printout_of
from reportgen.tables.table import Table
from reportgen.tables.years import with_years_across
from solver_bridge import Solution
from solver_bridge.derived_models import is_discrete
from solver_bridge.solution import INTEGERS_FIXED
from solver_bridge.solution_transfer import transferred
from solver_bridge.solving import cross_checked, with_duals
from solver_bridge.verification import as_proven, check_feasibility, value_rounding, with_optimality

MOST_NONZEROS_FOR_DUALS = 100_000
"""Up to here the LP takes timestamps. Beyond, it may take far longer than the rest of the
report."""


@checked
def build(
    model: Model,
    solution: Solution,
    *,
    by: str | Sequence[str] = (),
    patterns: str | Sequence[str] = (),
    zeros: bool = False,
    duals: bool | None = None,
    ranging: bool = False,
    tolerance: float | None = None,
    case: str = "",
) -> Report:
    """Verify the solution, and report it by the deck's `report` statements or else by family.

    `by` gathers the families that share those subscripts, and `patterns` decode an MPS file's
    names. `zeros` keeps lines of zeros. Missing duals are computed if the model is small, or as
    `duals` says. `case` follows the model's name in the title.
    """
    if solution.values is None:
        return Report(summary_of(model, solution, None, case), [], model, solution, None)
    by, solution = _words(by), transferred(model, solution)
    rows, columns = _sides(model, [patterns] if isinstance(patterns, str) else patterns, by)
    verification = check_feasibility(model, solution, tolerance)
    if solution.objective is None or not verification.feasible:
        solution = replace(solution, objective=verification.objective)
    solution = _with_duals_if_wanted(model, solution, duals, ranging)
    if solution.source is not None and verification.feasible:
        small = len(model.coefficients) <= MOST_NONZEROS_FOR_DUALS
        solution = cross_checked(model, solution, small=small or bool(duals))
    if solution.proven and verification.feasible:
        verification = as_proven(verification, solution.bound)
    else:
        verification = with_optimality(verification, model, solution)
    if duals is False and not ranging:
        solution = replace(solution, duals=None, reduced_costs=None)
    with stage("reporting"):
        violations = [] if verification.feasible else [violations_table(verification)]
        assert solution.values is not None
        violations += soft_rows_tables(model, solution.values)
        tables = _tables(model, solution, rows, columns, by)
        parts = objective_parts(model, solution.values, columns.families)
    printout = printout_of(model, solution, verification)
    if printout is not None and verification.feasible:
        families = [*columns.families, *rows.families]
        titles = [table.title for table in (*violations, *tables)]
        # What the user asked for comes before what the model writes on every run.
        asked = max((n for n, table in enumerate(tables, 1) if not table.automatic), default=0)
        tables[asked:asked] = result_tables(printout.files, families, titles)
    tables = violations + tables
    if zeros:
        tables = [replace(table, zeros=None) for table in tables]
    summary = summary_of(model, solution, verification, case, parts)
    return Report(summary, tables, model, solution, verification, parts, printout)


def check_ahead(model: Model, by: str | Sequence[str], patterns: str | Sequence[str] = ()) -> None:
    """Refuse what `build` would, before there is a solution."""
    if by or patterns:
        _sides(model, [patterns] if isinstance(patterns, str) else patterns, _words(by))
    if model.reports is not None:
        model.reports.check()


def _words(by: str | Sequence[str]) -> list[str]:
    return [word.strip() for word in (by.split(",") if isinstance(by, str) else by) if word.strip()]


def _sides(model: Model, patterns: Sequence[str], by: Sequence[str]) -> tuple[Side, Side]:
    found = families_of(model, patterns)
    labels = gathering.shared_labels([*found[0], *found[1]])
    rows, columns = ([gathering.relabelled(family, labels) for family in side] for side in found)
    if by:
        gathering.require_shared([*columns, *rows], by)
    return Side("rows", model.rows, rows), Side("columns", model.columns, columns)


def _with_duals_if_wanted(
    model: Model, solution: Solution, wanted: bool | None, ranging: bool
) -> Solution:
    if wanted is False and not ranging:
        return solution
    is_small = len(model.coefficients) <= MOST_NONZEROS_FOR_DUALS
    if wanted or ranging or is_small or solution.duals is not None:
        return with_duals(model, solution, ranging=ranging)
    if solution.source is None:  # it comes from a solve, whose notes say why it has none
        return solution
    return solution.noting("The file has no duals. --duals computes them, by solving a large LP.")


def _tables(
    model: Model, solution: Solution, rows: Side, columns: Side, by: Sequence[str]
) -> list[Table]:
    stated = _stated_tables(model, solution)
    if stated and not by and solution.cost_ranges is None:
        return stated
    assert solution.values is not None
    state = row_state(model, solution.values, value_rounding(model, solution))
    of_columns, of_rows = column_measures(solution), row_measures(state, solution)
    gathered_columns = gathering.sharing(columns.families, by)
    gathered_rows = gathering.sharing(rows.families, by)
    tables = [
        *gathering.gathered_columns(gathered_columns, of_columns, by),
        *(stated or map(with_years_across, side_tables(columns, of_columns, gathered_columns))),
        *gathering.gathered_rows(gathered_rows, of_rows, by),
        *([] if stated else map(with_years_across, side_tables(rows, of_rows, gathered_rows))),
    ]
    ranges = [*cost_ranging(model, solution, columns), *right_side_ranging(state, solution, rows)]
    if is_discrete(model) and not solution.relaxed:
        tables = [
            _noting(table, REDUCED_COSTS_NOTE) if REDUCED_COST in table.columns else table
            for table in tables
        ]
        ranges = [
            replace(table, note=f"{table.note.removesuffix('.')}, {INTEGERS_FIXED}.")
            for table in ranges
        ]
    return tables + ranges


def _noting(table: Table, note: str) -> Table:
    return replace(table, note=f"{table.note} {note}".strip())


def _stated_tables(model: Model, solution: Solution) -> list[Table]:
    if model.reports is None:
        return []
    assert solution.objective is not None and solution.values is not None
    prices = solution.duals, solution.reduced_costs
    results = Results(solution.objective, solution.values, *prices, value_rounding(model, solution))
    is_mip = is_discrete(model) and not solution.relaxed
    return [
        Table(
            one.title,
            one.size,
            one.subscripts,
            one.columns,
            one.across,
            one.chart,
            note=DUALS_NOTE if is_mip and one.uses_duals else "",
            styles=one.styles,
            dual_columns=one.dual_columns,
            mean_columns=one.mean_columns,
        )
        for one in model.reports.evaluate(results, model)
    ]
