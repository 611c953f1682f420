"""What `mpsgen compile` writes and says for every model in the fixtures and the tests' data.

`test_guard.py` compares that with `guard.json`. After a change that is meant, or to take in a new
model, run `python -m tests.release.guard` and read the difference in git.
"""

import contextlib
import hashlib
import io
import json
import re
import tempfile
from pathlib import Path

import numpy as np

from mpsgen_cli.main import main

ROOT = Path(__file__).resolve().parents[2]
RECORD = Path(__file__).with_name("guard.json")
FORMATS = ["fixed", "free"]


def cases():
    """Each is a model's path and any flags: once as it stands, and once for each scenario."""
    paths = [*ROOT.glob("fixtures/**/*"), *ROOT.glob("tests/**/*")]
    for path in sorted(path for path in paths if path.suffix in (".deck", ".mod")):
        name = path.relative_to(ROOT).as_posix()
        if path.with_suffix(".dat").exists():
            name += f" --data {path.stem}.dat"
        yield name
        for scenario in re.findall(r"(?m)^scenario (\w+)", path.read_text(encoding="utf-8")):
            yield f"{name} --scenario {scenario}"


def outcome(model, flags=()):
    """The exit status and messages of compiling `model` in its folder, and each file's digest."""
    found = {"messages": {}, "files": {}}
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(model.parent):
        for format in FORMATS:
            output = Path(scratch, f"{format}.mps")
            status, said = _run("compile", model.name, *flags, "--format", format, "-o", output)
            said = said.replace(str(output), output.name)
            found["messages"][format] = [f"exit {status}", *said.splitlines()]
            if not output.exists():
                break
        for path in sorted(Path(scratch).iterdir()):
            found["files"][path.name] = _digest(path.read_bytes())
    return found


def outcome_of_case(case):
    name, *flags = case.split()
    return outcome(ROOT / name, flags)


def arithmetic():
    """Tells apart machines that round powers differently, and so write other last digits."""
    numbers = np.linspace(0.5, 30, 5000)
    return _digest(np.concatenate([1.07**numbers, np.exp(numbers), np.log(numbers)]).tobytes())


def _run(*words):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8") for _ in range(2))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(word) for word in words])
    err.seek(0)
    return status, err.read()


def _digest(content):
    return hashlib.sha256(content).hexdigest()[:16]


def record():
    document = {
        "arithmetic": arithmetic(),
        "cases": {case: outcome_of_case(case) for case in cases()},
    }
    RECORD.write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record()
