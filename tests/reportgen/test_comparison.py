"""What a comparison says: totals, the largest differences, the best case, and caveats."""

from dataclasses import replace

import pytest

import mpsgen
import reportgen
import solver_bridge
from reportgen.layout.plots import plots_of
from tests.reportgen.decks import POWER, REPORTED, TRUCKS, hourly
from tests.support import need_module


def by_case(table, column):
    """The column, keyed by all the subscripts."""
    count = len(table.subscripts)
    return {tuple(line.values())[:count]: line[column] for line in table.records()}


def facts(document):
    return {fact.label: (fact.value, fact.detail) for fact in document.summary.facts}


def test_totals_count_the_lines_that_do_not_differ(deck_file):
    comparison = reportgen.compare(deck_file(REPORTED), sweep={"growth": [1, 1.2]})
    # Demand of 24, 48 and 60: coal stays at 30 in the last two periods.
    assert by_case(comparison["Output: totals by plant"], "total MW") == pytest.approx(
        {
            ("coal", "growth=1"): 80,
            ("coal", "growth=1.2"): 84,
            ("gas", "growth=1"): 30,
            ("gas", "growth=1.2"): 48,
        }
    )


def test_duals_and_rates_are_averaged_and_decisions_come_first(deck_file):
    deck = "param extra = 0\n" + hourly(72).replace("= load[t]", "= load[t] + extra")
    deck += 'report "Twice" [t in HOURS]\n  p = dual(MEET[t])\n  doubled = 2 * p\n'
    deck += 'report "Use" [t in HOURS]\n  share = out["gas", t] / 60 format "0%"\n'
    comparison = reportgen.compare(deck_file(deck), sweep={"extra": [0.5, 30]})
    assert list(comparison) == [
        *("Scenarios", "Dispatch: totals by unit", "Prices: means", "Twice: means", "Use: means"),
        *("Largest differences in decisions", "Dispatch", "Use"),
        *("Largest differences in duals", "Prices", "Twice"),
    ]
    # Gas sets the price in 4 hours of the day, and then in all.
    doubled = by_case(comparison["Twice: means"], "mean doubled")
    assert list(doubled.values()) == pytest.approx([2 * (20 * 20 + 4 * 35) / 24, 70])
    largest = comparison["Largest differences in decisions"].records()
    assert [(line["entry"], line["from"], line["to"]) for line in largest[:2]] == [
        ("gas, 2025-03-01 20:00", 0.5, 30),
        ("coal, 2025-03-01", 50.5, 70),
    ]
    assert comparison["Dispatch"].records()[0]["g"] == "gas"
    duals = comparison["Largest differences in duals"].records()
    assert {line["measure"]: line["change"] for line in duals} == {
        "Prices: price": 15,
        "Twice: p": 15,
        "Twice: doubled": 30,
    }


def test_a_year_or_a_share_is_never_added_up(deck_file):
    deck = POWER + (
        'report "R" [p in PLANTS, t in PERIODS]\n'
        "  share = make[p, t] / make[*, t]\n"
        "  last = max(s for s in PERIODS if make[p, s] < 25)\n"
        "  discounted = make[p, t] / (1 + t)\n"
    )
    table = reportgen.compare(deck_file(deck))["R: totals by plant"]
    assert list(table.columns) == ["mean share", "mean last", "total discounted"]
    assert list(by_case(table, "mean last").values()) == [1, 2, 3, 3]


def test_many_cases_run_down_the_totals(deck_file):
    comparison = reportgen.compare(
        deck_file(POWER), sweep={"growth": [n / 10 for n in range(4, 11)]}
    )
    lines = [line.split() for line in str(comparison["make: totals by plant"]).splitlines()]
    assert ["scenario", "coal", "gas"] in lines and ["growth=1.0", "80", "30"] in lines


def test_a_model_without_reports_has_totals_of_its_variables_only(deck_file):
    comparison = reportgen.compare(deck_file(POWER))
    assert list(comparison) == [
        "Scenarios",
        "make: totals by plant",
        "make",
        "make: reduced costs",
        "MEET",
    ]
    assert list(by_case(comparison["make: totals by plant"], "total value").values()) == [
        *(80, 55, 30, 0)
    ]


def test_the_axis_is_the_number_with_most_values(deck_file):
    deck = deck_file("param a = 0\nparam b = 0\nvar x >= 10 * a + b\nminimize c: x\n")
    comparison = reportgen.compare(deck, sweep={"b": [50, 0, 1], "a": [1, 2]})
    (plot,) = plots_of(comparison["Scenarios"])
    assert (plot.x_label, plot.points, plot.series) == ("b", [0, 1, 50], ["a=1", "a=2"])
    assert plot.heights.tolist() == [[10, 11, 60], [20, 21, 70]]


@pytest.mark.parametrize("base", ["growth=1", "growth = 1.0", "1"])
def test_the_user_chooses_the_base(cli, deck_file, tmp_path, base):
    flags = "--sweep", "growth=0.5,1", "--base", base, "--jobs", 1, "--json", "-o", tmp_path / "out"
    found = cli("run", deck_file(POWER), *flags).json
    assert (found["base_case"], found["best"]) == ("growth=1", ["growth=0.5"])
    assert [line["change"] for line in found["reports"]["Scenarios"]] == [-200, 0]


def test_a_base_must_be_one_case_and_have_a_plan(deck_file):
    deck = deck_file(POWER)
    with pytest.raises(mpsgen.MpsgenError, match="the cases are: base; low"):
        reportgen.compare(deck, base="high")
    with pytest.raises(mpsgen.MpsgenError, match="fits several"):
        reportgen.compare(deck, scenarios=True, sweep={"growth": [1, 2]}, base="low")
    comparison = reportgen.compare(deck, sweep={"growth": [1, 9, 0.5]}, base="9")
    assert "growth=9 has no plan, so growth=1 is the base case." in comparison.summary.notes


def test_the_best_case_follows_the_sense_and_owns_up_to_ties(deck_file):
    comparison = reportgen.compare(deck_file(TRUCKS), sweep={"room": [7, 8, 9]})
    assert facts(comparison)["Objective"] == ("load", "higher is better")
    assert facts(comparison)["Best case"] == ("room=8; room=9", "a tie")
    assert "caveats" not in comparison["Scenarios"].columns


def test_a_scenario_says_what_it_sets(deck_file):
    deck = deck_file(POWER + "scenario mid: growth = (1 + 0.5) / 2\n")
    assert reportgen.compare(deck)["Scenarios"].records()[2]["sets"] == "growth = (1 + 0.5) / 2"


@pytest.mark.parametrize(
    ("bound", "caveat", "rivals"), [(9, "change is within the gap", ["b"]), (11, None, [])]
)
def test_a_change_within_the_gap_is_marked(deck_file, bound, caveat, rivals):
    deck, reports = deck_file("param k = 1\nvar x integer >= k\nminimize c: x\n"), {}
    for name, least, known in [("a", 10, 10), ("b", 12, bound)]:
        model = mpsgen.compile(deck, params={"k": least})
        stopped = replace(solver_bridge.solve(model), bound=known, proven=False)
        reports[name] = reportgen.build(model, stopped)
    comparison = reportgen.Comparison(reports, "")
    line = comparison["Scenarios"].records()[1]
    assert (line["change"], line["gap"], line.get("caveats")) == (2, 12 - bound, caveat)
    assert comparison.to_dict()["may_be_best"] == rivals
    assert facts(comparison)["Best case"] == ("a", "within the gap of b" * len(rivals))


def test_relaxed_is_said_in_text_workbook_and_json(deck_file, tmp_path):
    comparison = reportgen.compare(
        deck_file(TRUCKS), sweep={"room": [7, 9]}, solving={"relax": True}
    )
    assert "Integrality   relaxed (in every case)" in str(comparison)
    lines = comparison.to_dict()["reports"]["Scenarios"]
    assert [(line["objective"], line["caveats"]) for line in lines] == [
        (17.5, "relaxed"),
        (22.5, "relaxed"),
    ]
    comparison.save(tmp_path / "c.xlsx")
    book = need_module("openpyxl").load_workbook(tmp_path / "c.xlsx")
    for sheet in (book.worksheets[0], book["Scenarios"]):
        assert any("relaxed" in line for line in sheet.values)


def test_people_read_decisions_apart_from_duals_and_records_keep_both(deck_file):
    deck = POWER + 'report "R" [t in PERIODS]\n  gas = make["gas", t]\n  price = dual(MEET[t])\n'
    comparison = reportgen.compare(deck_file(deck), sweep={"growth": [0.5, 1]})
    assert "price" not in str(comparison["R"]) and "gas by scenario" in str(comparison["R"])
    # Coal at 2 meets half the demand. Gas at 5 is needed for all of it, in periods 2 and 3.
    assert list(by_case(comparison["R: duals"], "price").values()) == [2, 5, 2, 5]
    assert list(comparison["R: duals"].columns) == ["price"]
    assert list(comparison["R"].records()[0])[-2:] == ["gas", "price"]


def test_a_workbook_draws_a_sweep_to_scale(deck_file, tmp_path):
    deck = deck_file("param k = 0\nvar x >= 2 * k\nminimize c: x\n")
    reportgen.compare(deck, sweep={"k": [150, 0, 50]}).save(tmp_path / "c.xlsx")
    book = need_module("openpyxl").load_workbook(tmp_path / "c.xlsx")
    (chart,) = book["Scenarios"]._charts
    (series,) = chart.series
    spans = [part.numRef.f.split("!")[1].replace("$", "") for part in (series.xVal, series.yVal)]
    drawn = [[cell.value for (cell,) in book["Chart data"][span]] for span in spans]
    assert (chart.tagname, drawn) == ("scatterChart", [[0, 50, 150], [0, 100, 300]])


def test_a_workbooks_years_have_whole_ticks(report_of, tmp_path):
    deck = 'var x\nminimize c: x\nreport "R" [y in 2030..2032] chart line\n  v = y\n'
    report_of(deck).save(tmp_path / "r.xlsx")
    (chart,) = need_module("openpyxl").load_workbook(tmp_path / "r.xlsx")["R"]._charts
    axis = chart.x_axis
    assert (axis.scaling.min, axis.scaling.max, axis.majorUnit) == (2030, 2032, 1)
