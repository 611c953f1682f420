"""What every command shares: help, version, colour, progress, and output that cannot be written."""

import os
import shlex
import subprocess
import sys
import time

import pytest

import mpsgen
from mpsgen.progress import listening, stage
from mpsgen_cli import progress_line
from mpsgen_cli.commands import SUMMARIES
from mpsgen_cli.parser import build_parser
from tests.support import OCPEPS, need_program, posix_only

COMMAND = [sys.executable, "-m", "mpsgen_cli"]


def spawn(*words, **options):
    return subprocess.run([*COMMAND, *words], stderr=subprocess.PIPE, text=True, **options)


@pytest.mark.parametrize("command", SUMMARIES)
def test_help_shows_an_example_that_parses(command, cli):
    examples = cli(command, "--help").out.split("example:\n")[1].splitlines()
    uses = [line for line in examples if f"mpsgen {command}" in line]
    assert uses
    for line in uses:
        typed = line.split("mpsgen ")[1].split(" && ")[0].split(" > ")[0].removesuffix(')"')
        assert build_parser().parse_args(shlex.split(typed, comments=True)).command in SUMMARIES


def test_version_and_no_command(cli):
    assert spawn("--version", stdout=subprocess.PIPE).stdout == f"mpsgen {mpsgen.__version__}\n"
    assert cli().status == 2


def test_bash_completes_commands_flags_and_files(cli, tmp_path):
    (tmp_path / "script").write_text(cli("completion", "bash").out)
    (tmp_path / "plan.deck").touch()

    def completed(*words):
        script = f"""source ./script; COMP_WORDS=(mpsgen {" ".join(words)}); COMP_CWORD={len(words)}
            $(complete -p mpsgen | sed 's/.*-F \\([^ ]*\\).*/\\1/') mpsgen {words[-1]} ""
            echo "${{COMPREPLY[@]}}" """
        bash = [need_program("bash"), "-c", script]
        return subprocess.run(bash, cwd=tmp_path, capture_output=True, text=True).stdout.split()

    assert completed("exp") == ["explain"]
    assert completed("run", "--all-s") == ["--all-scenarios"]
    assert completed("run", "pl") == ["plan.deck"]


@posix_only("pseudo-terminals")
@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal_obeys_no_color(no_color, coloured):
    ours, theirs = os.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    subprocess.run([*COMMAND, "info", "absent.mps"], stderr=theirs, env=environment)
    shown = os.read(ours, 1000)
    os.close(ours), os.close(theirs)
    assert b"error" in shown
    assert (b"\x1b[" in shown) == coloured


def test_progress_is_drawn_for_a_long_stage_and_then_erased(capsys, monkeypatch):
    monkeypatch.setattr(progress_line, "_PATIENCE", 0.01)
    drawn = ""
    with (
        progress_line.ProgressLine() as line,
        listening(line),
        stage("writing", "plan.mps", total=4) as writing,
    ):
        writing.done = 1
        for _ in range(1000):
            time.sleep(0.01)
            if "25%" in (drawn := drawn + capsys.readouterr().err):
                break
    assert "writing [#####               ]  25% plan.mps" in drawn
    assert capsys.readouterr().err.endswith(" \r")


def test_a_deck_is_known_by_its_content_and_deck_flags_need_one(cli, deck_file, tmp_path):
    assert cli("info", deck_file("var x\nrow R: x <= 1", "plan.txt"), "--json").json["rows"] == 1
    cli("compile", tmp_path / "plan.txt", "-o", tmp_path / "plan")
    assert cli("info", tmp_path / "plan", "--json").json["rows"] == 1
    assert cli("info", tmp_path / "plan", "--set", "a=1").status == 2


@posix_only("limit on a file's size")
def test_a_write_that_runs_out_of_room_keeps_the_old_file(tmp_path):
    import resource

    (tmp_path / "m.mps").write_text("old")
    done = spawn(
        *("compile", OCPEPS, "-o", tmp_path / "m.mps"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )
    assert (done.returncode, "cannot write" in done.stderr) == (2, True)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"m.mps": "old"}


@posix_only("/dev/full")
@pytest.mark.parametrize("words", [["info", OCPEPS], ["compile", OCPEPS, "-o", "-"], ["--help"]])
def test_a_full_disk_and_a_closed_pipe_end_cleanly(words):
    buffered = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = spawn(*words, stdout=full, env=buffered)
    assert done.returncode == 2
    assert done.stderr.endswith("cannot write the output: No space left on device\n")
    reading, writing = os.pipe()
    os.close(reading)
    done = spawn(*words, stdout=writing, env=buffered)
    os.close(writing)
    assert done.returncode == 141
    assert "Error" not in done.stderr


@posix_only("/proc")
@pytest.mark.parametrize("command", ["compile", "run", "solve"])
def test_a_folder_that_cannot_be_written_is_an_error(command, cli):
    outcome = cli(command, OCPEPS, "-o", "/proc/version.mps")  # read-only even for root
    assert (outcome.status, "/proc/version.mps" in outcome.err) == (2, True)


@posix_only("/dev/full")
@pytest.mark.parametrize(
    ("redirection", "status"), [(">&-", 2), ("2>/dev/full", 2), (">&- 2>&-", 2), ("2>&-", 0)]
)
def test_a_closed_or_full_stream_is_not_taken_for_no_plan(deck_file, tmp_path, redirection, status):
    words = [*COMMAND, "run", deck_file("var x >= 1\nminimize z: x"), "--save", "txt"]
    shell = ["sh", "-c", f'"$@" {redirection}', "sh", *words, "-o", tmp_path]
    done = subprocess.run(shell, capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False)
    assert ("standard output is closed" in done.stderr) == (redirection == ">&-")


def test_a_reader_that_stops_early_ends_it_quietly(deck_file):
    deck = deck_file("var x[k in 1..50000]\nminimize z: x[*]\n")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "solve", deck, "--json"], **pipes) as command:
        command.stdout.close()
        assert (command.stderr.read(), command.wait()) == (b"", 141)


def test_any_script_survives_a_pipe(deck_file):
    deck = deck_file('var x[k in {"Łódź", "東京"}] >= 1\nminimize z: x[*]\n')
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONIOENCODING"}
    done = subprocess.run([*COMMAND, "solve", deck], capture_output=True, env=environment)
    assert (done.returncode, b"objective  2" in done.stdout) == (0, True)
