"""Tables as planners keep them give the right optimum, or a message that names the cause."""

import re

import pytest

from tests.mpsgen.tables.outcomes import outcome
from tests.support import ROOT

SAMPLES = ROOT / "tests" / "data" / "awkward_tables"
LEFT_OUT = "taken as the total"
KEPT = "looks like a total"
UNUSED = "never used, while some lookups"
ANY = object()

# Each deck, its optimum as worked out by hand (None for an error), and what must be said.
EXPECTED = {
    "accounting_refused/dash": (1215.5, ""),
    "accounting_refused/paren": (-1320.5, ""),
    "accounting_refused/real": (1203.5, ""),
    "dates_compared_as_text/clock_change": (3, ""),
    "dates_compared_as_text/midnight": (7, ""),
    "dates_compared_as_text/month_names": (10, r"ord\("),
    "dates_compared_as_text/space": (7, ""),
    "decimal_code_keys/m": (None, r"missing entry cost\[03.40\]"),
    "decimal_mark_from_unused_column/lines": (4650, "read as 1200"),
    "decimal_mark_from_unused_column/month": (None, "could be 1.2 or 1200"),
    "dot_thousands_silent/euro": (ANY, "euro_t.csv:2:3.*read as 1.2, not 1200"),
    "dot_thousands_silent/pct": (ANY, 'pct_t.csv:3:3: "7" stands among percentages'),
    "grid_attribute/m": (ANY, '"life" is read as a member of year.*columns life'),
    "grid_merged_across/m": (203, ""),
    "grid_short_line/cut": (7, "cut_t.csv:3.*fewer cells"),
    "grid_wrong_header/m": (ANY, '"MW" is read as a member.*if this line is a title'),
    "join_misses_silently/cond_case": (ANY, f'1 line of B is {UNUSED}.*"seattle".*"Seattle"'),
    "join_misses_silently/cond_dates": (ANY, f'2 lines of B are {UNUSED}.*"3/5/24".*"2024-03-05"'),
    "join_misses_silently/time": (40, ""),
    "join_misses_silently/zip": (ANY, f'{UNUSED}.*line 2 has 2134; the nearest is "02134"'),
    "text_compared_silently/dash": (ANY, 'the text "-".*dash_t.csv:3:3'),
    "text_compared_silently/literal": (10, ""),
    "text_compared_silently/shortyear": (None, '"3/15/24", which is not read as a date'),
    "text_compared_silently/yes": (ANY, '"Yes", which differs from "yes"'),
    "total_row_kept/average": (65, f"average_t.csv:5.*{LEFT_OUT}.*1 more"),
    "total_row_kept/gridround": (120, LEFT_OUT),
    "total_row_kept/label": (65, LEFT_OUT),
    "total_row_kept/rounded": (710, LEFT_OUT),
    "total_row_kept/top": (65, f"top_t.csv:2.*{LEFT_OUT}"),
    "total_row_kept/twokeys": (70, LEFT_OUT),
    "unquoted_comma_spills/trailing": (ANY, "trailing_t.csv:2:3: 1,200 is read as two cells"),
}


def expect(deck, optimum, said):
    found, heard = outcome(deck)
    assert re.search(said, heard, re.DOTALL) if said else not heard, heard
    if optimum is not ANY:
        assert found == (optimum and pytest.approx(optimum)), heard


@pytest.mark.parametrize("name", EXPECTED)
def test_sample(name):
    expect(SAMPLES / f"{name}.deck", *EXPECTED[name])


def test_every_sample_is_tested():
    assert {f"{deck.parent.name}/{deck.stem}" for deck in SAMPLES.glob("*/*.deck")} == {*EXPECTED}


def summing(table, term="v[*]", more=""):
    """A deck whose optimum is `term`."""
    return f"table {table}\n{more}\nvar x free <= {term}\nmaximize z: x\n"


ONE = summing('T[k] from "t.csv"')
TWO = summing('T[r, k] from "t.csv"', "v[*, *]")
GRID = summing('T[k, m] from "t.csv" grid v', "v[*, *]")
LINES = summing('T from "t.csv"')
CITIES = "table C[city]\n  | city | on |\n  | New York | 1 |\n  | Boston | 1 |\n  | Austin | 0 |"
BY_CITY = summing('T[k] from "t.csv" default 0', "sum(v[c] for c in C if on[c])", CITIES)
JOINED = summing('T from "t.csv"', "sum(v[o] for c in C, o in T if k[o] == c and on[c])", CITIES)


def where(condition, more=""):
    return summing('T[k] from "t.csv"', f"sum(v[i] for i in T if {condition})", more)


def by_set(members, term="v[i]", keys="k"):
    table = f'T[{keys}] from "t.csv" default 0'
    return summing(table, f"sum({term} for i in S)", f"set S = {members}")


def by_period(term):
    return summing('T[k] from "t.csv" default 0', term)


CASES = {
    "a pivot table's subtotals": (
        TWO,
        "r,k,v\nN,a,1\nN,b,2\nN Total,,3\nS,c,7\nS Total,,7\nGrand Total,,10\n",
        (10, f"{LEFT_OUT}.*2 more"),
    ),
    "subtotals above their parts": (
        ONE,
        "k,v\nTotal north,30\na,10\nb,20\nTotal south,12\nc,5\nd,7\n",
        (42, LEFT_OUT),
    ),
    "totals by year, sorted apart": (
        TWO,
        "r,k,v\na,2024,1\na,2025,2\nb,2024,10\nb,2025,20\nAll,2024,11\nAll,2025,22\n",
        (33, LEFT_OUT),
    ),
    "a German total with thousands": (
        ONE,
        "k;v\na;1.200,5\nb;2.300,25\nSumme:;3.501\n",
        (3500.75, LEFT_OUT),
    ),
    "a total with no label": (ONE, "k,v\na,10\nb,25\n,35\n", (35, LEFT_OUT)),
    "a total under dates": (ONE, "k,v\n2025-01-01,4\n2025-01-02,5\nTOTAL,9\n", (9, LEFT_OUT)),
    "a total beside an average price": (
        ONE,
        "k,price,v\na,3,100\nb,5,300\nTotal,4.5,400\n",
        (400, LEFT_OUT),
    ),
    "a stale total": (ONE, "k,v\na,100\nb,200\nc,50\nTotal,300\n", (650, KEPT)),
    "a sum that goes by a name": (ONE, "k,v\na,123\nb,45\nc,67\nWorld,235\n", (470, KEPT)),
    "a sum by name among its parts": (ONE, "k,v\na,123\nb,45\nFirm,235\nc,67\n", (470, KEPT)),
    "a sum by name in an export": (LINES, "k,v\na,123\nb,45\nc,67\nWorld,235\n", (470, KEPT)),
    "countries under their towns": (
        ONE,
        "k,v\nOslo,120\nBergen,85\nMoss,43\nNorway,248\nLund,77\nKalmar,131\nVisby,19\nSweden,227\n",
        (950, f"t.csv:5:1.*{KEPT}"),
    ),
    "countries above their towns": (
        ONE,
        "k,v\nNorway,248\nOslo,120\nBergen,85\nMoss,43\nSweden,227\nLund,77\nKalmar,131\nVisby,19\n",
        (950, KEPT),
    ),
    "quarters among months": (
        GRID,
        "k,Jan,Feb,Mar,Q1,Apr,May,Jun,Q2\na,10,20,30,60,11,12,13,36\nb,5,6,7,18,8,9,10,27\n",
        (282, f"t.csv:1:15: this column {KEPT}"),
    ),
    "a plant as large as the others": (ONE, "k,v\na,100\nb,150\nc,200\nd,450\n", (900, "")),
    "the same plants every year": (
        GRID,
        "k,1,2,3,4\na,100,100,100,100\nb,150,150,150,150\nc,200,200,200,200\nd,450,450,450,450\n",
        (3600, ""),
    ),
    "a total with its unit": (ONE, "k,v\na,100\nb,200\nTotal(MW),300\n", (300, LEFT_OUT)),
    "a Finnish total": (ONE, "k,v\na,110\nb,230\nYhteensä,340\n", (340, LEFT_OUT)),
    "a total of the first lines": (ONE, "k,v\na,100\nb,200\nc,700\nTotal,300\n", (1300, KEPT)),
    "a total of one line": (ONE, "k,v\na,123\nTotal,123\n", (246, KEPT)),
    "a rounded average": (ONE, "k,v\na,10\nb,20\nc,40\nAverage,23\n", (93, KEPT)),
    "a man called Max": (ONE, "k,v\nAnn,40\nBob,40\nEve,40\nMax,40\n", (160, "")),
    "a key like a formula": (ONE, "k,v\na,1\nb,2\n@SUM(A1),3\n", (6, "")),
    "a key like a formula of subtotals": (ONE, "k,v\na,1\n=SUBTOTAL(A1),5\nb,2\n", (8, "")),
    "a dish that adds up": (ONE, "k,v\nRice,5\nSoup,7\nDim sum,12\n", (24, KEPT)),
    "a tyre for all terrains": (ONE, "k,v\na,100\nb,100\nc,50\nAll terrain,900\n", (1150, "")),
    "a price beside months": (GRID, "k,Jan,Feb,Mar,Price\na,1,2,3,77\n", (83, "columns Price")),
    "a stock before periods": (GRID, "k,Stock,2025-01,2025-02\na,7,1,2\n", (10, "columns Stock")),
    "German months": (GRID, "k,Aug,Sept,Okt,Nov,Dezember\na,1,1,1,1,1\n", (5, "")),
    "a depot among stops": (GRID, "from,depot,1,2\ndepot,0,1,2\n1,1,0,4\n2,2,4,0\n", (14, "")),
    "a comma that spills in a grid": (GRID, "k,a,b\nx,1,200,\ny,300,400\n", (ANY, "two cells")),
    "whole amounts with a dash": (ONE, "k;v\na;1.200,-\nb;50,-- €\nc;3,5\n", (1253.5, "")),
    "whole francs": (ONE, "k;v\na;1'200.–\nb;50.-\nc;–3\n", (1247, "")),
    "points for thousands, small": (ONE, "k,v\na,1.200\nb,85\n", (ANY, "read as 1.2, not 1200")),
    "dates half converted": (ONE, "k,v\n2025-01-03,1\n13/03/2025,2\n", (3, "month swapped")),
    "dates in two spellings": (ONE, "k,v\n2025-01-23,1\n13/03/2025,2\n", (3, "")),
    "offsets after UTC": (
        where('i >= "2025-10-26 01:00 GMT"'),
        "k,v\n2025-10-26 02:00 UTC+02:00,1\n2025-10-26 02:00 UTC+01:00,2\n",
        (2, ""),
    ),
    "months before their years": (
        where('w[i] <= "03/2025"'),
        "k,v,w\na,1,12/2024\n",
        (ANY, "ordered as text"),
    ),
    "two columns in two cases": (where("w[i] == u[i]"), "k,v,w,u\na,1,Oslo,oslo\n", (0, "case")),
    "a code without its hyphen": (
        by_set('{"P-01", "P-02"}'),
        "k,v\nP01,5\nP-02,1\nA,3\nB,4\n",
        (1, f'{UNUSED}.*"P-01"'),
    ),
    "hours from 0 against hours from 1": (by_set("1..4"), "k,v\n0,1\n1,1\n2,1\n3,1\n", (3, UNUSED)),
    "a lead": (by_set("0..3", "v[i + 1]"), "k,v\n0,1\n1,1\n2,1\n3,1\n", (3, "")),
    "a mistyped year": (by_set("2025..2027"), "k,v\n2025,5\n2062,1\n2027,1\n", (6, UNUSED)),
    "a day with a time": (
        by_set('{"2024-03-01", "2024-03-02"}'),
        "k,v\n2024-03-01,5\n2024-03-02 08:30,1\n",
        (5, UNUSED),
    ),
    "a country like another": (
        summing('T[k] from "t.csv"', 'v["Gambia"]'),
        "k,v\nGambia,1\nZambia,2\n",
        (1, ""),
    ),
    "a key of another scenario": (
        by_set('{"a", "b"}', 'v["base", i]', "s, k"),
        "s,k,v\nbase,a,1\nhigh,a,2\nhigh,d,2\n",
        (1, ""),
    ),
    "a city in two spellings": (
        summing('T[k, t] from "t.csv" default 0', "sum(v[c, t] for c in C, t in 1..2)", CITIES),
        "k,t,v\nNew York,1,5\nNYC,2,1\nBoston,1,1\nAustin,2,1\n",
        (7, f"{UNUSED}.*NYC"),
    ),
    "all cities but one": (
        summing('T[k, t] from "t.csv" default 0', "sum(v[c, t] for c in C, t in 1..2)", CITIES),
        "k,t,v\nNew York,1,1\nBoston,1,1\nAustin,1,1\nReno,1,1\n"
        "New York,2,1\nBoston,2,1\nAustin,2,1\n",
        (6, ""),
    ),
    "an order that lost its zero": (
        summing('T from "t.csv"', 'sum(v[o] for z in {"02134"}, o in T if k[o] == z)'),
        "k,v\n02134,5\n2134,2\n",
        (5, UNUSED),
    ),
    "orders joined to a range": (
        summing('T from "t.csv"', "sum(v[o] for m in 1..12, o in T if k[o] == m)"),
        "k,v\n09,5\n10,2\n",
        (2, UNUSED),
    ),
    "orders past the range": (
        summing('T from "t.csv"', "sum(v[o] for m in 1..3, o in T if k[o] == m)"),
        "k,v\n1,5\n3,2\n7,1\n",
        (7, ""),
    ),
    "a company called Total": (
        TWO,
        "r,k,v\n1,BP,30\n1,Eni,20\n1,Total,25\n2,BP,10\n2,Eni,15\n2,Total,25\n"
        "3,BP,30\n3,Eni,31\n3,Total,20\n",
        (206, ""),
    ),
    "a total that the deck names": (
        summing('T[k] from "t.csv"', 'v["Total"]'),
        "k,v\na,1\nb,2\nTotal,3\n",
        (3, ""),
    ),
    "an average scenario": (ONE, "k,v\ndry,2\naverage,2.5\nwet,3\n", (7.5, "")),
    "an export with repeated lines": (LINES, "Orders\n\nk,v\na,2\na,2\n , \nb,3\n", (7, "")),
    "an export with a sum under it": (LINES, "no,k,v\n1,a,2\n2,a,2\n3,b,3\n,,7\n", (7, LEFT_OUT)),
    "an export's total in an unused column": (
        LINES,
        "no,k,v\n1,a,2\n2,b,3\nTotal,,5\n3,a,4\n4,b,4\nTotal,,8\n",
        (13, LEFT_OUT),
    ),
    "a grid with quarters and both margins": (
        GRID,
        "k,Jan,Feb,Q1 total,Apr,May,Q2 total,Total\na,1,2,3,4,5,9,12\nb,2,2,4,1,1,2,6\n"
        "Total,3,4,7,5,6,11,18\n",
        (18, f"line is {LEFT_OUT}.*column is {LEFT_OUT}"),
    ),
    "a grid with a unit and a lifetime": (
        summing(
            'T[k, y] from "t.csv" grid v columns life = "Life (a)", unit',
            "sum(v[k, y] * life[k] for (k, y) in T)",
        ),
        "unit,,Life (a),2025,2030\nMW,coal,30,1,2\nMW,gas,20,3,\n",
        (150, ""),
    ),
    "a grid that repeats its header": (GRID, "k,a,b\nx,1,2\nk,a,b\ny,3,4\n", (None, "repeats")),
    "a ledger": (ONE, 'k,v\na,"$(1,200.00)"\nb,($5.50)\nc,$ -\nd,$7\n', (-1198.5, "")),
    "a minus that comes last": (ONE, "k;v\na;1.200,50-\nb;300,00\n", (-900.5, "")),
    "francs": (ONE, "k;v\na;CHF 1'200.50\nb;CHF 3.25\n", (1203.75, "")),
    "crowns": (ONE, "k;v\na;1 200,50 kr.\nb;-3 kr.\n", (1197.5, "")),
    "keys in brackets": (where('i == "(2)"'), "k,v\n(1),5\n(2),6\n", (6, "")),
    "points for thousands": (ONE, "k,v\na,1.200\nb,950\n", (ANY, "read as 1.2, not 1200")),
    "three decimals throughout": (ONE, "k,v\na,1.200\nb,950.000\n", (951.2, "")),
    "section numbers": (TWO, "r,k,v\n1.1,a,1\n1.10,b,2\n", (ANY, '"1.10" is read as the number')),
    "section numbers as text": (ONE, 'k,v\n1.1,1\n="1.10",2\n', (3, "")),
    "a comma that spills into remarks": (
        ONE,
        "k,v,remark\na,1,200\nb,950,new\nc,870,\n",
        (ANY, "1,200 is read as two cells"),
    ),
    "a comma that pushes a blank out": (
        ONE,
        "k,v,remark\na,1,200,\nb,950,\n",
        (ANY, "1,200 is read as two cells"),
    ),
    "an unused column with gaps": (ONE, "k,v,most\na,40,200\nb,95,\n", (135, "")),
    "a city by its initials": (BY_CITY, "k,v\nNYC,5\nBoston,7\n", (7, f'{UNUSED}.*"New York"')),
    "a city that is switched off": (BY_CITY, "k,v\nAustin,5\nBoston,7\n", (7, "")),
    "an order for an unknown city": (JOINED, "k,v\nNYC,5\nBoston,7\n", (7, f"{UNUSED}.*NYC")),
    "an order for a city that is off": (JOINED, "k,v\nAustin,5\nBoston,7\n", (7, "")),
    "a longer horizon": (by_period("sum(v[t] for t in 1..4)"), "k,v\n1,1\n3,2\n9,4\n", (3, "")),
    "a lag": (by_period("sum(v[t - 1] for t in 1..2)"), "k,v\n1,1\n2,2\n3,4\n", (1, "")),
    "a year between the steps": (
        by_period("sum(v[y] for y in 2025..2040 by 5)"),
        "k,v\n2025,1\n2031,2\n2035,4\n",
        (5, "2031; the nearest is 2030"),
    ),
    "months with a leading zero": (
        by_period("sum(v[m] for m in 1..12)"),
        "k,v\n01,1\n09,2\n10,4\n",
        (4, f'2 lines of T are {UNUSED}.*"01"; the nearest is 1'),
    ),
    "yes and no against a number": (
        where("w[i] == 1"),
        "k,v,w\na,1,yes\n",
        (0, "equals no number"),
    ),
    "a flag in two cases": (
        where('w[i] in {"y", "j"}'),
        "k,v,w\na,1,y\nb,2,Y\nc,4,j\n",
        (5, '"Y", which differs from "y"'),
    ),
    "both cases named": (where('w[i] in {"y", "Y"}'), "k,v,w\na,1,y\nb,2,Y\n", (3, "")),
    "a dash that is tested for": (
        where('w[i] != "-" and w[i] != 0'),
        "k,v,w\na,1,5\nb,2,-\nc,4,0\n",
        (1, ""),
    ),
    "a stray cell in a long table": (
        where("w[i] == 1"),
        "k,v,w\n" + "".join(f"{n},1,1\n" for n in range(3000)) + "3000,1,x\n",
        (3000, 'the text "x"'),
    ),
    "a date against a year": (where("i == 2025"), "k,v\n2025-01-01,1\n", (0, r"year\(t\)")),
    "a date that is still open": (
        where('w[i] >= "5 March 2025"'),
        "k,v,w\na,1,2025-03-04\nb,2,2025-03-06\nc,4,open\n",
        (6, "different kinds"),
    ),
    "a doubtful literal": (
        where('i < "01/02/2025"'),
        "k,v\n2025-01-15,1\n",
        (None, "not read as a date"),
    ),
    "the hour that ends the day": (
        where('i == "2025-03-02"'),
        "k,v\n01.03.2025 23:00,1\n01.03.2025 24:00,2\n",
        (2, ""),
    ),
    "shifts by the clock": (where('i < "10:00"'), "k,v\n6:00 AM,1\n9:30,2\n2:00 PM,4\n", (3, "")),
}


@pytest.mark.parametrize("name", CASES)
def test_table(name, deck_file):
    deck, table, expected = CASES[name]
    deck_file(table, "t.csv")
    expect(deck_file(deck), *expected)
