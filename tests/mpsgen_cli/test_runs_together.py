"""One run never harms another, whether it overlaps, fails or is killed."""

import errno
import hashlib
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import mpsgen
import reportgen
from reportgen.scenarios.executors import local_processes
from tests.support import ROOT, posix_only

# A market split problem, which takes hours.
ENDLESS = """\
param g = 1
param a[i in 1..5, j in 1..45] = floor(100 * ((sqrt(i*977 + j*j*131 + i*j*17) * 1000) % 1))
var x[j in 1..45] binary
var s[i in 1..5] free
minimize t: sum(abs(s[i]) for i in 1..5)
row R[i in 1..5]: sum(a[i,j]*x[j] for j in 1..45) + s[i] = floor(a[i,*]/2) + g
"""
SMALL = "param g = 1\nvar x >= g\nminimize c: x\n"
LOG = """param d default 1; var x >= d, <= 5; s.t. r: x <= 3; minimize o: x; solve;
printf "%g\\n", x >> "history.txt"; end;
"""


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@contextmanager
def solving(words, models):
    """The command and its children, once it has written so many models of the endless deck."""
    Path("mip.deck").write_text(ENDLESS), Path("tmp").mkdir()
    command = [sys.executable, "-m", "mpsgen_cli", "run", "mip.deck", "-o", "o", *words.split()]
    paths = {"TMPDIR": str(Path("tmp").absolute()), "PYTHONPATH": str(ROOT)}
    process, children = psutil.Popen(command, env=os.environ | paths, stderr=subprocess.DEVNULL), []
    try:
        wait_until(lambda: len(list(Path().rglob("mip.mps"))) >= models)
        children += process.children(recursive=True)
        yield process, children
    finally:
        for each in filter(is_alive, [process, *children]):
            each.kill()
        process.wait()


def test_a_second_run_is_refused_until_the_first_has_ended(cli, deck_file):
    second = ["run", "mip.deck", "-o", "o", "--time-limit", "0.2", "--save", "txt"]
    with solving("", 1):
        for more in ([], ["--sweep", "g=2,3", "--jobs", "1"]):
            refused = cli(*second, *more)
            assert (refused.status, "another run of mip is saving" in refused.err) == (2, True)
        assert cli("run", deck_file(SMALL), "-o", "o", "--save", "txt").status == 0
        assert len(list(Path("o").glob(".mip.*/mip.mps"))) == 1
    assert cli(*second).status == 0  # the first was killed outright
    assert [path.name for path in Path("o").glob(".mip*")] == [".mip.mpsgen-run"]


@posix_only("SIGTERM")
@pytest.mark.parametrize(("words", "models"), [("", 1), ("--sweep g=1,2,3 --jobs 2", 2)])
def test_sigterm_leaves_no_process_and_no_file(words, models):
    with solving(words, models) as (process, children):
        process.terminate()
        assert process.wait(60) == 128 + signal.SIGTERM
        wait_until(lambda: not any(map(is_alive, children)))
    assert not Path("o").exists() and not list(Path("tmp").iterdir())


@posix_only("SIGTERM")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT"])
def test_a_signal_while_the_solver_loads_gives_no_traceback(name):
    """highspy's compiled module reports any exception during its import as an ImportError."""
    Path("highspy.py").write_text(
        "import signal\n"
        f"try: signal.raise_signal(signal.{name})\n"
        "except BaseException as stop: raise ImportError('initialization failed') from stop\n"
    )
    Path("small.deck").write_text(SMALL)
    command = [sys.executable, "-m", "mpsgen_cli", "solve", "small.deck"]
    paths = {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, env=os.environ | paths, capture_output=True, text=True)
    assert done.returncode == 128 + getattr(signal, name) and "Traceback" not in done.stderr


def test_workers_stop_when_the_sweep_is_killed_outright():
    with solving("--sweep g=1,2,3 --jobs 2", 2) as (process, children):
        assert len(children) >= 2
        process.kill()
        wait_until(lambda: not any(map(is_alive, children)))


@posix_only("pipes with descriptors")
def test_a_worker_that_dies_halfway_through_its_answer_hangs_nothing():
    half = (
        "import os, sys\n"
        "frame = sys._getframe()\n"
        "while 'pipe' not in frame.f_locals: frame = frame.f_back\n"
        "os.write(frame.f_locals['pipe'].fileno(), (1000).to_bytes(4) + b'half')\n"
        "os._exit(1)"
    )
    with local_processes(1) as executor:
        assert isinstance(executor.submit(exec, half, {}).exception(60), BrokenExecutor)
        assert executor.submit(abs, -2).result(60) == 2


def test_a_sweep_that_cannot_save_a_case_says_so(cli, deck_file):
    Path("o").mkdir(), Path("o/g=2").write_text("mine")
    done = cli("run", deck_file(SMALL), "-o", "o", "--sweep", "g=1,2,3,4", "--jobs", 2)
    assert (done.status, "g=2: error: cannot write" in done.err) == (2, True)
    assert Path("o/g=2").read_text() == "mine"


def test_a_full_disk_stops_a_sweep_and_keeps_the_finished_cases(deck_file, monkeypatch):
    mkdir = os.mkdir

    def full(path, *rest):
        if Path(path).name == "g=2":
            raise OSError(errno.ENOSPC, "No space left on device", path)
        mkdir(path, *rest)

    monkeypatch.setattr(os, "mkdir", full)
    with pytest.raises(mpsgen.MpsgenError, match="No space left") as caught:
        reportgen.compare(deck_file(SMALL), sweep={"g": [1, 2, 3]}, folder="o", formats=[])
    assert Path(caught.value.file) == Path("o/g=2")
    assert {path.name for path in Path("o").iterdir()} == {"g=1", ".model.mpsgen-run"}


def test_no_run_removes_what_earlier_runs_appended(cli, deck_file):
    run = ["run", deck_file(LOG, "log.mod"), "-o", "o", "--save", "txt"]
    for flags in ["--set d=1", "--set d=2", "--set d=4", *["--sweep d=1,2"] * 2, "--set d=3"]:
        assert "warning" not in cli(*run, "--jobs", 1, *flags.split()).err
    assert Path("o/history.txt").read_text().split() == ["1", "2", "3"]
    assert Path("o/d=2/history.txt").read_text().split() == ["2", "2"]


def test_nor_where_an_earlier_release_recorded_the_file(cli, deck_file):
    Path("o").mkdir(), Path("o/history.txt").write_bytes(b"1\n")
    line = json.dumps(["history.txt", hashlib.sha1(b"1\n").hexdigest()])
    Path("o/.log.mpsgen-run").write_text(line)
    assert cli("run", deck_file(LOG, "log.mod"), "-o", "o", "--set", "d=4").status == 1
    assert Path("o/history.txt").read_text() == "1\n"


def test_the_results_of_another_model_of_the_same_name_are_kept(cli, deck_file):
    Path("north").mkdir(), Path("south").mkdir()
    deck_file(SMALL, "north/plan.deck"), deck_file("var y >= 2\nminimize d: y", "south/plan.deck")
    cli("run", "north/plan.deck", "--save", "txt")
    assert "now in plan-kept" in cli("run", "south/plan.deck", "--save", "txt").err
    for folder, objective in [("plan-results/plan-kept", 1), ("plan-results", 2)]:
        done = cli("report", f"{folder}/plan.mps", f"{folder}/plan.sol", "--json")
        assert done.json["objective"] == objective
    assert "warning" not in cli("run", Path("south/plan.deck").absolute(), "--save", "txt").err
    Path("south").rename("moved")
    assert "warning" not in cli("run", "moved/plan.deck", "--save", "txt").err


@pytest.mark.parametrize("swap", ["--table T=other.csv", "--scenario other", "--data elsewhere"])
@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("t.csv", "compile m.deck -o t.csv"),
        ("t.csv", "solve m.deck -o t.csv"),
        ("m-report.csv", "run m.deck -o . --save csv"),
        ("m-comparison.csv", "run m.deck -o . --save csv --sweep g=1,2 --jobs 1"),
        ("g=2/m-report.csv", "run m.deck -o . --save csv --sweep g=1,2 --jobs 2"),
    ],
)
def test_a_table_that_was_swapped_out_is_still_protected(cli, deck_file, table, words, swap):
    for name in (table, "other.csv", f"elsewhere/{table}", "elsewhere/other.csv"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("k,v\na,1\n")
    deck_file(
        f'param g = 1\ntable T[k] from "{table}"\nvar x[i in T] >= g * v[i]\nminimize c: x[*]\n'
        'scenario other: T from "other.csv"\n',
        "m.deck",
    )
    done = cli(*words.split(), *swap.split())
    assert (done.status, "is an input" in done.err) == (2, True), done.err
    assert Path(table).read_text() == "k,v\na,1\n"
