"""In Chromium: the pages of a MathProg model, and of a model with no solution."""

import pytest

import reportgen
from reportgen.tables import explanation
from tests.mpsgen.mathprog.test_osemosys import case
from tests.reportgen.decks import EMITTING
from tests.reportgen.test_page import browser, opened  # noqa: F401

WIDTHS = pytest.mark.parametrize("width", [1300, 390])


@pytest.fixture
def run(tmp_path):
    def run(text, name="plan.mod", **options):
        (tmp_path / name).write_text(text)
        return reportgen.run(tmp_path / name, tmp_path / "out", formats=["txt"], **options)

    return run


def lines(page, number):
    rows = page.locator(f"#table-{number} table").first.locator("tr:not(.running)").all()
    return [[text.strip() for text in row.locator("th, td").all_text_contents()] for row in rows]


def assert_fit_for_a_client(page):
    text = page.inner_text("body")
    assert not [word for word in ("--", "MPS", "fixed format", "No lines") if word in text]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@WIDTHS
def test_a_models_own_tables_come_first(opened, run, width):  # noqa: F811
    page = opened(run(EMITTING), width)
    titles = page.locator("nav a").all_text_contents()
    assert titles == ["Emissions", "make.csv", "make", "meet"]
    for number in (1, 2):
        assert lines(page, number)[0] == ["PLANT", "YEAR 2030", "YEAR 2035"]
    assert lines(page, 1)[1:] == [["coal", "40", "60"], ["gas", "0", "10"]]
    assert "empty or all zero: Unused, spare." in page.inner_text("header")
    assert_fit_for_a_client(page)


@pytest.mark.filterwarnings("ignore:.*fixed format rounds")
def test_osemosys_opens_with_its_emissions(opened, tmp_path):  # noqa: F811
    path, data = case("fast 2021", "utopia", tmp_path)
    page = opened(reportgen.run(path, tmp_path / "out", data=data, formats=["txt"]))
    assert page.locator("nav a").first.text_content() == "AnnualEmissions"
    headings, first, _ = lines(page, 1)
    assert headings == ["REGION", "EMISSION", *(f"YEAR {year}" for year in range(1990, 2011))]
    assert first[:2] == ["UTOPIA", "CO2"]
    assert page.locator("main section:not(:has(table))").count() == 0
    assert_fit_for_a_client(page)


@WIDTHS
def test_an_infeasible_page_says_what_is_short(opened, run, width):  # noqa: F811
    page = opened(run(EMITTING, params={"growth": 2}), width)
    assert "meet[2035] is short by 20" in page.inner_text("header")  # 80 wanted, 60 to be had
    assert lines(page, 1)[1][:4] == ["meet[2035]", "80", "-20", "60"]
    assert "make[coal,2035] <= 30" in page.inner_text("main")
    assert_fit_for_a_client(page)


def test_an_unbounded_page_says_what_runs_away(opened, run):  # noqa: F811
    page = opened(run("var sell\nmaximize gain: 3 * sell\n", "plan.deck"))
    assert "sell can rise" in page.inner_text("header")
    assert "raises the objective by 3" in page.inner_text("main")
    assert_fit_for_a_client(page)


def test_a_page_says_when_time_ran_out(opened, run, monkeypatch):  # noqa: F811
    monkeypatch.setattr(explanation, "TIME_LIMIT", 0)
    page = opened(run(EMITTING, params={"growth": 2}))
    assert "not found in the 0 seconds" in page.inner_text("header")


def test_a_relaxed_run_is_explained_without_integrality(opened, run):  # noqa: F811
    deck = "var n integer\nminimize c: n\nrow MOST: 2 * n <= 3\nrow LEAST: 2 * n >= 3.5\n"
    assert "by 0.5." in opened(run(deck, "plan.deck", relax=True)).inner_text("header")


def test_advice_on_the_models_file_stays_in_the_text(opened, run, tmp_path):  # noqa: F811
    with pytest.warns(match="negated"):
        report = run("var x <= 1\nmaximize c: x\nrow R: x >= 2\n", "plan.deck")
    assert "negated" in (tmp_path / "out/plan-report.txt").read_text()
    assert "negated" not in opened(report).inner_text("body")


def test_reports_that_were_asked_for_come_before_a_models_own_tables(run):
    change = 'report "Coal" [y in YEAR] chart bar\n  MWh = make["coal", y]\n'
    assert list(run(EMITTING, changes=[change]))[:2] == ["Coal", "Emissions"]
