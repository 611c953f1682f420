"""`prepare` and `bind`: a text that is checked once and compiled many times."""

import os
import pickle
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import mpsgen
from mpsgen import MpsgenError
from mpsgen.errors import collecting_warnings
from mpsgen.program import data_files
from mpsgen.tables import sources

DECK = """\
param factor = 1
table T[k] from "t.csv"
var x[k in T] <= factor * cap[k]
maximize z: x[*]
"""
MODEL = """\
set K; param cap{K}; param factor default 1;
var x{k in K} >= 0, <= factor * cap[k];
maximize z: sum{k in K} x[k];
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "m.deck": DECK,
        "t.csv": "k,cap\na,1\nb,2\n",
        "m.mod": MODEL,
        "t.dat": "param: K: cap := a 1 b 2;",
    }.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.fixture(params=["deck", "mathprog"])
def program(request, folder):
    return (
        mpsgen.prepare("m.deck")
        if request.param == "deck"
        else mpsgen.prepare("m.mod", data="t.dat")
    )


def caps(program, **options):
    return program.bind(**options).column_upper.tolist()


def test_binds_owe_nothing_to_each_other_on_any_thread(program):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda n: caps(program, params={"factor": n}), range(1, 41)))
    assert found == [[n, 2 * n] for n in range(1, 41)]
    program.bind().column_upper[:] = 9
    assert caps(program) == [1, 2]


def test_a_file_that_changes_at_once_and_keeps_its_size_is_read_again(program, folder):
    assert caps(program) == [1, 2]
    for name in ("t.csv", "t.dat"):
        before = (folder / name).stat()
        (folder / name).write_text((folder / name).read_text().replace("2", "7"))
        os.utime(folder / name, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert caps(program) == [1, 7]


def test_a_file_that_is_unchanged_is_neither_read_nor_parsed_again(monkeypatch):
    later = time.time_ns() + 10**10
    monkeypatch.setattr(data_files.time, "time_ns", lambda: later)
    program = mpsgen.prepare("m.deck")
    first = program.bind()
    monkeypatch.delattr(data_files, "read_bytes")
    monkeypatch.setattr(sources, "from_bytes", lambda *_: pytest.fail("parsed again"))
    assert caps(program) == [1, 2] and program.bind().inputs == first.inputs


def test_a_frame_is_read_at_each_bind_and_may_have_other_columns():
    program, frame = mpsgen.prepare("m.deck"), {"k": ["a"], "cap": np.array([3.0])}
    assert caps(program, tables={"T": frame}) == [3]
    frame["cap"][0] = 4
    assert caps(program, tables={"T": {"other": [9], **frame}}) == [4]
    with pytest.raises(MpsgenError, match="unknown name cap"):
        program.bind(tables={"T": {"k": ["a"], "size": [1]}})
    assert caps(program) == [1, 2]


def test_every_bind_gives_its_warnings(folder):
    (folder / "t.csv").write_text("k,cap\nNorth,1\nNORTH,2\nTotal,3\n")
    program, heard = mpsgen.prepare("m.deck"), []
    for _ in range(2):
        with collecting_warnings() as warnings:
            program.bind()
        heard.append([warning.message for warning in warnings])
    assert heard[0] and heard[0] == heard[1]


def test_it_outlives_its_working_folder_and_its_files(program, folder, monkeypatch):
    (folder / "elsewhere").mkdir()
    monkeypatch.chdir(folder / "elsewhere")
    assert caps(program) == [1, 2]
    sent = pickle.dumps(program)
    for file in folder.glob("*.*"):
        file.unlink()
    assert caps(pickle.loads(sent), params={"factor": 3}) == [3, 6]


@pytest.mark.parametrize(
    "text",
    [
        "param a = 1 / 0\nvar x <= b\nrow R: x <=\nvar y\nrow S: y * y <= a\nrow T: y[1] <= 2",
        "param a := 1 / 0;\nvar x <= b;\ns.t. R: x <= ;\nvar y; s.t. S: y * y <= a;\nT: y[1] <= 2;",
    ],
    ids=["deck", "mathprog"],
)
def test_all_errors_come_in_one_run_and_nothing_is_evaluated(text):
    with pytest.raises(MpsgenError) as caught:
        mpsgen.prepare(text=text)
    messages = [error.message for error in (caught.value, *caught.value.others)]
    parts = ["unknown name b", "syntax error", "not linear", "takes 0 subscripts"]
    assert len(messages) == 4 and all(map(str.__contains__, messages, parts))


def test_it_knows_where_each_name_is_defined(program):
    uses = {(name.text, name.place.line): name for name in program.names}
    is_deck = program.file == "m.deck"
    factor, index = uses["factor", 3 if is_deck else 2], uses["k", 3 if is_deck else 2]
    assert (factor.kind, factor.definition.line) == ("parameter", 1)
    assert (index.kind, index.definition.column) == ("index", 7)
    assert index.place.column > index.definition.column
    assert uses["x", 4 if is_deck else 3].kind == "variable"


@pytest.mark.parametrize("size", [10, 1999, 2000])
def test_a_factor_of_zero_is_skipped_at_any_size(size):
    text = f"""
        param a[i in 1..{size}] = 1 if i < 3 else 0
        var x[i in 1..{size}]
        minimize z: sum(a[i] * x[i + 1] for i in 1..{size})
    """
    assert np.flatnonzero(mpsgen.compile(text=text).cost).tolist() == [1, 2]
