"""The HTML page, in headless Chromium."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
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
    context = browser.new_context(offline=True, has_touch=True)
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
    pages = len(context.pages)
    context.close()
    assert events == [path.as_uri()] * pages


def column(section, number):
    return section.locator(f".sheet tbody tr:not(.gap) td:nth-child({number})").all_text_contents()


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
    texts = (
        opened(report_of(REPORTED))
        .locator("#table-1 figure :is(text, i, .series, .axis)")
        .all_text_contents()
    )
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
        section.get_by_role("button", name=re.compile(r"^v")).click()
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
    assert "peak of every 24" in page.locator("#table-1 .series").all_text_contents()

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

    assert chart.evaluate("chart => chart.data.at(-1).visible") is False
    peak = "c => c._fullLayout.xaxis.d2p('2025-08-30 12:00')"
    page.mouse.move(area["x"] + chart.evaluate(peak), level)
    chart.locator(".hoverlayer text", has_text="2025-08-30 12:00").wait_for()
    assert {"coal : 70", "gas : 55"} <= set(chart.locator(".hoverlayer text").all_text_contents())

    page.emulate_media(media="print")
    picture = page.locator("#table-1 [role=img]")
    assert picture.is_visible() and not chart.is_visible()
    assert {"125", "Sep"} <= set(picture.locator("text").all_text_contents())


def test_a_time_axis_fits_a_phone_and_its_labels_stay_text(opened, report_of):
    page = opened(report_of(hourly(168).replace("coal", "<b>x</b>")), width=360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("#table-1 .series").all_text_contents() == ["<b>x</b>", "gas"]
    ticks = [tick.bounding_box() for tick in page.locator("#table-1 .xtick text").all()]
    assert len(ticks) >= 2
    assert all(a["x"] + a["width"] <= b["x"] for a, b in pairwise(ticks))


def test_labels_stay_text(opened, report_of):
    page = opened(report_of(AWKWARD))
    assert column(page.locator("#table-1"), 1) == AWKWARD_LABELS
    assert set(AWKWARD_LABELS) <= set(page.locator("#table-2 .series").all_text_contents())
    assert (page.locator("script:not([type])").count(), page.locator("b").count()) == (1, 0)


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
    assert page.locator(".sheet :is(button, input)").count() == 0
    assert page.locator(".count").text_content() == "the first 2,000 of 1,000,000 lines"
    assert "the other 998,000" in page.locator(".remark.cut").text_content()
    assert (tmp_path / "report.html").stat().st_size < 10**6


def test_a_notebook_gets_escaped_tables_and_no_script(report_of):
    fragment = report_of(AWKWARD)._repr_html_()
    assert "<table" in fragment and "&lt;script&gt;" in fragment
    assert "<script" not in fragment and "<html" not in fragment


LONG_NAMES = [f"Northfield Combined Cycle Gas Turbine, the eastern hall, Unit {n}" for n in "123"]
WEEKLY = (
    "table P[plant]\n  | plant | built in |\n"
    + "".join(f"  | {name} | {n} |\n" for n, name in enumerate(LONG_NAMES, 1))
    + 'var x\nminimize c: x\nreport "Weekly" [p in P, w in 1..52] across w\n  MWh = 40000.5 + w\n'
    + 'report "Units" [p in P] chart bar\n  "built in" = 3\n'
).replace("built in |", "year |")


@pytest.fixture
def twelve_cases(deck_file):
    deck = deck_file(
        "param demand_growth = 1\nparam carbon_price = 0\nvar x[t in 1..3] >= t * demand_growth\n"
        'minimize c: (1 + carbon_price) * x[*]\nreport "Output" [t in 1..3]\n  MW = x[t]\n'
    )
    sweep = {"demand_growth": [1, 2, 3], "carbon_price": [0, 10, 20, 50]}
    with ThreadPoolExecutor(1) as pool:
        return reportgen.compare(deck, sweep=sweep, executor=pool)


def printed(page, tmp_path):
    """The text of each sheet of paper, and the smallest size in points of any letter on them."""
    path = tmp_path / "report.pdf"
    page.pdf(path=path, format="A4")
    text = subprocess.check_output([need_program("pdftotext"), "-layout", path, "-"], text=True)
    flags = ["-xml", "-i", "-stdout", "-zoom", "3"]
    xml = subprocess.check_output([need_program("pdftohtml"), *flags, path], text=True)
    return text.split("\f")[:-1], min(map(int, re.findall(r'<fontspec [^>]*size="(\d+)', xml))) / 3


def test_sorting_filtering_scrolling_and_csv_see_a_whole_year(opened, report_of, tmp_path):
    page = opened(report_of(hourly(8760, peak_at=4380)))
    section = page.locator("#table-1")
    assert len(column(section, 1)) < 100
    section.locator(".scroller").evaluate("s => s.scrollTo(0, s.scrollHeight)")
    section.locator(".sheet tbody td", has_text="2026-02-28 23:00").wait_for()
    for _ in range(2):
        section.locator(".sheet th", has_text="gas").click()
    assert (column(section, 1)[0], column(section, 3)[0]) == ("2025-08-30 12:00", "55")
    section.get_by_role("searchbox").fill("at=2025-12-24 22:00")
    assert column(section, 3) == ["2"]
    with page.expect_download() as download:
        section.get_by_role("button", name="CSV").click()
    lines = download.value.path().read_text().splitlines()
    assert (len(lines), lines[0], lines[4381]) == (8761, "at,coal,gas", "2025-08-30 12:00,70,55")

    sheets, smallest = printed(page, tmp_path)
    assert len(sheets) <= 4 and smallest >= 7
    assert re.search(r"coal +MW +50 +61\.\d+ +70", "".join(sheets))


def test_a_filter_takes_headings_and_values_with_spaces(opened, report_of):
    section = opened(report_of(WEEKLY)).locator("#table-2")
    for query, expected in {
        "built in=3": LONG_NAMES,
        "built in = 2": [],
        f"plant={LONG_NAMES[1]} built in=3": LONG_NAMES[1:2],
        '"unit 1"': LONG_NAMES[:1],
    }.items():
        section.get_by_role("searchbox").fill(query)
        assert column(section, 1) == expected


def test_wide_tables_go_on_below_in_legible_print(opened, report_of, twelve_cases, tmp_path):
    assert printed(opened(twelve_cases), tmp_path)[1] >= 7
    report = report_of(WEEKLY)
    sheets, smallest = printed(opened(report), tmp_path)
    assert smallest >= 7 and len(sheets) > 1
    assert all("".join(sheets).count(f"40,{week:03}.5") == 3 for week in range(1, 53))
    for sheet in sheets:
        assert report.summary.title in sheet
        assert "40,0" not in sheet or ("Weekly" in sheet and "Northfield" in sheet)


def test_a_phone_keeps_names_distinct_and_keys_in_view(opened, report_of, twelve_cases):
    page = opened(twelve_cases, width=390)
    clipped = "cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth + 1).length"
    assert page.locator(".sheet tbody td.key").evaluate_all(clipped) == 0
    page = opened(report_of(WEEKLY), width=390)
    labels = page.locator("#table-2 svg text", has_text="North").all()
    assert len({label.text_content() for label in labels}) == 3
    assert all(box["x"] + box["width"] <= 390 for box in (x.bounding_box() for x in labels))
    page.locator("#table-1 .scroller").evaluate("s => s.scrollTo(2000, 0)")
    assert page.locator("#table-1 .sheet tbody td").first.bounding_box()["x"] > 0


def test_a_legend_keeps_ten_wide_names_on_a_phone(opened, report_of):
    names = [f"北海道電力苫東厚真{n}" for n in range(10)]
    members = ", ".join(f'"{name}"' for name in names)
    deck = (
        f'var x\nminimize c: x\nreport "R" [p in {{{members}}}, t in 1..4] chart stacked\n  v = t\n'
    )
    entries = opened(report_of(deck), width=390).locator(".series").all()
    assert [entry.text_content() for entry in entries] == names
    assert all(box["x"] + box["width"] <= 390 for box in (x.bounding_box() for x in entries))


def test_time_charts_zoom_together_and_a_swipe_scrolls(opened, report_of):
    page = opened(report_of(hourly(73)), width=390)
    hours = """[...document.querySelectorAll('.zoomable')].map(c => {
        const [first, last] = c._fullLayout.xaxis.range.map(c._fullLayout.xaxis.r2l);
        return Math.round((last - first) / 3600000) })"""
    page.get_by_role("button", name="Zoom in").first.click()
    page.wait_for_function(f"() => {hours}.join() == '24,24'")
    page.get_by_role("button", name="Show all").last.click()
    page.wait_for_function(f"() => {hours}.join() == '72,72'")

    chart = page.locator(".zoomable").first
    chart.evaluate("chart => chart.scrollIntoView()")
    before, session = page.evaluate("scrollY"), page.context.new_cdp_session(page)
    for kind, y in [("touchStart", 280), *(("touchMove", y) for y in range(260, 60, -20))]:
        session.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 220, "y": y}]}
        )
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function(f"() => scrollY > {before + 100}")
    assert page.evaluate(hours) == [72, 72]


def test_the_dark_theme_reaches_charts_and_not_paper(opened, report_of):
    page = opened(report_of(hourly(48)))
    ground = "getComputedStyle(document.body).backgroundColor"
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(ground) == "rgb(20, 25, 31)"
    tick = "getComputedStyle(document.querySelector('.xtick text')).fill"
    page.wait_for_function(f"() => {tick} == 'rgb(227, 232, 238)'")
    page.emulate_media(media="print")
    assert page.evaluate(ground) == "rgb(255, 255, 255)"


def test_numbers_stand_to_scale_and_keys_link_to_pages(opened, report_of):
    report = report_of('var x\nminimize c: x\nreport "R" [k in {150, 0, 50}] chart bar\n  v = 1\n')
    report._tables["R"] = replace(report["R"], links={"50": "k=50/a #1.html"})
    page = opened(report)
    first, second, third = (bar.bounding_box()["x"] for bar in page.locator("rect").all())
    assert third - second == pytest.approx(2 * (second - first), abs=1)
    assert page.get_by_role("link", name="50").get_attribute("href") == "k%3D50/a%20%231.html"


def test_long_contents_fold_on_a_phone_and_still_print(opened, report_of, tmp_path):
    reports = "".join(f'report "AnnualCost{n}" [t in 1..2]\n  v = t\n' for n in range(30))
    page = opened(report_of(f"var x\nminimize c: x\n{reports}"), width=390)
    assert page.locator("#table-1 table").first.bounding_box()["y"] < 800
    assert "AnnualCost29" in printed(page, tmp_path)[0][0]
    page.get_by_text("Contents").click()
    page.locator("nav a", has_text="AnnualCost29").click()
    assert page.url.endswith("#table-30")


def test_a_late_table_is_drawn_only_when_it_comes_near(opened, report_of):
    reports = "".join(f'report "R{n}" [t in 1..200]\n  v = t\n' for n in range(40))
    page = opened(report_of(f"var x\nminimize c: x\n{reports}"))
    last = page.locator("#table-40")
    assert last.locator(".tall").count() == 0
    page.get_by_role("link", name="R39").click()
    last.locator(".tall").wait_for()
    assert last.locator("h2").evaluate("h => getComputedStyle(h, '::before').content") == '"40"'
    assert 0 <= last.bounding_box()["y"] < 400
    last.locator(".scroller").evaluate("s => s.scrollTo(0, s.scrollHeight)")
    last.locator(".sheet tbody td.key", has_text="200").wait_for()


def test_a_question_leads_with_its_answer(opened, deck_file):
    deck = deck_file("param need = 4\nvar x >= need\nminimize cost: 3 * x\n")
    page = opened(reportgen.whatif(deck, ["change need = 5"]), width=390)
    assert "from 12 to 15" in page.inner_text(".answer")
    assert page.inner_text("header").count("from 12 to 15") == 1
    assert page.locator(".answer").bounding_box()["y"] < page.locator("dl").bounding_box()["y"]


def test_many_tables_print_short_and_say_what_is_left_out(opened, report_of, tmp_path):
    reports = "".join(f'report "Part{n}x" [t in 1..90]\n  v = t\n' for n in range(120))
    report = report_of(f"var x\nminimize c: x\n{reports}")
    report.note_warnings([mpsgen.MpsgenWarning("mind the gap")])
    page = opened(report)
    assert "shortened" not in page.inner_text("body").lower()
    assert page.locator("#table-120").is_visible()
    sheets, smallest = printed(page, tmp_path)
    assert len(sheets) <= 25 and smallest >= 7
    text = "".join(sheets)
    whole = len(re.findall(r"^ *89 +89$", text, re.MULTILINE))
    summarised = len(re.findall(r"v +1 +45\.5 +90", text))
    left_out = 120 - whole - summarised
    assert min(whole, summarised, left_out) > 0
    assert f"summarises {summarised} and leaves out {left_out}." in " ".join(sheets[0].split())
    assert f"Not printed: Part{120 - left_out}x" in text and "Part119x" in text
    assert "mind the gap" in sheets[-1]


def test_a_report_that_fits_prints_whole(opened, ocpeps_report, tmp_path):
    text = "".join(printed(opened(ocpeps_report), tmp_path)[0])
    assert "shortened" not in text.lower() and "Input columns" in text
