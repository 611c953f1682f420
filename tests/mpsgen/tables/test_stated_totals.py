"""The `total` option of a table, and the warning that offers it."""

import re

import pytest

import mpsgen
from mpsgen.errors import collecting_warnings

PLAIN = 'table T[k] from "t.csv" {}\nvar x[i in T] <= v[i]'
PAIRS = 'table T[k, m] from "t.csv" {}\nvar x[(i, j) in T] <= v[i, j]'
GRID = 'table T[k, m] from "t.csv" grid v {}\nvar x[(i, j) in T] <= v[i, j]'
KEYLESS = 'table T from "t.csv" {}\nvar x[i in T] <= v[i]'


@pytest.fixture
def read(deck_file):
    def values_and_warnings(deck, lines, option=""):
        deck_file(lines.replace(" / ", "\n"), "t.csv")
        with collecting_warnings() as heard:
            return mpsgen.load(deck_file(deck.format(option))).column_upper.tolist(), heard

    return values_and_warnings


@pytest.mark.parametrize(
    ("deck", "lines", "labels", "values"),
    [
        (PLAIN, "k,v / a,11 / b,23 / Gesamt,34", ["Gesamt"], [11, 23]),
        (PLAIN, "k,v / a,11 / b,23 / ,34", [""], [11, 23]),
        (PLAIN, "k,v / a,11 / b,23 / Total,34 / Average,17", ["Total", "Average"], [11, 23]),
        (KEYLESS, "k,v / a,11 / b,23 / Total,34", ["Total"], [11, 23]),
        (PAIRS, "k,m,v / Total,a,1 / Total,b,7 / Total,Sum,8", ["Sum"], [1, 7]),
        (GRID, "k,p,q,Sum / a,1,20,21 / b,4,9,13 / All,5,29,34", ["All", "Sum"], [1, 20, 4, 9]),
    ],
)
def test_following_the_hint_ends_the_warning(read, deck, lines, labels, values):
    found, heard = read(deck, lines)
    offered = [text for warning in heard for text in re.findall(r"`total (.*)`", warning.hint)]
    assert (found, ", ".join(offered)) == (values, ", ".join(f'"{label}"' for label in labels))
    assert read(deck, lines, f"total {', '.join(offered)}") == (values, [])


@pytest.mark.parametrize("label", ["Norway", "9999"])
def test_a_stated_label_needs_no_sum(read, label):
    assert read(PLAIN, f"k,v / 1,11 / 2,23 / {label},500", f'total "{label}"') == ([11, 23], [])


def test_another_total_is_still_reported(read):
    values, (warning,) = read(PLAIN, "k,v / a,11 / b,23 / Total,34", 'total "Sum"')
    assert values == [11, 23] and '`total "Total"`' in warning.hint


def test_a_blank_key_that_is_no_total_stays_an_error(read):
    with pytest.raises(mpsgen.MpsgenError, match="is blank"):
        read(PLAIN, "k,v / a,11 / ,2 / b,23", 'total ""')


def test_total_is_still_a_name(read):
    deck = 'table T[k] from "t.csv" columns total {}\nvar x[i in T] <= total[i]'
    assert read(deck, "k,total / a,11 / b,23 / Sum,34", 'total "Sum"') == ([11, 23], [])
