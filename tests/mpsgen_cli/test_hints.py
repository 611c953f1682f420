"""Every command and flag that a message quotes can be typed."""

import ast
import importlib
import re
import shlex
from pathlib import Path

import pytest

import mpsgen
import reportgen
from mpsgen_cli.commands import SUMMARIES
from mpsgen_cli.parser import build_parser
from tests.support import ROOT, posix_only

FLAG = r"(?<![\w-])--[a-z][a-z-]*[a-z]"
COMMANDS = build_parser()._subparsers._group_actions[0].choices
FLAGS = {name: parser._option_string_actions for name, parser in COMMANDS.items()}
OTHER_PROGRAMS = {"glpk.py"}  # it spells out glpsol's flags
DCOPF = ROOT / "tests" / "data" / "dcopf.deck"
FREE_MPS = "NAME m\nROWS\n N c\n L r\nCOLUMNS\n XA1 c 2 r 1\nRHS\n b r 3\nENDATA\n"


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def texts(*folders):
    """Each string in the source, with its place."""
    for folder in folders or ("mpsgen", "solver_bridge", "reportgen", "mpsgen_cli"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
                if is_text and path.name not in OTHER_PROGRAMS:
                    yield f"{path.name}:{node.lineno}", node.value


def value_for(action):
    return next(iter(action.choices or "1"))


def test_quoted_commands_parse():
    quoted = [(at, c) for at, text in texts() for c in re.findall(r"`mpsgen ([^`]+)`", text)]
    assert len(quoted) > 15
    for at, command in quoted:
        name, *words = shlex.split(command)
        assert name in COMMANDS, at
        if words and (action := FLAGS[name].get(words[-1])) and action.nargs != 0:
            words.append(value_for(action))
        needed = [action for action in COMMANDS[name]._actions if action.required]
        needed = needed[bool(words and not words[0].startswith("-")) :]
        filled = [word for each in needed for word in [*each.option_strings[:1], value_for(each)]]
        assert build_parser().parse_args([name, *filled, *words]).command == name, at


def test_quoted_flags_exist_and_take_the_quoted_choice():
    known = {flag for flags in FLAGS.values() for flag in flags} | {"--version"}
    quoted = [(at, f) for at, text in texts() if " " in text for f in re.findall(FLAG, text)]
    assert len(quoted) > 50
    assert [(at, flag) for at, flag in quoted if flag not in known] == []
    for at, text in texts():
        for choice in re.findall(r"--(?:input-)?format (\w+)", text):
            assert choice in FLAGS["run"]["--format"].choices, at


@pytest.mark.parametrize(
    ("folder", "commands"),
    [
        ("mpsgen/formats", "run convert"),
        ("mpsgen/mathprog", "run compile solve report explain"),
        ("mpsgen/deck", "run compile solve report explain tables"),
        ("mpsgen/tables", "run compile solve report explain tables"),
        ("reportgen/running", "run report"),
        ("reportgen/scenarios", "run"),
    ],
)
def test_a_bare_flag_belongs_to_each_command_that_can_print_it(folder, commands):
    for at, text in texts(folder):
        for flag in re.findall(FLAG, re.sub(r"`[^`]*`", "", text)):
            assert all(flag in FLAGS[command] for command in commands.split()), (at, flag)


@pytest.mark.parametrize("name", SUMMARIES)
def test_the_examples_in_help_parse(name):
    example = importlib.import_module(f"mpsgen_cli.commands.{name}").EXAMPLE
    commands = re.findall(r"\bmpsgen ([^\n&|>)#]+)", example)
    assert name in [build_parser().parse_args(shlex.split(c)).command for c in commands]


@posix_only("POSIX quoting")
@pytest.mark.parametrize("command", ["run", "solve"])
def test_the_suggested_explain_can_be_pasted(cli, deck_file, command):
    model = "param order; param top; param unit symbolic; var jars >= 0, <= top;\n"
    deck_file(model + "minimize effort: jars; s.t. fill: jars >= order; end;", "jam.mod")
    deck_file("param order := 9; end;", "the order.dat"), deck_file("param top := 5;", "top.dat")
    flags = ["-d", "the order.dat", "-d", "top.dat", "--set", "unit=a b", "--max-depth", "300"]
    hint = re.search(r"mpsgen (explain .*)", cli(command, "jam.mod", *flags).err)[1]
    assert hint.endswith("--max-depth 300 --set 'unit=\"a b\"'")
    assert "fill is short by 4" in cli(*shlex.split(hint)).out


def test_run_takes_the_format_that_its_warning_names(cli):
    harmful = cli("run", DCOPF, "--strict", "--save", "txt")
    assert harmful.status == 2 and "can move KCL[A]" in harmful.err
    assert "--format free" in harmful.err
    done = cli("run", DCOPF, "--format", "free", "--strict", "--json", "--save", "txt")
    assert (done.status, "warning" in done.err) == (0, False)
    assert done.json["objective"] == pytest.approx(17479.90, abs=0.005)  # MATPOWER's case5


@pytest.mark.parametrize(("format", "file"), [("free", "model.mps"), ("lp", "model.lp")])
def test_a_sweep_saves_each_case_in_the_format(cli, deck_file, format, file):
    deck = deck_file("param k = 1\nvar x\nminimize z: x\nrow r: x >= k / 3\n")
    flags = ["--format", format, "--input-format", "free", "--jobs", 1, "--save", "txt"]
    assert cli("run", deck, "--sweep", "k=1,2", "-o", "o", *flags).status == 0
    assert mpsgen.read(f"o/k=2/{file}").row_lower[0] == 2 / 3
    assert cli("verify", f"o/k=2/{file}", "o/k=2/model.sol").status == 0
    assert "write `maximize`" in cli("run", deck, "--sweep", "k=1,2", "--maximize").err


def test_run_takes_the_flags_for_reading_a_file(cli, deck_file):
    deck_file(FREE_MPS, "m.dat")
    flags = ["--maximize", "--lenient", "--pattern", "X{plant}{t}", "--by", "plant", "--json"]
    assert cli("run", "m.dat", "--input-format", "free", *flags).json["objective"] == 6
    assert cli("run", "m.dat", "--input-format", "lp").status == 2


@pytest.mark.parametrize("keyword", ["format", "input_format"])
def test_in_python_format_is_the_inputs(deck_file, keyword):
    path = deck_file(FREE_MPS, "m.dat")
    reportgen.run(path, "o", formats=[], output_format="lp", **{keyword: "free"})
    assert "minimize" in Path("o/m.lp").read_text().lower() and not Path("o/m.mps").exists()
    with pytest.raises(mpsgen.MpsgenError, match=r"m\.dat"):
        reportgen.run(path, **{keyword: "lp"})
    with pytest.raises(mpsgen.MpsgenError, match="contradict"):
        reportgen.run(path, format="free", input_format="lp")
    with pytest.raises(mpsgen.MpsgenError, match="unknown format"):
        reportgen.run(path, output_format="xml")
