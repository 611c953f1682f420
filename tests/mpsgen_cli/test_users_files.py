"""No output lands on an input, and a results folder holds one run's files, whole."""

import json
import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest

import mpsgen
import reportgen
import solver_bridge

DECK = """\
param need = 5
table PLANTS[plant] from "{}"
var make[p in PLANTS] <= capacity[p]
minimize total: make[*]
row NEED: make[*] >= need
report "A" [p in PLANTS]
  share = make[p] / (need - 6)
report "B" [k in 1..2]
  twice = 2 * make[*]
"""
PLANTS = "plant,capacity\nNorth Mill,4\nSouth Works,6\n"
ONE_RUN = {"s.mps", "s.mps.names", "s.sol", "s-report.txt"}


@pytest.fixture(autouse=True)
def _among_inputs(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    Path("plants.csv").write_text(PLANTS)
    book = openpyxl.Workbook()
    for line in [("plant", "capacity"), ("North Mill", 4), ("South Works", 6)]:
        book.active.append(line)
    book.save("plants.xlsx")
    Path("s.deck").write_text(DECK.format("plants.csv"))
    Path("x.deck").write_text(DECK.format("plants.xlsx"))
    assert cli("solve", "s.deck", "-o", "plan.txt").status == 0


def contents(folder="."):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def listing(folder):
    return {name for name in contents(folder) if not name.endswith(".mpsgen-run")}


@pytest.mark.parametrize(
    "words",
    [
        "report x.deck plan.txt -o plants.xlsx",
        "report s.deck plan.txt -o plants.csv",
        "report s.deck plan.txt -o plan.txt",
        "report s.deck plan.txt plan.txt -o plants.csv",
        "report second.deck plan.txt -o out.csv",  # its second table's file is the input
        "report second.deck plan.txt -o sub/../out-B.csv",
        "compile s.deck -o plants.csv",
        "compile s.deck --data sub -o sub/plants.csv",
        "compile map.deck -o out.mps",  # the name map is the input
        "convert s.deck plants.csv",
        "convert moved.mps a.mps.names",
        "convert moved.mps a.mps",
        "solve s.deck -o plants.csv",
        "solve moved.mps -o a.mps.names",
        "solve moved.mps -o moved.mps",
        "info picture.deck --plot table.svg",
        "run own.deck -o . --save csv",
        "run own.deck -o . --save csv --sweep need=1,2 --jobs 1 --data need=2",
    ],
)
def test_no_command_writes_over_a_file_that_it_read(cli, words):
    Path("sub").mkdir()
    Path("need=2").mkdir()
    tables = {"second": "out-B.csv", "map": "out.mps.names", "picture": "table.svg"}
    for deck, table in {**tables, "own": "own-report.csv"}.items():
        Path(f"{deck}.deck").write_text(DECK.format(table))
        Path(table).write_text(PLANTS)
    shutil.copy("plants.csv", "sub")
    shutil.copy("own-report.csv", "need=2")
    cli("compile", "s.deck", "-o", "a.mps")
    Path("a.mps").rename("moved.mps")
    before = contents()
    done = cli(*words.split())
    assert (done.status, "is an input" in done.err) == (2, True), done.err
    assert contents() == before


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_link_is_the_file_itself(cli, link):
    try:
        link("plants.xlsx", "other.xlsx")
        Path("other.xlsx").stat()
    except OSError:
        pytest.skip("this system makes no such links")
    assert "is an input" in cli("report", "x.deck", "plan.txt", "-o", "other.xlsx").err


def test_letter_case_counts_only_where_the_file_system_says_so(cli):
    is_same = Path("PLANTS.XLSX").exists()
    before = Path("plants.xlsx").read_bytes()
    assert cli("report", "x.deck", "plan.txt", "-o", "PLANTS.XLSX").status == (2 if is_same else 0)
    assert Path("plants.xlsx").read_bytes() == before
    if not is_same:  # as a drive shows it that numbers each spelling anew
        shutil.copy2("plants.xlsx", "PLANTS.XLSX")
        assert cli("report", "x.deck", "plan.txt", "-o", "PLANTS.XLSX").status == 2


def test_library_calls_know_the_inputs_later_and_from_elsewhere(tmp_path, monkeypatch):
    model = mpsgen.compile("s.deck")
    solution = solver_bridge.read_solution("plan.txt", model)
    comparison = reportgen.compare("s.deck", sweep={"need": [1, 2]})
    before = contents()
    monkeypatch.chdir(tmp_path.parent)
    for write, name in [
        (lambda path: mpsgen.write(model, path), "plants.csv"),
        (lambda path: mpsgen.write(model, path), "s.deck"),
        (lambda path: solver_bridge.write_solution(solution, path, model), "plants.csv"),
        (lambda path: solver_bridge.write_solution(solution, path, model), "plan.txt"),
        (reportgen.build(model, solution).save, "plan.txt"),
        (reportgen.run(tmp_path / "x.deck").save, "plants.xlsx"),
        (comparison.save, "plants.csv"),
        (comparison.reports["need=1"].save, "plants.csv"),
    ]:
        with pytest.raises(mpsgen.MpsgenError, match="is an input"):
            write(tmp_path / name)
    assert contents(tmp_path) == before
    reportgen.build(model, solver_bridge.solve(model)).save(tmp_path / "plan.txt")  # not its input


def run(cli, *words):
    return cli("run", "s.deck", "-o", "out", "--save", "txt", *words)


def test_an_earlier_runs_files_go_and_the_users_stay(cli):
    run(cli, "--save", "txt,csv,json")
    assert {"s-report-A.csv", "s-report.json"} <= listing("out")
    Path("out/s-report-notes.csv").write_text("mine")
    assert run(cli, "--sweep", "need=1,2", "--jobs", 1).status == 0
    cases = {f"need={n}/{name}" for n in (1, 2) for name in ONE_RUN}
    assert listing("out") == {"s-report-notes.csv", "s-comparison.txt", *cases}
    Path("out/need=1/mine.txt").write_text("mine")
    shutil.copytree("out", "copy", copy_function=shutil.copyfile)
    done = run(cli, "--set", "need=70", "-o", "copy")
    assert (done.status, "warning" in done.err) == (1, False)
    assert listing("copy") == {"s-report-notes.csv", "need=1/mine.txt", *ONE_RUN}
    assert not Path("copy/need=2").exists()


@pytest.mark.parametrize("cases", [[], ["--sweep", "need=7,8", "--jobs", "1"]])
def test_a_run_that_fails_leaves_the_earlier_one_whole(cli, cases):
    run(cli)
    before = contents("out")
    assert run(cli, "--option", "foo=1", *(cases or ["--set", "need=7"])).status == 2
    assert contents("out") == before
    assert run(cli, "--option", "foo=1", "-o", "new/folder", *cases).status == 2
    assert not Path("new").exists()


def test_a_plan_outlives_a_report_that_fails(cli, monkeypatch):
    run(cli)
    before = Path("out/s.sol").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(reportgen.Report, "save", lambda *_, **__: bytes(2**62))
        done = run(cli, "--set", "need=7")
    assert (done.status, "s-unreported.sol" in done.err) == (2, True)
    assert Path("out/s.sol").read_bytes() == before
    kept = cli("verify", "s.deck", "out/s-unreported.sol", "--set", "need=7", "--json")
    assert kept.json["objective"] == 7
    run(cli)
    assert listing("out") == ONE_RUN


def test_what_the_user_edited_is_kept(cli):
    run(cli, "--save", "txt,json")
    Path("out/s-report.txt").write_text("my remarks")
    Path("out/s-report.json").write_text("my figures")
    done = run(cli, "--set", "need=7")
    assert "kept as s-report-kept.txt" in done.err and "s-report.json: warning" in done.err
    assert "warning" not in run(cli).err
    assert contents("out")["s-report-kept.txt"] == b"my remarks"
    assert contents("out")["s-report.json"] == b"my figures"


def test_a_folder_with_no_record_has_its_stale_files_named(cli):
    run(cli, "--save", "txt,json")
    Path("out/.s.mpsgen-run").unlink()
    assert "seems to have left s-report.json" in run(cli, "--set", "need=7").err
    assert listing("out") == {"s-report.json", *ONE_RUN}


def test_a_record_removes_nothing_outside_its_folder_and_no_input(cli):
    run(cli, "--save", "csv")
    lines = Path("out/.s.mpsgen-run").read_text().splitlines()
    shutil.copy("out/s.sol", "outside.sol")
    checksum = dict(map(json.loads, lines))["s.sol"]
    outside = ["../outside.sol", str(Path("outside.sol").absolute())]
    lines += ["damaged", "[1, 2]", *(json.dumps([name, checksum]) for name in outside)]
    Path("out/.s.mpsgen-run").write_text("\n".join(lines))
    Path("s.deck").write_text('table T[k] from "out/s-report-B.csv"\n' + DECK.format("plants.csv"))
    done = run(cli, "--save", "csv", "--set", "need=7")
    assert "is an input, so the new one is saved as s-report-B-new.csv" in done.err
    assert Path("out/s-report-B.csv").read_text() == "k,twice\n1,10\n2,10\n"
    assert Path("outside.sol").exists()


def test_another_models_results_are_named_and_left(cli):
    run(cli)
    assert "also holds the results of s," in cli("run", "x.deck", "-o", "out", "--save", "txt").err
    assert listing("out") > ONE_RUN


@contextmanager
def open_in_excel(file):
    """Windows refuses to move or remove an open file. Elsewhere, we pretend so."""

    def refusing(function):
        def refuse(*paths, **options):
            if Path(file).absolute() in [Path(path).absolute() for path in paths]:
                raise PermissionError(13, "Access is denied", paths[0], None, paths[-1])
            return function(*paths, **options)

        return refuse

    with Path(file).open("rb"), pytest.MonkeyPatch.context() as patch:
        for name in ("unlink", "rename", "replace") if os.name != "nt" else ():
            patch.setattr(os, name, refusing(getattr(os, name)))
        yield


def test_a_workbook_that_is_open_does_not_cost_the_solve(cli):
    run(cli, "--save", "xlsx")
    with open_in_excel("out/s-report.xlsx"):
        done = run(cli, "--save", "txt,xlsx", "--set", "need=7", "--json")
        refused = cli("report", "s.deck", "plan.txt", "-o", "out/s-report.xlsx")
    assert (done.status, done.json["objective"]) == (0, 7)
    assert "open in another program, such as Excel, so the new one is saved as" in done.err
    assert (refused.status, "open in another program" in refused.err) == (2, True)
    assert listing("out") == {"s-report.xlsx", "s-report-new.xlsx", *ONE_RUN}
    assert "warning" not in run(cli).err
    assert listing("out") == ONE_RUN
