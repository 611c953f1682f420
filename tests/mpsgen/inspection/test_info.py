from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpsgen
from mpsgen.inspection import plot
from mpsgen.model import Axis
from mpsgen.naming import family_sizes, prefix_families
from tests.support import OCPEPS, ROOT

BASE = ROOT / "tests/data/dialects/base_fixed.mps"


def test_a_deck_counted_by_hand(cli, ship):
    assert cli("info", ship, "--json").json == {
        "name": "SHIP",
        "sense": "maximize",
        "constant": 7,
        "rows": 4,
        "columns": 7,
        "nonzeros": 12,
        "integers": 2,
        "binaries": 2,
        "families": {
            "rows": {"SUPPLY": 2, "DEMAND": 2},
            "columns": {"ship": 4, "open": 2, "slack": 1},
        },
        "row_types": {"equal": 0, "at_least": 0, "at_most": 2, "ranged": 2, "free": 0},
        "bound_types": {
            "nonnegative": 4,
            "lower_only": 0,
            "upper_only": 0,
            "boxed": 2,
            "fixed": 0,
            "free": 1,
        },
        "ranges": {
            "coefficients": [1 / 30000, 600],
            "costs": [3, 100 / 3],
            "bounds": [1, 1],
            "right_sides": [1 / 7, 1000000 / 3],
        },
        "extensions": {},
    }


def test_the_written_file_has_the_decks_counts_and_families(cli, ship, tmp_path):
    compiled = cli("compile", ship, "-o", tmp_path / "ship.mps", "--json").json
    assert compiled.items() <= cli("info", tmp_path / "ship.mps", "--json").json.items()


def test_families_are_guessed_from_other_peoples_names(cli, mps):
    columns = ["x(a,1)", "x(b,22)", "y1[1]", "y2[1]", "z_a_1", "z_b_1", "W01", "W02", "lone"]
    path = mps(" L r1; L r2", ";".join(f" {name} r1 1" for name in columns))
    assert cli("info", path, "--json").json["families"] == {
        "rows": {"r": 2},
        "columns": {"x": 2, "y1": 1, "y2": 1, "z": 2, "W": 2},
    }
    assert "(in no family)  1" in cli("info", path).out


PIECES = ["x", "x", "y", "1", "2", "10", "_", "_", "(", "[", ",", "é"]
NAMES = st.builds(
    lambda pieces, end: "".join(pieces) + end,
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=5),
    st.sampled_from(["", "", ")", "]"]),
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(NAMES, unique=True, max_size=12))
def test_sampled_sizes_are_those_of_the_full_guess(names):
    names = list(dict.fromkeys(names + [name.replace("1", "3") for name in names]))
    axis = Axis(len(names), given=np.array([name.encode() for name in names], "S"))
    model = replace(mpsgen.read(BASE), rows=axis)
    assert family_sizes(model) == [
        {f.name: len(f) for f in side} for side in prefix_families(model)
    ]


def test_bins_hold_the_signs_of_the_matrix(ship, monkeypatch):
    monkeypatch.setattr(plot, "_CHUNK", 3)
    model = mpsgen.compile(ship)
    rows, columns = (plot.side_of(axis.families, len(axis)) for axis in (model.rows, model.columns))
    assert columns.labels == ["ship (4)", "open (2)", "slack (1)"]
    assert plot.signs(model, rows, columns).tolist() == [
        [1, 1, 0, 0, 2, 0, 0],
        [0, 0, 1, 1, 0, 2, 0],
        [1, 0, 1, 0, 0, 0, 2],
        [0, 1, 0, 1, 0, 0, 2],
    ]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plot(cli, tmp_path, suffix, start):
    assert cli("info", OCPEPS, "--plot", tmp_path / f"m.{suffix}").status == 0
    assert (tmp_path / f"m.{suffix}").read_bytes().startswith(start)


def test_plot_of_no_rows_and_odd_names(cli, mps, tmp_path):
    path = mps("", " a$\\x$(1) obj 1; 需要(1) obj 1")
    assert cli("info", path, "--plot", tmp_path / "m.png").err == f"wrote {tmp_path / 'm.png'}\n"


def test_svg_keeps_names_as_text(cli, mps, tmp_path):
    cli("info", mps("", " 需要(1) obj 1"), "--plot", tmp_path / "m.svg")
    assert ">需要 (1)</text>" in (tmp_path / "m.svg").read_text(encoding="utf-8")


def test_plot_refuses_other_names(cli, ship):
    outcome = cli("info", ship, "--plot", ship)
    assert outcome.status == 2
    assert ".png, .svg or .pdf" in outcome.err
