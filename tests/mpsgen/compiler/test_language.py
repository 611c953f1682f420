"""The language's rules, each against a value worked out by hand."""

import pickle
from math import inf

import numpy as np
import pytest

import mpsgen
from tests.mpsgen.compiler.plain import keys_of, rows_of

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("2 - 3 - 4", -5),
        ("24 / 4 / 2 * 3", 9),
        ("-2 ^ 2", -4),
        ("2 ^ -1", 0.5),
        ("2 ^ 3 ^ 2", 512),
        ("-7 % 3", 2),
        ("7 % -3", -2),
        ("- -3 + +1", 4),
        (".5 + 1. + 1e2 + 1_000", 1101.5),
        ("round(2.5) + 10 * round(-0.5) + 100 * round(0.49999999999999994)", -7),
        ("round(1.25, 1) + round(1250, -2)", 1301.3),
        ("floor(-1.5) + ceil(1.2) + abs(-3) + sqrt(16) + log(exp(0))", 7),
        ("min(3, 1, 2) + max(1, min(inf, 5))", 6),
        ("1 if 1 < 2 < 2 else 2 if 3 >= 3 > 2 else 3", 2),
        ("1 / 0 if 1 == 2 else 5", 5),
        ("1 if 1 == 1 or 1 / 0 > 0 else 0", 1),
        ("1 if not 1 == 2 and 2 not in {1, 3} else 0", 1),
        ('1 if "2024-02-01" < "2024-10-01" and "1" != 1 else 0', 1),
        ("5 * (2 > 1) + (2 < 1)", 5),
        ("count(1 + 1..2 * 3 - 1) + count(3..2) + count({})", 4),
        ("count(1..0.3 / 0.1) + count(1..5 / 2)", 5),
        ("count({1, 1.0, 2.5, 'a', 4..6})", 6),
        ("count((1..5 diff {2}) inter (3..9 union {1}))", 4),
        ("count({i % 3 for i in 1..9}) + count({i in 1..3, j in i..3 if i != j})", 6),
        ("count(for (i, i) in {(1, 1), (1, 2), (3, 3)})", 2),
        ("count(for (i, i + 1) in {(1, 1), (1, 2), (2, 3)})", 2),
        ("prod(k for k in 1..4) + prod(k for k in {}) + sum(k for k in {})", 25),
        ("max(k * (5 - k) for k in 1..5) + min({4, 2.5}) + max(1..3)", 11.5),
        ("sum(sum(j for j in 1..i) for i in 1..3)", 10),
        ("1 if 10 ^ 11 in 1..10 ^ 12 and 1.5 not in 1..2 else 0", 1),
        ('1 if min(w for w in {"b", "a"}) == "a" else 0', 1),
    ],
)
def test_expressions(expression, value, compiled):
    assert compiled(f"param a = {expression}\nvar x\nminimize c: x + a").constant == value


def test_layout_comments_and_any_letters(compiled):
    model = compiled("""
        # comment
        param θ = 2   # "quoted"
        table 需要[都市]   # a table
          | 都市     | 量 |  # header
          |---------|---|
          # between lines

          | C# shop | 3  |
          | #1      | 4  |  # note | with a bar
        var मूल्य[m in 需要 if m != "#1" or θ > 0]
        row R[m in 需要]: θ * (मूल्य[m]
        + 1)

        # still the same statement
          >= 量[m]
    """)
    assert rows_of(model) == {
        "R[C# shop]": (1, {"मूल्य[C# shop]": 2}, inf),
        "R[#1]": (2, {"मूल्य[#1]": 2}, inf),
    }


def test_keywords_serve_as_names(compiled):
    model = compiled("""
        table table[from, name = "row"] columns default = chart, count default 0
          | from | row | chart | count |
          | 1    | 2   | 3     | 4     |
        param param = 5
        var var[(from, name) in table] integer <= default[from, name] name "V{from}{name}"
        var free free
        row row[(set, let) in var]: count[set, let] * var[set, let] + free <= param
        report "r" [(across, sheet) in table] across across chart bar
          chart = 1
          name = free
          default = param
    """)
    assert rows_of(model) == {"row[1,2]": (-inf, {"var[1,2]": 4, "free": 1}, 5)}
    assert list(model.column_upper) == [3, inf]


def test_members_keep_the_order_of_the_written_loops(compiled):
    model = compiled("""
        set ARCS = {("b", 2), ("a", 9), ("b", 1)}
        var x[i in {"a", "b"}, j in {1, 9, 2} if (i, j) in ARCS]
        var y[(i, j) in ARCS]
    """)
    assert [key for _, key in keys_of(model.columns)] == [
        *[("a", 9), ("b", 1), ("b", 2)],
        *[("b", 2), ("a", 9), ("b", 1)],
    ]


def test_rows_are_left_minus_right_and_swap_if_only_the_right_has_variables(compiled):
    model = compiled("""
        var x
        var y
        row A: 5 >= x
        row B: 2 * x + 1 <= y - x + 7
        row C: 9 >= x + 2 >= 4
        row D: x + y - x == 3
        row E: 0.1 * x + 0.2 * x - 0.3 * x + y >= 0
        row EMPTY: x - x + 0.1 + 0.2 <= 0.3
        row UNLIMITED: x <= inf
    """)
    assert rows_of(model) == {
        "A": (-inf, {"x": 1}, 5),
        "B": (-inf, {"x": 3, "y": -1}, 6),
        "C": (2, {"x": 1}, 7),
        "D": (3, {"y": 1}, 3),
        "E": (0, {"y": 1}, inf),
    }


def test_bounds(compiled):
    model = compiled("""
        var a
        var b free <= 4
        var c[k in 0..1] binary <= k
        var d <= 4.5 integer >= -1.5
        var e semicontinuous, >= 2, <= 8
    """)
    assert list(model.column_lower) == [0, -inf, 0, 0, -1, 2]
    assert list(model.column_upper) == [inf, 4, 0, 1, 4, 8]
    assert list(model.integer) == [False, False, True, True, True, False]
    assert list(np.flatnonzero(model.semicontinuous)) == [5]


def test_presets_move_to_the_right_side_and_the_constant(compiled):
    model = compiled("""
        var s[p in {"a"}, t in 0..3]
        preset s[p in {"a"}, 0] = 5
        preset s["a", 3..3] = 2
        preset s[(p, t) in columns(s) if t > 2] = 99
        maximize v: 10 * s[*, *] + 1
        row R[(p, t) in s if t > 0]: s[p, 0..t] <= 20
        row ONLY[(p, t) in columns(s)]: s[p, t] >= 1
    """)
    assert (model.maximize, model.constant, list(model.cost)) == (True, 71, [10, 10])
    assert rows_of(model)["R[a,1]"] == (-inf, {"s[a,1]": 1}, 15)
    assert rows_of(model)["R[a,3]"] == (-inf, {"s[a,1]": 1, "s[a,2]": 1}, 13)
    assert len(model.rows) == 5


def test_a_let_is_only_evaluated_where_it_is_used(compiled):
    model = compiled("""
        var x[t in 1..3]
        let rise[t in 1..3] = x[t] - x[t - 1]
        let two = 2
        param limit = two
        row R: rise[2..3] <= limit
    """)
    assert rows_of(model) == {"R": (-inf, {"x[1]": -1, "x[3]": 1}, 2)}


def test_a_chain_of_lets_neither_nests_nor_doubles(compiled):
    chain = "".join(f"let s{n + 1} = (s{n} + s{n}) / 2 + x\n" for n in range(1500))
    assert list(compiled(f"var x\nlet s0 = x\n{chain}minimize c: s1500").cost) == [1501]


def test_blank_cells_defaults_and_offered_columns(compiled):
    model = compiled("""
        table T[k] default 0
          | K | Cap | t    | note |
          | 1 | 4   | 7    | n/a  |
          | 2 |     | oops | ?    |
        table G[k, j] grid g
          | k | 1 | b |
          | 1 | 5 |   |
          | 2 |   | 6 |
        param note = 3
        var x[t in 1..3] <= cap[t] + CAP[*] + note
        var y[k in cap] <= t[k]
        var z[(k, j) in G] <= g[k, j]
    """)
    assert list(model.column_upper) == [11, 7, 7, 7, 5, 6]
    assert model.columns.label(5) == "z[2,b]"


def test_a_cell_with_a_leading_zero_is_text_as_a_member_and_a_number_in_arithmetic(compiled):
    model = compiled("""
        table BUSES[bus]
          | bus |
          | 007 |
          | 7   |
        table GENS[gen]
          | gen | at  |
          | g   | 007 |
        var x[b in BUSES, g in GENS if at[g] == b] <= at[g] + 1
    """)
    assert (keys_of(model.columns), list(model.column_upper)) == ([("x", ("007", "g"))], [8])


SETTINGS = """
    param rate = 2
    param mode = "slow"
    param derived = 10 * rate
    var x <= derived + (1 if mode == "fast" else 0)
    scenario high: rate = 1.5 * rate, mode = "fast"
    scenario same:
"""


@pytest.mark.parametrize(
    ("options", "upper"),
    [
        ({}, 20),
        ({"scenario": "same"}, 20),
        ({"scenario": "high"}, 31),
        ({"scenario": "high", "params": {"rate": np.int64(5)}}, 51),
        ({"params": {"mode": "fast", "derived": inf}}, inf),
    ],
)
def test_scenarios_and_params(options, upper, compiled):
    assert list(compiled(SETTINGS, **options).column_upper) == [upper]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scenario": "hihg"}, 'did you mean "high"'),
        ({"params": {"rat": 1}}, 'did you mean "rate"'),
        ({"params": {"rate": "0,08"}}, "rate cannot be set to '0,08'"),
        ({"params": {"rate": float("nan")}}, "rate cannot be set to nan"),
        ({"tables": {"T": {}}}, "the deck has no table T"),
        ({"data": "absent"}, "no such folder"),
    ],
)
def test_settings_that_fit_nothing_are_refused(options, message, compiled):
    with pytest.raises(mpsgen.MpsgenError, match=message):
        compiled(SETTINGS, **options)


def test_tables_come_from_the_deck_s_folder_another_folder_or_the_caller(deck_file, tmp_path):
    deck = deck_file('table T[k] from "in\\t.csv"\nvar x[k in T] <= cap[k]')
    for folder, cap in [("in", 1), ("other", 2)]:
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "t.csv").write_text(f"k,cap\na,{cap}\n")
    assert mpsgen.compile(deck).column_upper[0] == 1
    assert mpsgen.compile(deck, data=tmp_path / "other").column_upper[0] == 2
    assert mpsgen.compile(deck, tables={"T": {"k": ["a"], "cap": [3]}}).column_upper[0] == 3

    sent = pickle.dumps(mpsgen.prepare(deck))
    (tmp_path / "in" / "t.csv").unlink()
    deck.unlink()
    assert pickle.loads(sent).bind().column_upper[0] == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "shift_jis"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_deck_as_editors_save_it(encoding, line_end, tmp_path):
    text = "# 発電所の建設計画\nparam 需要 = 3\nvar x\nrow R:\tx\n\t>= 需要".replace("\n", line_end)
    (tmp_path / "m.deck").write_bytes(text.encode(encoding))
    assert rows_of(mpsgen.compile(tmp_path / "m.deck")) == {"R": (3, {"x": 1}, inf)}


def test_keys_that_merely_resemble_each_other_draw_no_warning(compiled):
    model = compiled("""
        table T[k] default 0
          | k      | v |
          | G10    | 1 |
          | G11    | 2 |
          | zone A | 3 |
          | zone B | 4 |
        var x[k in {"G10", "G1", "zone A"}] <= v[k]
    """)
    assert list(model.column_upper) == [1, 0, 3]


def test_written_out_terms_obey_presets_defaults_and_checks(compiled):
    declarations = """
        table T[k]
          | k | a    |
          | 1 | 3    |
          | 2 | text |
        var x[k in 1..3] default 1
        var y
        preset x[3] = 5
    """
    model = compiled(
        f"{declarations}    row R: 2 * x[1] - x[2] * a[1] * 2 + 4 * x[3] - y + x[1] <= 0"
    )
    assert rows_of(model) == {"R": (-inf, {"x[1]": 3, "x[2]": -6, "y": -1}, -20)}
    with pytest.warns(mpsgen.MpsgenWarning, match="matches no entry"):
        assert compiled(f"{declarations}    minimize c: y + 7 * x[4]").constant == 7
    with pytest.raises(mpsgen.MpsgenError, match="a number is needed"):
        compiled(f"{declarations}    minimize c: y + a[2] * y")


def test_an_underscore_names_a_space_or_hyphen_in_a_header(compiled):
    model = compiled("""
        table UNITS[unit_name]
          | Unit name | Min MW | Start-up cost | t-1 | t 1 |
          | a         | 3      | 9             | 1   | 2   |
        var x[u in UNITS] >= min_mw[u] <= start_up_cost[u] + t_1[u]
    """)
    assert (model.column_lower[0], model.column_upper[0]) == (3, 11)


def test_keys_that_differ_only_in_character_width_get_a_warning(compiled):
    with pytest.warns(mpsgen.MpsgenWarning, match="so they are two keys"):
        compiled("table T[k]\nvar x[k in T]", tables={"T": {"k": ["Kobe", "Ｋｏｂｅ"]}})
