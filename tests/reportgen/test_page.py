"""The HTML page, in headless Chromium."""

from itertools import pairwise

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from tests.reportgen.decks import AWKWARD, AWKWARD_LABELS, POWER, REPORTED, hourly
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
    status, objective, verification, optimality = page.locator("header dd").all_text_contents()
    assert (status, objective.split()[0], verification) == ("optimal", "2,523,915.6367", "passed")
    assert optimality.startswith("the solver's word")
    assert page.locator("nav a").all_text_contents() == [*ocpeps_report, "Inputs", "Input columns"]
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


def test_totals_stay_last_when_sorted_and_go_when_filtered(opened, report_of):
    deck = POWER + 'report "R" [t in PERIODS] total t\n  MW = make[*, t]\n'
    section = opened(report_of(deck)).locator("#table-1")
    for _ in range(2):
        section.get_by_role("button", name="MW").click()
    assert column(section, 2) == ["50", "40", "20", "110"]
    section.get_by_role("searchbox").fill("0")
    assert column(section, 2) == ["50", "40", "20"]


def test_a_year_keeps_its_peak_and_can_be_zoomed_read_and_printed(opened, report_of):
    page = opened(report_of(hourly(8760, peak_at=4380)))  # noon on 30 August
    chart = page.locator("#table-1 .zoomable")
    area = chart.locator(".nsewdrag").bounding_box()
    assert area["width"] > 0.85 * page.locator("main").bounding_box()["width"]
    assert chart.evaluate("chart => chart.layout.yaxis.range[1]") >= 125

    assert max(chart.evaluate("chart => chart.data.at(-1).y")) == 125
    assert "peak of every 24" in chart.locator(".infolayer .legendtext").all_text_contents()

    def shown_days():
        first, last = chart.evaluate("chart => chart.layout.xaxis.range.map(Date.parse)")
        return (last - first) / 86_400_000

    middle, level = area["x"] + area["width"] / 2, area["y"] + area["height"] / 2
    assert shown_days() == pytest.approx(365, abs=1)
    for days in (36.5, 3.65):
        page.mouse.move(middle - area["width"] / 20, level)
        page.mouse.down()
        page.mouse.move(middle + area["width"] / 20, level, steps=3)
        page.mouse.up()
        page.wait_for_timeout(400)  # or the next press would be a double click
        assert shown_days() == pytest.approx(days, rel=0.1)

    assert chart.locator(".infolayer .legendtext").all_text_contents() == ["coal", "gas"]
    peak = "c => c._fullLayout.xaxis.d2p('2025-08-30 12:00')"
    page.mouse.move(area["x"] + chart.evaluate(peak), level)
    chart.locator(".hoverlayer text", has_text="2025-08-30 12:00").wait_for()
    assert {"coal : 70", "gas : 55"} <= set(chart.locator(".hoverlayer text").all_text_contents())

    page.emulate_media(media="print")
    picture = page.locator("#table-1 [role=img] svg")
    assert picture.is_visible() and not chart.is_visible()
    assert {"125", "Sep"} <= set(picture.locator("text").all_text_contents())


def test_a_time_axis_fits_a_phone_and_its_labels_stay_text(opened, report_of):
    page = opened(report_of(hourly(168).replace("coal", "<b>x</b>")), width=360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("#table-1 .legendtext").all_text_contents() == ["<b>x</b>", "gas"]
    ticks = [tick.bounding_box() for tick in page.locator("#table-1 .xtick text").all()]
    assert len(ticks) >= 2
    assert all(a["x"] + a["width"] <= b["x"] for a, b in pairwise(ticks))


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
    assert page.locator(".count").text_content() == "the first 2,000 of 1,000,000 lines"
    assert "the other 998,000" in page.locator(".remark").text_content()
    assert (tmp_path / "report.html").stat().st_size < 10**6


def test_a_notebook_gets_escaped_tables_and_no_script(report_of):
    fragment = report_of(AWKWARD)._repr_html_()
    assert "<table" in fragment and "&lt;script&gt;" in fragment
    assert "<script" not in fragment and "<html" not in fragment
