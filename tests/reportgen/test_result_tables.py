"""The files that a MathProg model writes are the first tables of its report."""

import openpyxl
import pytest

import reportgen
from tests.reportgen.decks import EMITTING


@pytest.fixture
def printing(tmp_path):
    """The report of a model that prints the text to a file."""

    def run(text, name="out.csv"):
        path = tmp_path / "m.mod"
        path.write_text(f"var x >= 1; minimize c: x; solve; printf '{text}' > '{name}'; end;")
        return reportgen.run(path)

    return run


@pytest.fixture
def emitting(tmp_path):
    (path := tmp_path / "plan.mod").write_text(EMITTING)
    return path


def test_the_files_come_first_and_families_keep_their_titles(emitting):
    report = reportgen.run(emitting)
    assert list(report)[:4] == ["Emissions", "make.csv", "Unused", "make"]
    assert report["Emissions"].records()[1] == {"PLANT": "coal", "YEAR": 2035, "VALUE": 60}
    assert report["make.csv"].records()[-1] == {"p": "gas", "y": 2035, "MWh": 10}
    assert report["make"].records()[0]["value"] == 20


def test_the_workbook_has_them_first_with_years_across(emitting, tmp_path):
    reportgen.run(emitting).save(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames[:4] == ["Summary", "Emissions", "make.csv", "make"]
    assert not {"Unused", "spare"} & set(book.sheetnames)
    assert list(book["Emissions"].values) == [
        ("PLANT", "measure", "2030", "2035"),
        ("coal", "VALUE", 40, 60),
        ("gas", "VALUE", 0, 10),
    ]
    assert not any("--" in str(cell) for line in book["Summary"].values for cell in line)


@pytest.mark.parametrize(
    ("text", "records"),
    [
        (r"a; b\nx,y; 2\n", [{"a": "x,y", "b": 2}]),
        (r'a,b,\n"x, y",2,\n', [{"a": "x, y", "b": 2}]),
        (r"code,b\n007,2\n", [{"code": "007", "b": 2}]),
        (r"coal,2\n", [{"column 1": "coal", "column 2": 2}]),
        (r"site,2030,2035\nElm,1,2\n", [{"site": "Elm", "2030": 1, "2035": 2}]),
        (r"a,a\nx,1\n", [{"a": "x", "a (2)": 1}]),
        (r"a,b\nx,1\nx,2\n", [{"line": 1, "a": "x", "b": 1}, {"line": 2, "a": "x", "b": 2}]),
        (
            r"cost,5\n\nx\ny,1\nz\n",
            [
                {"line": 1, "column 1": "cost", "column 2": 5},
                {"line": 3, "column 1": "x", "column 2": None},
                {"line": 4, "column 1": "y", "column 2": 1},
                {"line": 5, "column 1": "z", "column 2": None},
            ],
        ),
    ],
)
def test_an_untidy_file_loses_nothing(printing, tmp_path, text, records):
    report = printing(text)
    assert report["out"].records() == records
    for suffix in ("html", "xlsx", "txt", "csv"):
        assert report.save(tmp_path / f"report.{suffix}")[0].stat().st_size


def test_years_that_head_part_of_a_ragged_file_get_no_decimals(printing):
    text = str(printing(r"cost,5\nfuel,2030,2035\noil,0.25,1.5\n")["out"])
    assert text.splitlines()[-3].split() == ["2", "fuel", "2030", "2035"]


def test_blocks_under_captions_are_tables_of_their_own(printing):
    report = printing(r"Costs\na,b\nx,1\n\nOutput\nc,d\ny,2\n")
    assert report["out: Costs"].records() == [{"a": "x", "b": 1}]
    assert report["out: Output"].records() == [{"c": "y", "d": 2}]


def test_a_file_of_another_suffix_counts_only_if_it_is_a_table(printing):
    assert "out" in printing(r"a,b\nx,1\n", "out.txt")
    assert "out" not in printing(r"Well, that is done\nand so, goodbye\n", "out.txt")


def test_cases_compare_though_their_files_have_different_keys(tmp_path):
    (path := tmp_path / "m.mod").write_text(
        "param n default 1; var x >= n; minimize c: x; solve;"
        "table t {i in 1..n} OUT 'CSV' 'out.csv': i ~ step, x * i ~ level; end;"
    )
    comparison = reportgen.compare(path, sweep={"n": [0, 1, 2]})
    assert not comparison.errors
    found = {(r["step"], r["scenario"]): r["level"] for r in comparison["out"].records()}
    assert found == {(1, "n=1"): 1, (1, "n=2"): 2, (2, "n=2"): 4}
