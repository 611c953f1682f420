"""LP files as tools and people write them. Optima are the writing tools', or by hand."""

import csv
import gzip
import io
import sys

import numpy as np
import pytest
from pytest import approx

import mpsgen
from mpsgen.formats.lp import sections
from mpsgen.formats.lp.quirks import CASES
from mpsgen.formats.reading import read_noting
from solver_bridge import solve
from tests.mpsgen.formats.support import assert_same_model, read, written
from tests.support import EXAMPLES, ROOT, need_module

TOOLS, DIALECTS = ROOT / "tests/data/lp", ROOT / "tests/data/lp_dialects"


def table(path, key):
    return {
        line[key]: line for line in csv.DictReader(path.read_text().splitlines(), delimiter="\t")
    }


EXPECTED, MEASURED = table(TOOLS / "expected.tsv", "file"), table(DIALECTS / "readers.tsv", "case")
READABLE = [name for name, line in EXPECTED.items() if line["optimum"] != "refused"]


def solved(model):
    special = model.special_ordered_sets or model.indicators or model.quadratic_rows
    if special or (model.quadratic_objective and model.integer.any()):
        need_module("pyscipopt")
        return solve(model, solver="scip")
    return solve(model)


def from_text(tmp_path, text):
    (tmp_path / "m.lp").write_text(text.replace("|", "\n"), "utf-8")
    return read(tmp_path / "m.lp")


@pytest.mark.parametrize("name", READABLE)
def test_each_tools_file_gives_its_optimum_and_survives_our_writer(name, tmp_path):
    model = read(TOOLS / name)
    assert solved(model).objective == approx(float(EXPECTED[name]["optimum"]), abs=1e-5)
    assert mpsgen.diff(model, read(written(model, tmp_path, "lp")), tolerance=0).total == 0


@pytest.mark.parametrize("name", sorted(set(EXPECTED) - set(READABLE)))
def test_lp_solves_language_is_refused_by_name(name, cli):
    done = cli("solve", TOOLS / name)
    assert done.status == 2
    assert "lp_solve's own LP format" in done.err


@pytest.mark.parametrize("tool", ["scip", "xpress"])
def test_odd_names_come_back_whole(tool):
    names = read(TOOLS / f"{tool}_all.lp").columns.given.tolist()
    assert sorted(names) == [b"2b", b"e1", b"free", b"n-1", b"ship[San Diego,1]", b"x(a,b)"]


@pytest.mark.parametrize("name", READABLE)
def test_passages_of_any_size_give_one_model(name, monkeypatch):
    whole = read(TOOLS / name)
    monkeypatch.setattr(sections, "PASSAGE_BYTES", 1)
    assert_same_model(read(TOOLS / name), whole)
    assert mpsgen.diff(read(TOOLS / name), whole, tolerance=0).total == 0


@pytest.mark.parametrize("case", CASES)
def test_each_disagreement_is_noted_as_it_was_measured(case):
    model, quirks = read_noting(DIALECTS / f"{case}.lp", lenient=True)
    assert [quirk.kind for quirk in quirks] == [case]
    _, intended, *_ = MEASURED[case].values()
    solution = solved(model)
    assert solution.status == intended or solution.objective == approx(float(intended))
    results = dict(list(MEASURED[case].items())[2:])
    refusing = " ".join(part for part in CASES[case].readers.split(";") if "refuse" in part)
    assert {name for name in results if name in refusing} == {
        n for n, r in results.items() if r == "refused"
    }
    assert quirks[0].changes_answer == (len({intended, *results.values()} - {"refused"}) > 1)


def test_reading_warns_and_check_reports(cli):
    with pytest.warns(mpsgen.MpsgenWarning, match="(?s)threshold.*Xpress obeys") as told:
        mpsgen.load(TOOLS / "xpress_semi.lp")
    assert told[0].message.place.text.strip() == "s > 3"
    assert cli("check", TOOLS / "xpress_semi.lp").status == 1
    assert cli("check", TOOLS / "gurobi_base.lp").status == 0


@pytest.mark.parametrize("product", ["3 (x + y)", "3(x+y)", "-(x)"])
def test_parentheses_that_look_like_algebra_get_a_warning(product, tmp_path):
    (tmp_path / "m.lp").write_text(f"min\n z(1)\nst\n c: {product} >= 1\nend")
    with pytest.warns(mpsgen.MpsgenWarning, match="parentheses are parts of names") as told:
        mpsgen.load(tmp_path / "m.lp")
    assert (told[0].message.place.line, told[0].message.place.column) == (4, 5 + product.index("("))


PLAIN = (
    "Maximize| obj: 3 x + 2 y|Subject To| c1: 2 x + y <= 10| c2: x - 3 y >= -4|Bounds| x <= 4|End"
)


@pytest.mark.parametrize(
    "text",
    [
        "max|3x+2y|st|2x+y<=10|x-3y>=-4|bounds|x<=4|end",
        "MAXIMISE obj:3x+2y|SUCH THAT c1:2x+y=<10 c2:x-3y=>-4|BOUND 0<=x<=4|END",
        "Maximize| obj : 3 * x + 2*y|Subject To:| c1 : 2 x + y < 10| c2: x - 3 y > - 4|"
        "Bounds| 4 >= x|End",
        "\\ a|\t maximum \\ b|3 x +|2|y||s.t.|c1: 2 x \\ <= 5|+ y|<=|10|"
        "c2: -3 y + x >= -4|bounds|x <= 4|y <= +Inf|end|\\ c",
        "max|obj: 3e0 x + .2E+1 y|st:|c1: 2.x - - y <= 1e1|c2: x + -3y >= -4"
        "|bounds|x <= 9|x <= 4|end",
        "max|obj: x + 2 y + 2 x|st|c1: x + y + x + 1 <= 11"
        "|c2: -4 <= x - 3 y <= inf|bounds|x <= 4|end",
        "max|obj: 3\u00a0x + 2 y|st|c1: 10 >= 2 x + y >= -infinity"
        "|c2: x - 3 y >= -4|bounds|x <= 4|end",
    ],
)
def test_people_write_one_model_in_many_ways(tmp_path, text):
    assert_same_model(from_text(tmp_path, text), from_text(tmp_path, PLAIN))


@pytest.mark.parametrize(
    "name",
    [
        "bin",
        "end",
        "st",
        "max",
        "free",
        "gen",
        "bounds",
        "S1",
        "e",
        "x(a-b)",
        "x[2025-01-01T00:00]",
        "x[a,b]_1",
        "é",
        "a.b#1",
    ],
)
def test_a_column_may_have_nearly_any_name(tmp_path, name):
    text = "Minimize| o: y +| @|Subject To| c: y| - 2 @ >= -7| @ + y <= 5"
    text += "|Bounds| @ free| @ >= -3.5|Generals| @|End"
    model = from_text(tmp_path, text.replace("@", name))
    assert (model.columns.labels(np.arange(2)), len(model.rows)) == (["y", name], 2)
    assert solve(model).objective == -3


def test_quadratic_terms_in_any_spelling(tmp_path):
    spaced = "min|o: - x - [ -2 x ^ 2 + 4 x * y - 6 y * y ] / 2|st"
    spaced += "|q: x + [ x ^2 + y * x + x * y ] <= 4|end"
    for text in (spaced, "min|o:-x+[2x^2-4x*y+6y^2]/2|st|q:[x^2+2x*y]+x<=4|end"):
        model = from_text(tmp_path, text)
        np.testing.assert_equal(
            tuple(model.quadratic_objective), ([0, 0, 1], [0, 1, 1], [1, -2, 3])
        )
        np.testing.assert_equal(tuple(model.quadratic_rows[0]), ([0, 0], [0, 1], [1, 2]))
        assert model.coefficients.tolist() == [1]


def test_or_tools_leaves_out_only_an_infinite_lower_bound(tmp_path):
    model = from_text(
        tmp_path,
        "\\ Generated by MPModelProtoExporter|Minimize|"
        " o: +1 x +1 y|Bounds| x <= 5| 0 <= y <= 5|End",
    )
    assert model.column_lower.tolist() == [-np.inf, 0]


def test_a_digit_first_is_a_name_only_in_a_file_that_never_means_algebra(tmp_path):
    text = "\\* m *\\|Minimize|OBJ: 2b + y|Subject To|c: 2b + {} >= 1|End"
    assert from_text(tmp_path, text.format("y")).columns.given.tolist() == [b"2b", b"y"]
    assert from_text(tmp_path, text.format("3y")).columns.given.tolist() == [b"b", b"y"]


def test_cbc_writes_names_that_begin_with_a_point(tmp_path):
    model = from_text(tmp_path, "\\Problem name: a||Minimize|OBJROW: -32 ...100 + .TF1|End")
    assert model.columns.given.tolist() == [b"...100", b".TF1"]


def test_rows_get_distinct_names(tmp_path):
    model = from_text(
        tmp_path, "min|c2: x|st|x >= 1|c1: x >= 2|c1: x >= 3|n-1: x >= 4|2: x >= 5|end"
    )
    assert model.rows.given.tolist() == [b"c1~1", b"c1", b"c1~3", b"n-1", b"2"]


def test_rows_that_only_look_like_our_halves_stay_apart(tmp_path):
    text = "min|x|st|a: x + y >= 1|b: x + y >= 1|a~hi: x + y <= 3|b~hi: x + 2 y <= 3|end"
    model = from_text(tmp_path, text)
    assert model.rows.given.tolist() == [b"a", b"b", b"b~hi"]
    assert model.row_upper.tolist() == [3, np.inf, 3]


@pytest.mark.parametrize(
    "save",
    [
        lambda t: t.replace("\n", "\r\n").encode("utf-16"),
        lambda t: t.replace("\n", "\r").encode("utf-8-sig"),
        lambda t: gzip.compress(t.encode()),
    ],
)
@pytest.mark.parametrize("name", ["gurobi_ind.lp", "linopy_quad.lp"])
def test_it_is_known_by_its_content_however_it_is_saved(tmp_path, monkeypatch, save, name):
    model, data = read(TOOLS / name), save((TOOLS / name).read_text())
    (tmp_path / "model.txt").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    for path in (tmp_path / "model.txt", "-"):
        assert mpsgen.diff(mpsgen.load(path), model, tolerance=0).total == 0


@pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize("deck", EXAMPLES, ids=lambda path: path.stem)
def test_our_files_come_back_with_their_families(deck, tmp_path):
    model = mpsgen.compile(deck)
    back = read(written(model, tmp_path, "lp"))
    assert mpsgen.diff(model, back, tolerance=0).total == 0
    for ours, read_back in ((model.rows, back.rows), (model.columns, back.columns)):
        assert read_back.all_labels().tolist() == ours.all_labels().tolist()


def test_run_reports_by_family(cli, tmp_path):
    done = cli("run", TOOLS / "pyomo_base.lp", "-o", tmp_path, "--json")
    assert (done.status, done.json["objective"]) == (0, 44.125)
    assert cli("verify", TOOLS / "pyomo_base.lp", tmp_path / "pyomo_base.sol").status == 0
