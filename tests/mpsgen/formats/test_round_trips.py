"""Generated and public models through all three formats, with HiGHS and GLPK as witnesses."""

import csv
from dataclasses import replace

import highspy
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mpsgen.formats import chunks
from tests.mpsgen.formats.support import (
    FORMATS,
    INF,
    assert_same_model,
    cbc,
    glpk,
    highs,
    highs_reading,
    lp_solve,
    model_of,
    read,
    scip,
    written,
)
from tests.support import public_models

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
TRICKY_NAMES = [
    *("RHS", "BND", "RNG", "NAME", "objsense", "MARKER", "'MARKER'", "CONSTANT", "OBJ", "COST"),
    *("$x", "+", "-", "*", "1", "2e3", "e1", "inflow", "nan", "free", "st", "End", "a b", "a_b"),
    *(
        "x[1,2]",
        "x(1,2)",
        "a:b",
        "a<=b",
        "\\",
        "需要",
        "é",
        "e",
        "R0000000",
        "C0000001",
        "x~hi",
        "x",
    ),
    *("ee", "E.x", "pwl", "'INTORG'"),
    *("n" * 159, "n" * 160, "n" * 300),
]
names = st.sampled_from(TRICKY_NAMES) | st.text("abXY01_(),~.%", min_size=1, max_size=10)
quarters = st.integers(-24, 24).map(lambda count: count / 4)
sizes = st.floats(1e-8, 1e14) | st.floats(0.1, 10)
doubles = st.just(0.0) | sizes | sizes.map(lambda size: -size)


@st.composite
def models(draw, numbers):
    """Feasible at a drawn point, and bounded because each cost pushes towards a finite bound."""

    def several(kind, count):
        return np.array(draw(st.lists(kind, min_size=count, max_size=count)))

    def around(values):
        gaps = st.just(0.0) | st.just(INF) | st.integers(1, 9).map(float)
        return values - several(gaps, len(values)), values + several(gaps, len(values))

    height, width = draw(st.integers(0, 5)), draw(st.integers(1, 6))
    matrix = several(st.just(0.0) | numbers, height * width).reshape(height, width)
    integer = several(st.booleans(), width)
    point = several(numbers, width)
    point[integer] = point[integer].clip(-1e6, 1e6).round()
    lower, upper = around(point)
    row_lower, row_upper = around((matrix @ point).clip(-1e14, 1e14))
    row_upper[np.isinf(row_lower) & np.isinf(row_upper)] = 1e4
    maximize, cost = draw(st.booleans()), several(numbers, width)
    cost[np.isinf(np.where((cost > 0) == maximize, upper, lower))] = 0
    objective, *rows = draw(st.lists(names, min_size=height + 1, max_size=height + 1, unique=True))
    return model_of(
        matrix,
        rows=rows,
        columns=draw(st.lists(names, min_size=width, max_size=width, unique=True)),
        name=draw(names),
        objective_name=objective,
        maximize=maximize,
        constant=draw(numbers),
        cost=cost,
        integer=integer,
        column_lower=lower,
        column_upper=upper,
        row_lower=row_lower,
        row_upper=row_upper,
    )


def optimum(model):
    """By HiGHS from the arrays, with no file in between."""
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    count, matrix = len(model.columns), (model.starts[:-1], model.row_indices, model.coefficients)
    solver.addRows(len(model.rows), model.row_lower, model.row_upper, 0, [], [], [])
    bounds = model.column_lower, model.column_upper
    solver.addCols(count, model.cost, *bounds, len(model.coefficients), *matrix)
    solver.changeColsIntegrality(count, np.arange(count), model.integer.astype(np.uint8))
    if model.maximize:
        solver.setMaximize()
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getInfo().objective_function_value + model.constant


@seeded
@given(models(quarters))
def test_highs_and_glpk_find_the_optimum_in_every_format(tmp_path, model):
    boxed = replace(  # branching on unbounded integers need not end
        model,
        column_lower=np.where(model.integer, model.column_lower.clip(-50), model.column_lower),
        column_upper=np.where(model.integer, model.column_upper.clip(max=50), model.column_upper),
    )
    best = optimum(boxed)
    for format in FORMATS:
        path = written(boxed, tmp_path, format)
        expected = pytest.approx(-best if model.maximize and format != "lp" else best, abs=1e-4)
        assert highs(path) == expected
        assert glpk(path, format) == expected


@seeded
@given(models(doubles))
def test_highs_reads_the_very_numbers(tmp_path, model):
    width = len(model.columns)
    ranged = np.isfinite(model.row_upper - model.row_lower) & (model.row_lower < model.row_upper)
    for format, tolerance in [("free", 0), ("lp", 0), ("fixed", 5e-7)]:
        lp = highs_reading(written(model, tmp_path, format)).getLp()
        sign = -1 if model.maximize and format != "lp" else 1
        cost = np.append(model.cost, [model.constant] * bool(model.constant))
        np.testing.assert_allclose(lp.col_cost_, sign * cost, tolerance)
        np.testing.assert_allclose(lp.col_lower_[:width], model.column_lower, tolerance)
        np.testing.assert_allclose(lp.col_upper_[:width], model.column_upper, tolerance)
        integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_]
        assert (
            np.flatnonzero(integer[: len(model.columns)]).tolist()
            == np.flatnonzero(model.integer).tolist()
        )

        own = np.array(lp.a_matrix_.index_, int) < len(model.rows)
        assert np.array(lp.a_matrix_.index_)[own].tolist() == model.row_indices.tolist()
        np.testing.assert_allclose(
            np.array(lp.a_matrix_.value_)[own], model.coefficients, tolerance
        )
        lower, upper = (np.array(side)[: len(ranged)] for side in (lp.row_lower_, lp.row_upper_))
        if format == "lp" and ranged.any():
            upper[ranged] = lp.row_upper_[len(ranged) :]
        for side, expected in [(lower, model.row_lower), (upper, model.row_upper)]:
            np.testing.assert_allclose(side[~ranged], expected[~ranged], tolerance)
            slack = 0 if format == "lp" else max(2 * tolerance, 5e-16)
            np.testing.assert_allclose(side[ranged], expected[ranged], slack)


@seeded
@given(models(quarters), st.lists(st.sampled_from(FORMATS), min_size=2, max_size=3))
def test_a_chain_of_conversions_changes_nothing(tmp_path, model, formats):
    current = model
    for format in formats:
        current = read(written(current, tmp_path, format))
        assert_same_model(current, model)


@pytest.mark.parametrize("solver", [highs, glpk, cbc, lp_solve, scip])
def test_no_solver_trips_on_a_name(tmp_path, solver):
    count = len(TRICKY_NAMES)
    model = model_of(
        np.eye(count),
        rows=TRICKY_NAMES,
        columns=TRICKY_NAMES,
        constant=1.0,
        cost=np.full(count, -1),
        integer=np.ones(count),
        row_upper=np.full(count, 2.5),
    )
    for format in FORMATS[: 2 if solver is lp_solve else 3]:
        assert solver(written(model, tmp_path, format), format) == pytest.approx(1 - 2 * count)


@pytest.mark.parametrize("format", FORMATS)
def test_chunks_leave_no_seams(tmp_path, monkeypatch, format):
    random = np.random.default_rng(5)
    model = model_of(
        random.integers(1, 9, (40, 90)) / 4 * (random.random((40, 90)) < 0.1),
        cost=-random.integers(0, 5, 90),
        integer=random.random(90) < 0.5,
        column_upper=np.full(90, 2),
        row_lower=np.where(random.random(40) < 0.5, -1, -INF),
        row_upper=np.full(40, 60),
    )
    whole = written(model, tmp_path, format).read_text()
    monkeypatch.setattr(chunks, "LINES", 7)
    path = written(model, tmp_path, format)
    assert path.read_text().split() == whole.split()
    assert highs(path) == pytest.approx(optimum(model))


QUICK = ["netlib/afiro", "netlib/e226", "netlib/forplan", "netlib/boeing2", "netlib/standgub"]
QUICK += ["miplib3/bell5", "miplib3/noswot", "miplib3/dsbmip", "infeasible/galenet"]


def check_identity(path, folder):
    model = read(path)
    free = written(model, folder, "free")
    first = free.read_bytes()
    again = read(free)
    assert_same_model(again, model)
    assert written(again, folder, "free").read_bytes() == first
    assert_same_model(read(written(model, folder, "fixed")), model, 5e-9)
    assert highs_reading(written(model, folder, "lp")).getNumNz() >= np.count_nonzero(
        np.abs(model.coefficients) > 1e-9
    )


@pytest.mark.parametrize("name", QUICK)
def test_read_write_read_is_the_identity(tmp_path, name):
    check_identity(public_models() / f"{name}.mps.gz", tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("collection", ["netlib", "miplib3", "infeasible"])
def test_read_write_read_is_the_identity_on_whole_collections(tmp_path, collection):
    with (public_models() / "expected.tsv").open() as table:
        files = [row["file"] for row in csv.DictReader(table, delimiter="\t")]
    files = [file for file in files if file.startswith(collection)]
    assert len(files) >= 12
    for file in files:
        print(file)  # shown if it fails
        check_identity(public_models() / file, tmp_path)
