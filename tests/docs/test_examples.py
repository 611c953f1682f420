"""Run the examples in the README and the manual, each page top to bottom in a fresh folder.

A fence with `file=NAME` is saved, a `python` block is run, and in a `console` block each `$ ` line
is run and must print the lines under it and no others. `...` stands for any text within a line, or
alone for any lines. Spacing is ignored, and a command that should fail ends in `# exit N`.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import FIXTURES, ROOT, need_program

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *FIXTURES.glob("*/README.md")]
FENCE = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SOLVER_PROGRAM = re.compile(r"(?:^|--solver |&& )(cbc|glpsol|glpk|lp_solve)\b")


def blocks_of(page):
    blocks = FENCE.findall(page.read_text(encoding="utf-8"))
    return [block for block in blocks if block[1] or block[0] in ("python", "console")]


def run_console(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for session in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, *shown = session.replace("\\\n", " ").splitlines()
        for program in SOLVER_PROGRAM.findall(command):
            need_program(program.replace("glpk", "glpsol"))
        done = subprocess.run(
            [need_program("bash"), "-c", command],
            env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": ""},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        status = re.search(r"# exit (\d+)$", command)
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}"
        # Only a slow machine makes a command say where its time went.
        printed = [line for line in done.stdout.splitlines() if not line.startswith("took ")]
        assert matches(shown, printed), f"$ {command}\n{done.stdout}"


def matches(shown, printed):
    def squeezed(lines):
        return [" ".join(line.split()) + "\n" for line in lines if line.strip()]

    pattern = "".join(
        r"(?:.*\n)*?" if line == "...\n" else ".*".join(map(re.escape, line.split("...")))
        for line in squeezed(shown)
    )
    return re.fullmatch(pattern, "".join(squeezed(printed))) is not None


def test_only_an_ellipsis_excuses_output():
    printed = ["status  optimal", "", "warning: odd", "objective 12.5"]
    assert matches(["status optimal", "...", "objective 12..."], printed)
    assert not matches(["status optimal", "objective 12.5"], printed)
    assert not matches(["status ...", "objective 12.5"], printed)
    assert not matches(["status optimal", "warning: odd"], printed)
    assert not matches([], printed)


@pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks_of(page)], ids=lambda p: str(p.relative_to(ROOT))
)
def test_examples_run_as_shown(page, tmp_path, monkeypatch):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, file, block in blocks_of(page):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        else:
            run_console(block)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: str(p.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
