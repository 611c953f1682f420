"""The HTML page, in headless Chromium."""

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from tests.reportgen.decks import AWKWARD, AWKWARD_LABELS, REPORTED
from tests.support import need_module, need_program


@pytest.fixture(scope="module")
def browser():
    program = need_program("chromium")
    need_module("playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Open a report. The test then fails on any console message, dialog or further request."""
    context = browser.new_context(offline=True)
    path, events = tmp_path / "report.html", []

    def open_report(report, width=1300):
        report.save(path)
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        for kind in ("console", "pageerror"):
            page.on(kind, events.append)
        page.on("dialog", lambda dialog: (events.append(dialog), dialog.dismiss()))
        page.on("request", lambda request: events.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_report
    context.close()
    assert events == [path.as_uri()]


def column(section, number):
    return section.locator(f"tbody tr:not([hidden]) td:nth-child({number})").all_text_contents()


def test_the_page_opens_with_its_summary_contents_and_charts(opened, ocpeps_report):
    page = opened(ocpeps_report)
    status, objective, verification = page.locator("header dd").all_text_contents()
    assert (status, objective.split()[0], verification) == ("optimal", "2,523,915.6367", "passed")
    assert page.locator("nav a").all_text_contents() == list(ocpeps_report)
    charted = [table for table in ocpeps_report.values() if table.chart]
    assert page.locator("section:has(svg)").count() == len(charted) > 0
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
    assert len(ids) == len(set(ids))


def test_a_chart_has_a_legend_and_labelled_axes(opened, report_of):
    texts = opened(report_of(REPORTED)).locator("#table-1 svg text").all_text_contents()
    assert {"coal", "gas", "plant", "period", "MW"} <= set(texts)


def test_a_table_sorts_and_filters(opened, report_of):
    deck = (
        'var x\nminimize c: x\nreport "R" [kind in {"oil", "gas"}, t in 9..11]\n'
        '  v = (t - 10) * 1500.5 if kind == "oil" else min(s for s in 10..t)\n'
    )
    section = opened(report_of(deck)).locator("#table-1")
    original = ["-1,500.5", "0", "1,500.5", "", "10.0", "10.0"]
    assert column(section, 3) == original
    for expected in (
        ["-1,500.5", "0", "10.0", "10.0", "1,500.5", ""],
        ["1,500.5", "10.0", "10.0", "0", "-1,500.5", ""],
        original,
    ):
        section.get_by_role("button", name="v").click()
        assert column(section, 3) == expected
    section.locator("th").nth(1).click()
    assert column(section, 2) == ["9", "9", "10", "10", "11", "11"]

    section.get_by_role("searchbox").fill("GAS")
    assert column(section, 2) == ["9", "10", "11"]
    section.get_by_role("searchbox").fill("t=10 oil")
    assert column(section, 3) == ["0"]
    assert section.locator(".count").text_content() == "1 of 6 lines"
    assert section.locator("tr:not([hidden]) td.repeat").count() == 0


def test_labels_stay_text(opened, report_of):
    page = opened(report_of(AWKWARD))
    assert column(page.locator("#table-1"), 1) == AWKWARD_LABELS
    assert set(AWKWARD_LABELS) <= set(page.locator("#table-2 svg text").all_text_contents())
    assert (page.locator("script").count(), page.locator("b").count()) == (1, 0)


def test_it_fits_a_phone(opened, ocpeps_report):
    page = opened(ocpeps_report, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_print_shows_whole_tables_within_the_paper(opened, ocpeps_report):
    page = opened(ocpeps_report, width=688)  # A4 within its margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
    hidden = "[...document.querySelectorAll('.scroller')].map(s => s.scrollHeight - s.clientHeight)"
    assert max(page.evaluate(hidden)) <= 1


def test_a_million_columns_give_a_page_that_opens(opened, deck_file, tmp_path):
    model = mpsgen.compile(deck_file("var x[i in 1..1000, j in 1..1000]\nminimize c: x[*, *]\n"))
    solution = solver_bridge.Solution(status="feasible", solver="cbc", values=np.ones(10**6))
    page = opened(reportgen.build(model, solution, duals=False))
    assert page.locator("tbody tr").count() == 2000
    assert "the other 998,000" in page.locator(".remark").text_content()
    assert (tmp_path / "report.html").stat().st_size < 10**6


def test_a_notebook_gets_escaped_tables_and_no_script(report_of):
    fragment = report_of(AWKWARD)._repr_html_()
    assert "<table" in fragment and "&lt;script&gt;" in fragment
    assert "<script" not in fragment and "<html" not in fragment
