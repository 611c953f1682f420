"""What each section means, worked out by hand."""

from math import inf

import pytest

from mpsgen.formats.reading import read_noting
from tests.mpsgen.formats.mps.support import SAMPLES, cells, contents, names


def free(body, columns=" x obj 1 r 1\n y obj 1 r 2\n"):
    return f"NAME t FREE\nROWS\n N obj\n L r\nCOLUMNS\n{columns}RHS\n{body}ENDATA\n".encode()


def test_every_section():
    model, quirks = read_noting(SAMPLES / "every_section.mps")
    assert (model.name, model.objective_name) == ("EVERY", "PROFIT")
    assert (model.maximize, model.constant) == (True, 7)
    assert names(model.rows) == ["CAP", "FLOOR", "LINK", "DISC", "LAZY", "CUT"]
    assert names(model.columns) == list("ABCDEFGHI")
    assert cells(model) == {
        **{("CAP", "A"): 2, ("LINK", "A"): -1, ("FLOOR", "B"): 0.25, ("LAZY", "B"): 1},
        **{("CUT", "B"): 1, ("CAP", "C"): 0.001, ("LINK", "D"): 4, ("LAZY", "E"): 5},
        **{("CUT", "F"): 6, ("FLOOR", "H"): 8, ("CAP", "I"): 9},
    }
    expected = {
        "row_lower": [6, 2, 1, -inf, -inf, 0],
        "row_upper": [10, inf, 3, 25, 40, inf],
        "cost": [1.5, -3, 0, 0, 0, 0, 7, 0, 0],
        "column_lower": [-1, -inf, -inf, 2.5, 0, 1, 0, 0, 0],
        "column_upper": [6, inf, inf, 2.5, 1, 8, 12, 13, inf],
        "integer": [0, 1, 0, 0, 1, 1, 0, 1, 0],
        "semicontinuous": [0, 0, 0, 0, 0, 0, 1, 1, 0],
        "special_ordered_sets": [
            ["ONE", 1, [0, 2], [1, 2], 3],
            ["TWO", 2, [3, 0, 8], [10, 20, 30], None],
        ],
        "quadratic_objective": [[0, 0], [0, 2], [-2, 1]],
        "quadratic_rows": {3: [[0, 0], [0, 2], [1, 1]]},
        "indicators": [[1, 4, 0]],
        "lazy_rows": [4],
        "user_cuts": [5],
    }
    assert {key: contents(model)[key] for key in expected} == expected
    assert '"SPARE"' in next(q.message for q in quirks if q.kind == "second_n_row")


@pytest.mark.parametrize("layout", [None, "fixed"])
def test_a_card_deck(layout):
    model, quirks = read_noting(SAMPLES / "card_deck.mps", format=layout)
    assert model.name == "OLD DECK"
    assert cells(model) == {
        ("LIM 1", "A  1 2"): 1,
        ("LIM 2", "A  1 2"): 2,
        ("LIM 1", "B"): 1.5,
        ("LIM 2", "B"): 1,
    }
    assert (model.cost.tolist(), model.integer.tolist()) == ([-1, -2], [False, True])
    assert (model.row_lower.tolist(), model.row_upper.tolist()) == ([-inf, 1], [10, inf])
    assert (model.column_lower.tolist(), model.column_upper.tolist()) == ([-inf, 0], [inf, 4])
    found = {quirk.kind: (quirk.place.line, quirk.occurrences) for quirk in quirks}
    assert (found["name_repeated"], found["sets_rhs"]) == ((8, 2), (18, 2))


def test_fixed_names_that_split_into_a_plausible_free_record(parse):
    model, _ = parse("""
        NAME
        ROWS
         N  B
         L  R
        COLUMNS
            A B 1     R                    5
        ENDATA
        """)
    assert (cells(model), model.cost.tolist()) == ({("R", "A B 1"): 5}, [0])


def test_free_words_that_happen_to_fall_into_fixed_fields(parse):
    model, _ = parse("""
        NAME
        ROWS
         N  c
         L  constr_2
        COLUMNS
            x1  c  1  constr_2  2
            x22  c  3  constr_2  4
        ENDATA
        """)
    assert (names(model.columns), model.cost.tolist()) == (["x1", "x22"], [1, 3])


@pytest.mark.parametrize(
    ("bounds", "lower", "upper"),
    [
        (" UP x 4\n MI y\n", [0, -inf], [4, inf]),
        (" FR x 0\n BV y 1\n", [-inf, 0], [inf, 1]),
        (" FR b x 1e30\n SC b y\n", [-inf, 0], [inf, inf]),
        (" UI b x -2\n LO b y 0\n UP b y -2\n", [-inf, 0], [-2, -2]),
        (" LO b x -1e30\n UP b y +INF\n", [-inf, 0], [inf, inf]),
        (" UP b x 9.9e19\n FR b y\n UP b y 3\n", [0, -inf], [9.9e19, 3]),
        (" UP b z 1\n LO b w 2\n LO b z -1\n", [0, 0, -1, 2], [inf, inf, 1, inf]),
    ],
)
def test_bounds(bounds, lower, upper, parse):
    model, _ = parse(free(f"BOUNDS\n{bounds}"))
    assert (model.column_lower.tolist(), model.column_upper.tolist()) == (lower, upper)


def test_a_numeric_column_name_is_not_taken_for_a_value(parse):
    model, quirks = parse(free("BOUNDS\n FR 1 2\n", " 1 r 1\n 2 r 1\n"))
    assert model.column_lower.tolist() == [0, -inf]
    assert "set_name_omitted" not in quirks


@pytest.mark.parametrize(
    ("body", "limits"),
    [
        (" s r 1e30\n", (-inf, inf)),
        (" s r 5\nRANGES\n g r 0\n", (5, 5)),
        (" s r 5\nRANGES\n g r 1e30\n", (-inf, 5)),
        ("RANGES\n g r 2 obj 3\n", (-2, 0)),
    ],
)
def test_row_limits(body, limits, parse):
    model, quirks = parse(free(body))
    assert (*model.row_lower, *model.row_upper) == limits
    assert ("range_on_n_row" in quirks) == ("obj" in body)


@pytest.mark.parametrize(
    "text",
    [
        " S2 SOS s\n x:1\n y:2\n",
        " s2 s\n x 1\n y 2\n",
        " S2 SOS s\n s x 1\n S1 SOS other\n other x 1\n s y 2\n",
    ],
)
def test_spellings_of_an_ordered_set(text, parse):
    model, _ = parse(free(f"SOS\n{text}"))
    assert contents(model.special_ordered_sets[0]) == ["s", 2, [0, 1], [1, 2], None]


def test_a_set_and_a_column_may_be_called_like_a_set_type(parse):
    model, _ = parse(free("SOS\n S1 SOS S2 4\n S2 S1 1\n S1 SOS S1\n S1 2\n", " S1 r 1\n"))
    assert contents(model.special_ordered_sets) == [
        ["S2", 1, [0], [1], 4],
        ["S1", 1, [0], [2], None],
    ]


@pytest.mark.parametrize(
    ("text", "coefficients", "case"),
    [
        ("QSECTION obj\n x x 4\n y x 3\n", [2, 3], "qsection"),
        ("QUADOBJ\n x x 4 y 3\n y y 0\n", [2, 3], "quadobj"),
        ("QMATRIX\n x x 4\n x y 3\n", [2, 1.5], "q_asymmetric"),
    ],
)
def test_quadratic_objectives(text, coefficients, case, parse):
    model, quirks = parse(free(text))
    assert contents(model.quadratic_objective) == [[0, 0], [0, 1], coefficients]
    assert case in quirks


def test_a_split_column_is_joined_and_the_first_value_wins(parse):
    columns = " x r 1\n y r 2\n m 'MARKER' 'INTORG'\n x obj 3\n y r 9\n x obj 9\n"
    model, quirks = parse(free("", columns), lenient=True)
    assert (cells(model), model.cost.tolist()) == ({("r", "x"): 1, ("r", "y"): 2}, [3, 0])
    lines = {case: quirks[case].place.line for case in ("split_column", "dup_cell", "dup_cost")}
    assert lines == {"split_column": 9, "dup_cell": 10, "dup_cost": 11}


def test_an_empty_model_and_a_missing_objective(parse):
    model, _ = parse(b"NAME\nROWS\nCOLUMNS\nENDATA")
    assert (len(model.rows), len(model.columns), model.starts.tolist()) == (0, 0, [0])
    assert parse(b"NAME\nROWS\n L OBJ\nCOLUMNS\nENDATA")[0].objective_name == "OBJ1"


def test_a_dollar_starts_a_comment_unless_it_starts_a_declared_name(parse):
    model, quirks = parse("""
        NAME
        ROWS
         L  $R
         L  $A B
        COLUMNS
            X         $R                   1   $A B                 2
            Y         $R                   3   $ 4
            Z         $R                   5   $RR                  6
        ENDATA
        """)
    assert cells(model) == {("$R", "X"): 1, ("$A B", "X"): 2, ("$R", "Y"): 3, ("$R", "Z"): 5}
    assert (quirks["comment_dollar"].occurrences, quirks["comment_or_name"].place.line) == (2, 8)


def test_a_full_width_space_inside_a_name_is_part_of_it(parse):
    model, _ = parse(free("", " 東京\u3000第一 r 1\n"))
    assert names(model.columns) == ["東京\u3000第一"]


def test_ordered_sets_as_lp_solve_writes_them(parse):
    sets = " S2 SOS A 1\n SOS x 5\n SOS y 9\n S1 SOS B 2\n SOS y 1\n"
    model, _ = parse(f"NAME T\nROWS\n N o\nCOLUMNS\n x o 1\n y o 1\nRHS\nSOS\n{sets}ENDATA\n")
    found = [(each.name, each.columns.tolist()) for each in model.special_ordered_sets]
    assert found == [("A", [0, 1]), ("B", [1])]
