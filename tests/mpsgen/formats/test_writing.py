"""What `mpsgen.write` puts in a file, what it tells the user, and what it refuses."""

import bz2
import gzip
import lzma
import math
import warnings
from dataclasses import replace

import numpy as np
import pytest

import mpsgen
from mpsgen import MpsgenError, MpsgenWarning
from mpsgen.formats import writing
from mpsgen.model.extensions import Indicator, Quadratic, SpecialOrderedSet
from tests.mpsgen.formats import support
from tests.mpsgen.formats.support import FORMATS, INF, model_of, read, written
from tests.support import ROOT

DIALECTS = ROOT / "tests" / "data" / "dialects"

# By hand: y = -2 at its bound, z = 1.5 - y = 3.5, n = 3 from 2n + z <= 10; 9 - 2 + 0.5 + 100.
SMALL = model_of(
    [[2, 0, 1, 0], [0, 1, 1, 0], [1, 0.5, 0, 0]],
    rows=["CAP", "LINK", "BAND"],
    columns=["n", "y", "z", "idle"],
    maximize=True,
    constant=100.0,
    cost=[3, 1, 1 / 7, 0],
    integer=[True, False, False, False],
    column_lower=[0.5, -INF, -INF, 0],
    column_upper=[INF, -2, INF, INF],
    row_lower=[-INF, 1.5, 1],
    row_upper=[10, 1.5, 5],
)
SMALL_FIXED = """\
*> mpsgen 1
*> negated (the model maximises, so its costs are written negated)
*> constant CONSTANT
NAME          TEST
ROWS
 N  COST
 L  CAP
 E  LINK
 G  BAND
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    n         COST                -3
    n         CAP                  2
    n         BAND                 1
    MARKER    'MARKER'                 'INTEND'
    y         COST                -1
    y         LINK                 1
    y         BAND               0.5
    z         COST      -.1428571429
    z         CAP                  1
    z         LINK                 1
    idle      COST                 0
    MARKER    'MARKER'                 'INTORG'
    CONSTANT  COST              -100
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       CAP                 10
    RHS       LINK               1.5
    RHS       BAND                 1
RANGES
    RNG       BAND                 4
BOUNDS
 LO BND       n                    1
 PL BND       n
 MI BND       y
 UP BND       y                   -2
 FR BND       z
 FX BND       CONSTANT             1
ENDATA
"""
SMALL_LP = """\
\\> mpsgen 1
\\> constant CONSTANT
\\Problem name: TEST
Maximize
 COST: + 3 n + 1 y + 0.14285714285714285 z + 0 idle + 100 CONSTANT
Subject To
 CAP: + 2 n + 1 z <= 10
 LINK: + 1 y + 1 z = 1.5
 BAND: + 1 n + 0.5 y >= 1
 BAND~hi: + 1 n + 0.5 y <= 5
Bounds
 1 <= n <= +inf
 -inf <= y <= -2
 -inf <= z <= +inf
 1 <= CONSTANT <= 1
Generals
 n
End
"""


def messages(model, path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mpsgen.write(model, path, **options)
    return [warning.message.message for warning in caught]


def test_fixed_format_to_the_column(tmp_path):
    lines = written(SMALL, tmp_path, "fixed").read_text().splitlines()
    assert [line.rstrip() for line in lines] == SMALL_FIXED.splitlines()


def test_free_format_has_the_same_words_with_exact_numbers(tmp_path):
    expected = SMALL_FIXED.replace("-.1428571429", "-0.14285714285714285")
    lines = expected.replace("TEST", "TEST FREE").splitlines()
    compact = [" " * line.startswith(" ") + " ".join(line.split()) for line in lines]
    assert written(SMALL, tmp_path, "free").read_text().splitlines() == compact


def test_lp_format(tmp_path):
    assert written(SMALL, tmp_path, "lp").read_text() == SMALL_LP


@pytest.mark.parametrize(
    ("solver", "format"),
    [
        (solver, format)
        for solver in ("highs", "glpk", "cbc", "lp_solve", "scip")
        for format in FORMATS
        if (solver, format) != ("lp_solve", "lp")  # it has an LP format of its own
    ],
)
def test_every_solver_finds_the_same_optimum(tmp_path, solver, format):
    solve = getattr(support, solver)
    sign = 1 if format == "lp" else -1
    assert solve(written(SMALL, tmp_path, format), format) == pytest.approx(sign * 107.5)
    every_bound = read(DIALECTS / "portable_free.mps")
    assert solve(written(every_bound, tmp_path, format), format) == pytest.approx(-166.5)


def test_negation_is_announced_once_and_undone_on_reading(tmp_path):
    (message,) = messages(SMALL, tmp_path / "a.mps")
    assert "other solvers will print the negated objective" in message
    model = mpsgen.read(tmp_path / "a.mps")
    assert (model.maximize, model.negated_in_source, model.constant) == (True, True, 100)
    assert model.cost[:2].tolist() == [3, 1]
    assert (len(model.columns), model.constant_column) == (4, "CONSTANT")


def test_objsense_keeps_the_costs(tmp_path):
    (message,) = messages(SMALL, tmp_path / "a.mps", objsense=True)
    assert message.startswith("CBC ignores OBJSENSE")
    assert support.highs(tmp_path / "a.mps") == pytest.approx(107.5)
    model = read(tmp_path / "a.mps")
    assert (model.maximize, model.negated_in_source, model.cost[0]) == (True, False, 3)
    minimum = written(replace(SMALL, maximize=False), tmp_path, "fixed", objsense=True)
    assert "OBJSENSE" not in minimum.read_text()


def test_a_constant_column_that_someone_has_used_stays_a_column(tmp_path):
    path = written(SMALL, tmp_path, "free")
    path.write_text(path.read_text().replace("RHS\n", " CONSTANT CAP 1\nRHS\n", 1))
    model = read(path)
    assert (len(model.columns), model.constant, model.cost[-1]) == (5, 0, 100)


def test_the_worst_rounding_is_told_once(tmp_path):
    model = model_of([[-1e-5 / 3, -1e-4 / 7, 1 / 3]])
    (message,) = messages(model, tmp_path / "a.mps")
    assert "at worst by 3.0e-07 relative: the coefficient of x1 in r0" in message
    assert message.endswith("is written as -1.428571e-05")
    assert messages(model, tmp_path / "a.mps", format="free") == []
    assert messages(model_of([[1 / 3, -2 / 7]]), tmp_path / "a.mps") == []


def test_ranged_rows_are_exact_wherever_a_g_or_l_row_can_be(tmp_path):
    random = np.random.default_rng(11)
    limits = random.normal(size=(2, 2000)) * 10.0 ** random.integers(-3, 4, (2, 2000))
    lower, upper = np.sort(limits, axis=0)
    model = model_of(np.ones((2000, 1)), row_lower=lower, row_upper=upper)
    lp = support.highs_reading(written(model, tmp_path, "free")).getLp()
    for low, high, *got in zip(lower, upper, lp.row_lower_, lp.row_upper_, strict=True):
        widths = [high - low + step * math.ulp(high - low) / 2 for step in range(-6, 7)]
        possible = any(low + width == high or high - width == low for width in widths)
        assert got == pytest.approx([low, high], rel=0 if possible else 3e-16, abs=0)


def test_a_wide_range_keeps_its_small_limit_in_fixed_format(tmp_path):
    model = model_of([[1], [1]], row_lower=[-1e12, 0.125], row_upper=[0.125, 1e12])
    lp = support.highs_reading(written(model, tmp_path, "fixed")).getLp()
    assert (lp.row_upper_[0], lp.row_lower_[1]) == (0.125, 0.125)


def test_integer_bounds_go_inwards_but_not_for_a_rounding_error(tmp_path):
    bounds = {"column_lower": [-2.5, 0.1 * 3 * 10], "column_upper": [4.5, 0.7 / 0.1]}
    model = read(written(model_of([[1, 1]], integer=[True, True], **bounds), tmp_path, "free"))
    assert (model.column_lower.tolist(), model.column_upper.tolist()) == ([-2, 3], [4, 7])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"column_upper": [1e20]}, "the upper bound of x0 is 1e+20; some solvers take"),
        ({"row_lower": [-3e25]}, "the lower bound of r0 is -3e+25"),
        ({"cost": [9.99999999999e19]}, "the cost of x0 is 1e+20"),
        ({"matrix": [[1e-9]]}, "the coefficient of x0 in r0 is 1e-09; HiGHS and SCIP drop"),
        ({"row_upper": [INF]}, "the row r0 has no finite limit"),
        ({"semicontinuous": [True], "column_upper": [5]}, "x0 is semicontinuous"),
    ],
)
def test_what_solvers_read_differently_gets_a_warning(tmp_path, fields, message):
    (told,) = messages(model_of(**{"matrix": [[1]]} | fields), tmp_path / "a.mps")
    assert message in told


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            {"integer": [True], "column_lower": [0.2], "column_upper": [0.8]},
            "no whole number lies between the bounds of x0, 0.2 and 0.8",
        ),
        ({"column_upper": [-1]}, "no value lies between the bounds of x0, 0 and -1"),
        ({"row_lower": [2]}, "the lower bound of r0, 2, is above its upper bound, 1"),
        ({"cost": [np.nan]}, "the cost of x0 is nan"),
        ({"matrix": [[INF]]}, "the coefficient of x0 in r0 is inf"),
        ({"column_lower": [INF]}, "the lower bound of x0 is inf"),
    ],
)
def test_what_no_file_can_state_is_refused(tmp_path, format, fields, message):
    with pytest.raises(MpsgenError, match=message):
        written(model_of(**{"matrix": [[1]]} | fields), tmp_path, format)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("case", "optimum"),
    [("bound_sc", -8), ("sos_section", -6), ("quadobj", -12), ("indicators", -10)],
)
def test_scip_obeys_what_is_beyond_the_portable_subset(tmp_path, format, case, optimum):
    path = written(read(DIALECTS / f"{case}.mps"), tmp_path, format)
    assert support.scip(path) == pytest.approx(optimum, abs=1e-5)


@pytest.mark.parametrize("format", FORMATS)
def test_scip_obeys_a_quadratic_row(tmp_path, format):
    # x^2 + xy + y^2 <= 12 lets x + y reach 4, at x = y = 2.
    terms = Quadratic(np.array([0, 0, 1]), np.array([0, 1, 1]), np.ones(3))
    model = model_of([[0, 0]], cost=[-1, -1], row_upper=[12], quadratic_rows={0: terms})
    assert support.scip(written(model, tmp_path, format)) == pytest.approx(-4, abs=1e-5)


def test_a_maximised_quadratic_objective_is_negated_too(tmp_path):
    # 4x - x^2 is largest at x = 2.
    terms = Quadratic(np.array([0]), np.array([0]), np.array([-1.0]))
    model = model_of([[1]], cost=[4], row_upper=[9], maximize=True, quadratic_objective=terms)
    assert support.highs(written(model, tmp_path, "fixed")) == pytest.approx(-4)
    assert read(tmp_path / "fixed.mps").quadratic_objective.coefficients.tolist() == [-1]


@pytest.mark.parametrize("format", ["fixed", "free"])
@pytest.mark.parametrize("set_name", ["SOS", "S1", "x0", "a_rather_long_name"])
def test_every_extension_survives(tmp_path, format, set_name):
    terms = Quadratic(np.array([0, 0]), np.array([0, 1]), np.array([1.5, -3.0]))
    model = model_of(
        np.ones((4, 3)),
        rows=["a_quadratic_row", "conditional", "cut", "lazy"],
        integer=[False, False, True],
        semicontinuous=[True, False, False],
        column_lower=[2, 0, 0],
        column_upper=[INF, 3, 1],
        special_ordered_sets=(
            SpecialOrderedSet(set_name, 2, np.array([1, 0]), np.array([0.5, 2]), 7),
        ),
        quadratic_objective=terms,
        quadratic_rows={0: terms},
        indicators=(Indicator(1, 2, 0),),
        user_cuts=(2,),
        lazy_rows=(3,),
    )
    told = messages(model, tmp_path / "a.mps", format=format)
    assert "special ordered sets, a quadratic objective, quadratic rows, indicators" in told[-1]
    again = read(tmp_path / "a.mps")
    support.assert_same_model(again, model)
    keys = ["special_ordered_sets", "quadratic_objective", "quadratic_rows", "indicators"]
    for key in [*keys, "lazy_rows", "user_cuts"]:
        np.testing.assert_equal(getattr(again, key), getattr(model, key), key)


def test_every_extension_survives_lp_format(tmp_path):
    terms = Quadratic(np.array([0, 0]), np.array([0, 1]), np.array([1.5, -3.0]))
    model = model_of(
        np.ones((4, 3)),
        row_lower=[-1, -2, -3, -4],
        integer=[True, False, True],
        semicontinuous=[True, False, False],
        column_lower=[2, 0, 0],
        column_upper=[INF, 3, 1],
        special_ordered_sets=(SpecialOrderedSet("S1", 2, np.array([1, 0]), np.array([-0.5, 2])),),
        quadratic_objective=terms,
        quadratic_rows={0: terms},
        indicators=(Indicator(1, 2, 0),),
        user_cuts=(2,),
        lazy_rows=(3,),
    )
    again = read(written(model, tmp_path, "lp"))
    support.assert_same_model(again, model)
    keys = ["special_ordered_sets", "quadratic_objective", "quadratic_rows", "indicators"]
    for key in [*keys, "lazy_rows", "user_cuts"]:
        np.testing.assert_equal(getattr(again, key), getattr(model, key), key)


def test_lp_format_names_what_it_cannot_hold(tmp_path):
    terms = Quadratic(np.array([0]), np.array([0]), np.ones(1))
    model = model_of([[1, 1]], quadratic_rows={0: terms}, indicators=(Indicator(0, 1, 1),))
    with pytest.raises(MpsgenError, match="cannot hold r0, a quadratic row with an indicator"):
        written(model, tmp_path, "lp")
    with pytest.warns(MpsgenWarning) as caught:
        mpsgen.write(read(DIALECTS / "sos_set_column.mps"), tmp_path / "a.lp")
    assert "priority of the special ordered set SET1" in caught[0].message.message


def test_lp_lines_stay_short(tmp_path):
    model = model_of(np.full((2, 500), 1 / 3), columns=[f"{'c' * 150}{n}" for n in range(500)])
    assert max(map(len, written(model, tmp_path, "lp").read_text().splitlines())) < 255


@pytest.mark.parametrize("format", FORMATS)
def test_a_model_of_nothing_but_a_constant(tmp_path, format):
    path = written(model_of(np.zeros((0, 0)), constant=2.5), tmp_path, format)
    assert support.highs(path) == support.glpk(path, format) == 2.5


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compression_follows_the_suffix_and_gives_the_same_bytes(tmp_path, suffix, module):
    first, second = tmp_path / f"a.lp.{suffix}", tmp_path / f"b.LP.{suffix}"
    mpsgen.write(SMALL, first)
    mpsgen.write(SMALL, second)
    assert module.decompress(first.read_bytes()).decode() == SMALL_LP
    assert first.read_bytes() == second.read_bytes()


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(MpsgenError, match='unknown format "nl"'):
        mpsgen.write(SMALL, tmp_path / "a.nl", format="nl")


@pytest.mark.parametrize("failing", ["file", "map"])
def test_a_failure_leaves_the_old_pair(tmp_path, monkeypatch, failing):
    path = written(model_of([[1]], columns=["the_old_column"]), tmp_path, "fixed")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert len(before) == 2

    def full_disk():
        yield b"part of it"
        raise OSError(28, "No space left on device")

    if failing == "file":
        texts = full_disk()
        monkeypatch.setattr(writing, "text_of", lambda _: next(texts))
    else:
        broken = writing.namemap.RenderedMap("0" * 16, full_disk())
        monkeypatch.setattr(writing.namemap, "render", lambda _: broken)
    with pytest.raises(MpsgenError, match="No space left"):
        mpsgen.write(model_of([[2]], columns=["the_new_column"]), path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_an_old_map_goes_with_its_file_but_other_files_stay(tmp_path):
    path, name_map = tmp_path / "a.mps", tmp_path / "a.mps.names"
    assert mpsgen.write(model_of([[1]], columns=["the_old_column"]), path) == name_map
    assert mpsgen.write(model_of([[1]]), path) is None
    assert not name_map.exists()
    name_map.write_text("my own notes")
    mpsgen.write(model_of([[1]]), path)
    assert name_map.read_text() == "my own notes"


def test_xpress_reads_an_lp_file_of_columns_named_like_its_keywords(tmp_path):
    xpress = pytest.importorskip("xpress")
    words = ["Range", "RANGES", "gens", "bins", "ints", "gencons", "s.c.", "SubjectTo", "suchthat"]
    model = model_of([[1] * 10], columns=[*words, "subjects"], maximize=True)
    path = written(model, tmp_path, "lp")
    with warnings.catch_warnings(action="ignore"):  # of its licence
        solver = xpress.problem()
    solver.readProb(str(path))
    solver.optimize()
    assert (solver.attributes.cols, solver.attributes.objval) == (10, 1)
    assert " subjects" in path.read_text()


@pytest.mark.parametrize("solve", [support.cbc, support.lp_solve, support.glpk])
def test_semicontinuous_columns_whose_bounds_hold_zero(tmp_path, solve):
    model = model_of(
        [[1, 1, 0]],
        cost=[-5, -1, 1],
        column_lower=[0, 0, -3],
        column_upper=[0, INF, 5],
        semicontinuous=np.array([True, False, True]),
    )
    path = written(model, tmp_path, "fixed")
    assert solve(path, "fixed") == -1 - 3
    assert mpsgen.diff(model, read(path)).total == 0
