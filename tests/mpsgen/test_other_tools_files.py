"""Forms that other tools write or take. Each expected value is that tool's, or worked by hand."""

import pytest

import mpsgen
from mpsgen.mathprog.calendar_time import seconds_of, text_of
from solver_bridge import read_solution, solve

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
LP = "Maximize\n obj: x + y\nSubject To\n c: x + y <= 10\n{}\n x <= 1\n y <= 2\nEnd\n"
MPS = "NAME\nROWS\n N z\n E r\nCOLUMNS\n {} z 2 r 1\nRHS\n b r {}\nBOUNDS\n{}ENDATA\n"


@pytest.fixture
def save(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def saved(name, text):
        (tmp_path / name).write_bytes(text.encode())
        return name

    return saved


@pytest.mark.parametrize(
    ("text", "best"),
    [
        (LP.format("Lazy Constraints 2"), 3),
        ("Problem\n shop\n" + LP.format(""), 3),
        ("Problem shop\n" + LP.format(""), 3),
        (LP.format("\\* old\n x + y <= 1\nEnd *\\"), 3),
        (LP.format("\\*** a banner\n x + y <= 1\n\\* another *\\"), 1),
        (LP.format(" max\xa0load: x + y <= 2"), 2),
        (LP.format("Bounds").replace(" x", " New\xa0York"), 3),
        (LP.format("Bounds").replace(" ", "\u2009"), 3),
    ],
)
def test_lp_forms(save, text, best):
    assert solve(mpsgen.load(save("model.txt", text))).objective == pytest.approx(best)


@pytest.mark.parametrize("arrow", ["<->", "<-"])
def test_other_indicators_are_refused_by_name(save, arrow):
    with pytest.raises(mpsgen.MpsgenError, match="an indicator with <-> or <-"):
        mpsgen.load(save("m.lp", LP.format(f" i: b = 1 {arrow} x => 2")))


def test_a_solution_keeps_a_no_break_space_in_a_name(save):
    model = mpsgen.load(save("m.mps", MPS.format("New\xa0York", 5, "")))
    assert read_solution(save("m.sol", "New\xa0York 5\n"), model).values.tolist() == [5]


def test_diff_allows_glpsol_s_ten_digits(save):
    a, b = (
        mpsgen.load(save("m.mps", MPS.format("x", side, " FR b x\n")))
        for side in (-4000 / 3, "-1333.333333")
    )
    assert mpsgen.diff(a, b).total == 0


def test_a_member_called_columns_does_not_make_an_mps_file(save):
    text = "set P;\nvar x{P};\nminimize z: sum{p in P} x[p];\ndata;\nset P :=\ncolumns\nrows\n;\n"
    assert len(mpsgen.load(save("m.mod", text)).columns) == 2


@pytest.mark.parametrize(
    ("statements", "printed"),
    [
        (
            'set S; table t IN "CSV" "quoted.csv": S <- [k]; printf{s in S} "<%s>", s;',
            "<it's><a,b>",
        ),
        ('set S; table t IN "CSV" "empty.csv": S <- [other]; printf "<%d>", card(S);', "<0>"),
        ('printf "<share (%) of>"; printf "next>";', "<share (next>"),
        ('printf "<%d>", card({i in 1..5: abs(x[i] - x[i].ub) > 1e-6});', "<0>"),
    ],
)
def test_mathprog_prints_as_glpsol_does(cli, save, statements, printed):
    save("quoted.csv", "k\n'it''s'\n'a,b'\n")
    save("empty.csv", "k\n")
    model = "var x{1..5} >= 0, <= Uniform(10, 20);\nmaximize z: sum{i in 1..5} x[i];\nsolve;\n"
    assert printed in cli("run", save("m.mod", f"{model}{statements}\nend;\n"), "-o", "out")[1]


def test_glpsol_s_time_formats():
    assert seconds_of("2020-01-05T10:00:00+05", "%Y-%m-%dT%H:%M:%S%z") == 1578200400
    assert seconds_of("2020FebT10", "%Y%bT%H") == 1580551200
    assert text_of(0, "%r") == "12:00:00 AM"
