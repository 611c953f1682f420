"""Families from a file alone: its comments, its name map, and what happens when they go wrong."""

import gzip
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import mpsgen
from mpsgen import MpsgenWarning
from mpsgen.naming import model_names
from tests.mpsgen.formats.support import quietly, read, written
from tests.support import OCPEPS

VERSION_1 = Path(__file__).parent / "version1"
SAMPLE_COLUMNS = [
    *(f"build[{p},{k}]" for p in ("New York", "São Paulo") for k in (9, 10)),
    *(f"run[{f},{k}]" for f in ("oil", "gas") for k in (9, 10)),
    *(f"ship[{p},{k}]" for p in ("New York", "São Paulo") for k in (9, 10)),
    "slack_of_budget",
]
seeded = settings(
    derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


def labels(axis):
    return [axis.label(position) for position in range(len(axis))]


def described(model):
    """Each family, its subscripts, and the typed key at each position."""
    return [
        (
            family.name,
            [(subscript.name, subscript.label) for subscript in family.subscripts],
            [(int(at), repr(family.key(entry))) for entry, at in enumerate(family.positions)],
        )
        for axis in (model.rows, model.columns)
        for family in axis.families
    ]


def assert_survives_conversion(model, folder, formats):
    current = model
    for format in formats:
        path = written(current, folder, format)
        comments = [line for line in path.read_bytes().splitlines() if line.startswith(b"*")]
        assert all(len(line) <= 80 and line.isascii() for line in comments)
        current = read(path)
        assert described(current) == described(model)


@pytest.fixture
def sample(tmp_path):
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    return tmp_path / "fixed.mps"


@pytest.mark.parametrize("file", ["fixed.mps", "free.mps"])
def test_files_of_version_1_read_for_ever(file):
    model = mpsgen.read(VERSION_1 / file)
    assert labels(model.columns) == SAMPLE_COLUMNS
    assert labels(model.rows) == ["limit[9]", "limit[10]", "budget"]
    assert (model.name, model.objective_name) == ("SAMPLE_PLAN", "total_profit")
    assert (model.maximize, model.constant, model.cost[0]) == (True, 5, 1)
    assert model.columns.families[0].subscripts[0][::3] == ("p", "plant")


def test_long_names_of_version_1_read_for_ever():
    model = mpsgen.read(VERSION_1 / "long.mps")
    assert model.columns.original.tolist() == [b"units_built[north,2030]", b"y"]
    assert model.rows.original.tolist() == [b"capacity(a/b)"]


def test_ocpeps_survives_every_direction(tmp_path):
    model = mpsgen.compile(OCPEPS)
    assert_survives_conversion(model, tmp_path, ["fixed", "free", "free", "fixed", "fixed"])
    names = model_names(model, "fixed").columns
    assert read(tmp_path / "fixed.mps").columns.given.tolist() == names.tolist()


def test_converting_gives_the_same_file_as_compiling(tmp_path):
    model = mpsgen.compile(VERSION_1 / "plan.deck")
    direct = written(model, tmp_path, "free").read_bytes()
    assert written(read(written(model, tmp_path, "fixed")), tmp_path, "free").read_bytes() == direct


@pytest.mark.parametrize(
    "deck",
    [
        'var x[m in {1, "A", "b"}] name "X{m}"',
        'var x[m in {"a_", "b"}, n in {"007", "7"}] name "X{m:2}{n:3}"',
        'var x[k in {-5, 2.5, 30}] name "X{k:3}"',
        'var x[i in 1..2, j in i..i] name "{i}%={i}"',
        'var x[i in 1..2] name "X{i}"\nvar y[f in {"a", "b"}] name "X{f}"',
        "var 需要[期 in 1..2]\nvar θ\nvar none[k in 2..1]\nrow 上限[期 in 1..2]: 需要[期] <= θ",
        f"var {'x' * 200}[{'k' * 90} in 1..2]\nvar {'y' * 200}",
        "set S = 1..200\nvar x[a in S, b in a..a, c in a..a, d in a..a, e in a..a]",
        "var x[" + ", ".join(f"k{n} in 1..1" for n in range(85)) + "]",
    ],
    ids=lambda deck: deck[:30],
)
def test_awkward_families_survive(compiled, tmp_path, deck):
    assert_survives_conversion(compiled(deck), tmp_path, ["fixed", "free", "fixed"])


def test_a_long_pattern_comes_back_from_fixed_format(compiled, tmp_path):
    model = compiled('var x[k in 1..2] name "CAPACITY{k}"')
    assert_survives_conversion(model, tmp_path, ["free", "fixed", "free"])
    assert read(tmp_path / "free.mps").columns.given.tolist() == [b"CAPACITY1", b"CAPACITY2"]


texts = st.text("aA10_ ,()~%.-é東", min_size=1, max_size=3).map(lambda text: f'"{text}"')
members = st.lists(
    texts | st.sampled_from(["1", "10", "-1", "0.5", "1e-7"]), min_size=1, max_size=6
)


@settings(seeded, max_examples=40)
@given(members, members)
def test_any_members_survive(compiled, tmp_path, first, second):
    with quietly():
        model = compiled(f"var x[a in {{{', '.join(first)}}}, b in {{{', '.join(second)}}}]")
    assert_survives_conversion(model, tmp_path, ["free", "fixed", "free"])


def test_no_map_where_names_and_comments_say_it_all(compiled, tmp_path):
    patterned = compiled('var x[f in {"oil"}, k in 9..11] name "X{f:4}{k}"\nvar a_long_scalar')
    assert mpsgen.write(patterned, tmp_path / "a.mps") is None
    readable = compiled('var x[f in {"oil", "007"}, k in {-1, 2.5}]')
    assert mpsgen.write(readable, tmp_path / "b.mps", format="free") is None
    assert described(mpsgen.read(tmp_path / "a.mps")) == described(patterned)
    assert described(mpsgen.read(tmp_path / "b.mps")) == described(readable)


def test_without_its_map_a_file_gives_what_the_comments_allow(sample):
    Path(f"{sample}.names").unlink()
    with pytest.warns(MpsgenWarning, match="its name map fixed.mps.names is missing"):
        model = mpsgen.read(sample)
    assert labels(model.columns)[3::4] == ["build[10,8]", "run[gas,10]", "ship[s0000003]"]
    assert [s.name for s in model.columns.families[0].subscripts] == ["k", "code[p]"]
    again = read(written(model, sample.parent, "free"))
    assert again.columns.given.tolist() == [*model.columns.given[:-1], b"slack_of_budget"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda _: (VERSION_1 / "long.mps.names").read_bytes(), "another model's"),
        (lambda data: data.replace(b"New York", b"Old York"), "changed or cut short"),
        (lambda data: data[:-20], "changed or cut short"),
        (lambda _: b"", "is not its name map"),
    ],
)
def test_a_wrong_map_is_never_applied(sample, spoil, message):
    name_map = Path(f"{sample}.names")
    name_map.write_bytes(spoil(name_map.read_bytes()))
    with pytest.warns(MpsgenWarning, match=message):
        assert labels(mpsgen.read(sample).columns)[8] == "ship[s0000000]"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_pair_saved_on_windows_still_matches(sample, encoding):
    for path in (sample, Path(f"{sample}.names")):
        path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert labels(read(sample).columns) == SAMPLE_COLUMNS


def test_the_map_is_found_after_the_file_is_renamed_and_compressed(sample):
    moved = sample.with_name("final.mps.gz")
    moved.write_bytes(gzip.compress(sample.read_bytes()))
    assert labels(mpsgen.read(moved).columns) == SAMPLE_COLUMNS


@pytest.mark.parametrize("file", ["fixed.mps", "free.mps"])
def test_an_edited_file_is_decoded_by_name(sample, file):
    path = sample.with_name(file)
    lines = [line for line in path.read_text().splitlines() if "Xoil_9" not in line]
    lines.insert(lines.index("COLUMNS") + 1, "    extra     budget               1")
    path.write_text("\n".join(["* edited by hand", *lines]))
    expected = ["extra", *SAMPLE_COLUMNS[:4], *SAMPLE_COLUMNS[5:]]
    model = mpsgen.read(path)
    assert labels(model.columns) == expected
    assert labels(read(written(model, path.parent, "fixed")).columns) == expected


def test_comments_of_a_later_version_are_not_guessed_at(sample):
    sample.write_text(sample.read_text().replace("mpsgen 1", "mpsgen 2"))
    with pytest.warns(MpsgenWarning, match="version 2"):
        model = mpsgen.read(sample)
    assert (model.maximize, model.cost[0], model.columns.families) == (False, -1, ())


@settings(seeded, max_examples=100)
@given(st.sampled_from(["fixed.mps", "free.mps"]), st.data())
def test_damaged_comments_never_change_the_matrix(sample, file, data):
    head, body = (VERSION_1 / file).read_text().split("NAME", 1)
    at, length = data.draw(st.integers(2, len(head) - 1)), data.draw(st.integers(0, 12))
    patch = data.draw(st.text("{}:=%\\ 09sk(,", max_size=3))
    lines = (head[:at] + patch + head[at + length :]).splitlines()
    sample.write_text("".join(f"*{line.removeprefix('*')}\n" for line in lines) + "NAME" + body)
    model = read(sample)
    assert model.coefficients.tolist() == read(VERSION_1 / file).coefficients.tolist()
    assert len(set(labels(model.columns))) > 1
    (folder := sample.parent / "again").mkdir(exist_ok=True)  # its own name map is an input
    assert len(read(written(model, folder, "free")).rows) == 3
