"""What a chart shows."""

import numpy as np
import pytest

from reportgen.layout.plots import plots_of, thinned
from tests.reportgen.decks import REPORTED

EMPTY = "var x\nminimize c: x\n"


def test_other_subscripts_are_the_series(report_of):
    (plot,) = plots_of(report_of(REPORTED)["Output"])
    assert (plot.kind, plot.x_label, plot.y_label) == ("stacked", "period", "MW")
    assert (plot.points, plot.series) == ([1, 2, 3], ["coal", "gas"])
    assert plot.heights.tolist() == [[20, 30, 30], [0, 10, 20]]


def test_columns_are_the_series_of_a_single_subscript(report_of):
    (plot,) = plots_of(report_of(REPORTED)["Prices"])
    assert plot.series == ["price", "first with gas"]
    np.testing.assert_array_equal(plot.heights, [[2, 5, 5], [np.nan, 2, 2]])


def test_columns_of_different_units_share_no_axis(report_of):
    deck = EMPTY + 'report "R" [t in 1..2] chart stacked\n  coal = t unit "MW"\n'
    deck += '  paid = 900 * t format "$0"\n  gas = 2 unit "MW"\n  share = 1 / t format "0%"\n'
    assert [(plot.y_label, plot.series) for plot in plots_of(report_of(deck)["R"])] == [
        ("MW", ["coal (MW)", "gas (MW)"]),
        ("paid", ["paid"]),
        ("share", ["share"]),
    ]


def test_a_third_subscript_makes_panels(report_of):
    deck = (
        EMPTY
        + 'report "R" [a in 1..2, t in 1..2, b in 1..2] across t chart bar\n'
        + "  v = 100 * a + 10 * b + t\n"
    )
    plots = plots_of(report_of(deck)["R"])
    assert [plot.title for plot in plots] == ["a 1", "a 2"]
    assert plots[1].heights.tolist() == [[211, 212], [221, 222]]


def test_many_series_keep_a_stacks_total(report_of):
    deck = EMPTY + 'report "R" [s in 1..30, t in 1..2] chart stacked\n  v = s * t\n'
    (plot,) = plots_of(report_of(deck)["R"])
    assert plot.series[-2:] == ["30", "21 others"]
    assert plot.heights.sum(axis=0).tolist() == [465, 930]


@pytest.mark.parametrize("kind", ["line", "stacked"])
def test_thinning_keeps_real_points_and_every_peak(report_of, kind):
    deck = EMPTY + f'report "R" [t in 1..3001] chart {kind}\n'
    deck += "  v = 90 if t == 1234 else t % 7\n  w = -50 if t == 2999 else 1\n"
    (whole,) = plots_of(report_of(deck)["R"])
    plot = thinned(whole, 200)
    assert len(whole.points) == 3001 and len(plot.points) <= 210
    assert {1, 1234, 2999, 3001} <= set(plot.points)
    np.testing.assert_array_equal(plot.heights, whole.heights[:, np.array(plot.points) - 1])
    assert "the highest and the lowest" in plot.remarks[0]


@pytest.mark.parametrize("kind", ["line", "bar", "stacked"])
@pytest.mark.parametrize("domain", ["", "[t in 1..100]"])
def test_every_kind_draws(report_of, kind, domain):
    report = report_of(EMPTY + f'report "R" {domain} chart {kind}\n  up = 2\n  down = -1\n')
    svg = report["R"]._repr_html_().partition("</figure>")[0]
    assert ">up<" in svg and ">down<" in svg
    assert svg.count("<rect") + svg.count("<path") >= 1
