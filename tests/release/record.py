"""Pin a release: have it write its files, and describe what it offers. It needs CBC.

Add the release to `surface.STORED`, put its inputs in that folder, and run

    PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/release/record.py COMMIT
"""

import contextlib
import io
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import surface  # as a script's neighbour, since `tests` would be the checkout's

from mpsgen_cli.main import main

WRITING_COMMANDS = [
    "compile plan.deck -o fixed.mps",
    "compile plan.deck -o free.mps --format free",
    "compile plan.deck -o objsense.mps --objsense",
    "compile plan.deck -o model.lp",
    "compile shapes.deck -o shapes.mps",
    "solve plan.deck -o deck.sol",
    "solve free.mps -o free.sol",
    "solve shapes.deck -o shapes.sol",
    "run plan.deck --save txt,json",
    "run haul.mod -d haul.dat --save txt,json",
]
JSON_COMMANDS = [
    "compile plan.deck -o out.mps",
    "compile haul.mod -d haul.dat -o out.lp",
    "tables plan.deck",
    "info fixed.mps",
    "info shapes.deck",
    "info plan.deck --set absent=1",
    "show plan.deck MEET[*] open[*] profit",
    "check objsense.mps",
    "diff plan.deck fixed.mps --scenario poor",
    "solve plan.deck",
    "solve plan.deck --relax --ranging",
    "solve plan.deck --start deck.sol",
    "solve infeasible.deck",
    "verify plan.deck deck.sol",
    "verify plan.deck wrong.sol",
    "explain infeasible.deck",
    "explain unbounded.deck",
    "report plan.deck deck.sol",
    "report plan.deck deck.sol cbc.sol",
    "report fixed.mps cbc.sol",
    "report haul.mod haul-results/haul.sol -d haul.dat",
    "run plan.deck",
    "run shapes.deck --ranging",
    "run infeasible.deck",
    "run haul.mod -d haul.dat",
    "run haul.mod -d haul.dat --sweep toll=0,1 --jobs 1 -o tolls",
    "run plan.deck --all-scenarios --jobs 1 -o cases",
]


def write_files():
    for command in WRITING_COMMANDS:
        assert main(command.split()) == 0, command
    subprocess.run(["cbc", "fixed.mps", "solve", "solution", "cbc.sol"], check=True)
    right = Path("deck.sol").read_text(encoding="utf-8")
    wrong = re.sub(r"(?m)^(m0000000) \S+", r"\1 1", right, count=1)
    assert wrong != right
    Path("wrong.sol").write_text(wrong, encoding="utf-8")


def status_and_keys(command):
    printed = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(printed):
        status = main([*command.split(), "--json"])
    return [status, sorted(surface.key_paths(json.loads(printed.buffer.getvalue())))]


def description():
    results = surface.results()
    return {
        "exports": surface.exports(),
        "results": {name: surface.attributes(result) for name, result in results.items()},
        "tuples": {name: r._fields for name, r in results.items() if hasattr(r, "_fields")},
        "flags": surface.flags(),
        "json": {command: status_and_keys(command) for command in JSON_COMMANDS},
    }


def one_entry_a_line(sections):
    blocks = []
    for title, entries in sections.items():
        lines = [f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items()]
        blocks.append(f' "{title}": {{\n' + ",\n".join(lines) + "\n }")
    return "{\n" + ",\n".join(blocks) + "\n}\n"


def record(commit):
    with contextlib.chdir(surface.STORED[commit]):
        write_files()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(surface.STORED[commit], scratch, dirs_exist_ok=True)
        text = one_entry_a_line(description())
    (surface.HERE / f"surface_{commit}.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    record(sys.argv[1])
