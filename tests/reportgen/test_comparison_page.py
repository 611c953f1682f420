"""A comparison's page and its cases' pages, in headless Chromium."""

import pytest

import reportgen
from tests.reportgen.decks import REPORTED, TRUCKS
from tests.reportgen.test_page import browser  # noqa: F401


@pytest.fixture
def page(browser):  # noqa: F811
    context = browser.new_context(offline=True)
    yield context.new_page()
    context.close()


def test_totals_lead_on_a_numeric_axis_and_each_case_is_a_click_away(page, deck_file, tmp_path):
    sweep = {"growth": [0.25, 0.5, 1.25]}
    comparison = reportgen.compare(deck_file(REPORTED), sweep=sweep, folder=tmp_path / "out")
    page.goto((tmp_path / "out" / "model-comparison.html").as_uri())
    assert page.locator("nav a").all_text_contents()[:2] == ["Scenarios", "Output: totals by plant"]
    header = page.locator("header").inner_text()
    assert "lower is better" in header and "growth=0.25" in header
    chart = page.locator("#table-2 figure")
    assert all(word in chart.text_content() for word in ("coal", "gas", "growth", "total MW"))
    boxes = [
        chart.locator(f'svg text:text-is("{n}")').first.bounding_box() for n in sweep["growth"]
    ]
    low, middle, high = (box["x"] + box["width"] / 2 for box in boxes)
    assert (high - middle) / (middle - low) == pytest.approx(0.75 / 0.25, rel=0.05)
    page.get_by_role("link", name="growth=0.5", exact=True).click()
    page.wait_for_url("**/model-report.html")
    assert page.locator("h1").inner_text() == "POWER: growth=0.5"

    comparison.save(tmp_path / "elsewhere.html")  # from here, the links would lead nowhere
    assert "model-report.html" not in (tmp_path / "elsewhere.html").read_text()


@pytest.mark.filterwarnings("ignore:.*the costs are written negated")
def test_caveats_and_settings_are_on_every_page(page, deck_file, tmp_path):
    options = {"params": {"each": 6}, "solving": {"relax": True}, "folder": tmp_path / "out"}
    reportgen.compare(deck_file(TRUCKS), sweep={"room": [7, 9]}, **options)
    page.goto((tmp_path / "out" / "model-comparison.html").as_uri())
    assert page.locator("header .doubtful dd").inner_text().startswith("relaxed")
    assert page.locator("#table-1").get_by_text("relaxed", exact=True).first.is_visible()
    page.get_by_role("link", name="room=9", exact=True).click()
    page.wait_for_url("**/model-report.html")
    assert page.locator("h1").inner_text() == "model: room=9, each=6"
    assert "Integrality was relaxed." in page.locator("header").inner_text()
