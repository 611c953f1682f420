"""Netlib, MIPLIB 3 and the infeasible LPs, against expected.tsv and HiGHS's own reader."""

import csv
import gzip

import numpy as np
import pytest

from mpsgen.formats.reading import read_noting
from tests.mpsgen.formats.mps.support import cells, contents, names, optimum, quiet_highs
from tests.support import public_models

# The small files that each show something: blank set names, blanks in names, a constant, ranges...
QUICK_LPS = ["afiro", "blend", "boeing2", "capri", "e226", "forplan", "sierra", "standgub"]
QUICK_OTHERS = ["bell3a", "dcmulti", "dsbmip", "flugpl", "mas74", "noswot", "p0033", "galenet"]
QUICK = pytest.param(QUICK_LPS + QUICK_OTHERS, id="quick")
SUBSETS = [QUICK, pytest.param(None, id="all", marks=pytest.mark.slow)]


def entries(subset, folder=""):
    with (public_models() / "expected.tsv").open() as table:
        rows = [r for r in csv.DictReader(table, delimiter="\t") if r["file"].startswith(folder)]
    chosen = [r for r in rows if not subset or r["file"].split("/")[1].split(".")[0] in subset]
    assert len(chosen) >= len(QUICK_LPS)
    return [(public_models() / row["file"], row) for row in chosen]


def as_highs_reads(path, folder):
    plain = folder / path.stem
    plain.write_bytes(gzip.decompress(path.read_bytes()))
    highs = quiet_highs()
    highs.readModel(str(plain))
    return highs.getLp()


@pytest.mark.parametrize("subset", SUBSETS)
def test_counts_and_contents_match_highs(subset, tmp_path):
    for path, expected in entries(subset):
        model, _ = read_noting(path)
        counts = [len(model.rows), len(model.columns), len(model.coefficients), model.integer.sum()]
        assert counts == [int(expected[k]) for k in ("rows", "columns", "nonzeros", "integers")], (
            path
        )
        lp = as_highs_reads(path, tmp_path)
        integer = [int(kind) for kind in lp.integrality_] or [0] * lp.num_col_
        for what, ours, theirs in [
            ("row names", names(model.rows), lp.row_names_),
            ("column names", names(model.columns), lp.col_names_),
            ("constant", model.constant, lp.offset_),
            ("cost", model.cost, lp.col_cost_),
            ("lower", model.column_lower, lp.col_lower_),
            ("upper", model.column_upper, lp.col_upper_),
            ("integer", model.integer, integer),
            ("row lower", model.row_lower, lp.row_lower_),
            ("row upper", model.row_upper, lp.row_upper_),
            ("starts", model.starts, lp.a_matrix_.start_),
            ("rows", model.row_indices, lp.a_matrix_.index_),
            ("coefficients", model.coefficients, lp.a_matrix_.value_),
        ]:
            assert np.array_equal(ours, theirs), f"{path.name}: {what}"


@pytest.mark.parametrize("subset", SUBSETS)
def test_netlib_optima(subset):
    for path, expected in entries(subset, "netlib/"):
        found = optimum(read_noting(path)[0])
        # The table's notes say why two published values are not the optimum of the file as read.
        published = "highs_lp_objective" if expected["note"] else "published_optimum"
        assert found == pytest.approx(float(expected[published]), rel=1e-7), path.name


@pytest.mark.parametrize("subset", SUBSETS)
def test_naming_the_layout_changes_nothing(subset):
    for path, expected in entries(subset):
        detected = contents(read_noting(path)[0])
        for layout in ("fixed", "free"):
            if expected[f"glpk_{layout}"] == "same":
                assert contents(read_noting(path, format=layout)[0]) == detected, path.name


def test_what_the_collections_hold_beyond_a_plain_model():
    def read(name):
        model, quirks = read_noting(public_models() / f"{name}.mps.gz")
        return model, {quirk.kind: quirk for quirk in quirks}

    assert read("netlib/e226")[0].constant == 7.113
    assert read("miplib3/dsbmip")[1]["second_n_row"].occurrences == 672
    assert read("miplib3/dcmulti")[1]["after_endata"].place.text == "IMPORTANCES"
    assert read("netlib/pilotnov")[0].name == "PILOTNOV"
    assert "DEDO3 11" in names(read("netlib/forplan")[0].columns)
    assert 0 not in cells(read("netlib/standgub")[0]).values()
