"""Whatever is passed to an export, it works or raises `MpsgenError`."""

import inspect
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import mpsgen
import reportgen
import solver_bridge
from tests.reportgen.decks import POWER

JUNK = [None, -1, 2.5, math.nan, "", "junk", "a\0b", b"junk", [], [3], ["junk"], {"junk": [[]]}]
JUNK += [{3: 3}, object(), np.zeros(2), mpsgen.Limits(domain="many")]
FUNCTIONS = {
    name: export
    for package in (mpsgen, solver_bridge, reportgen)
    for name in package.__all__
    if inspect.isfunction(export := getattr(package, name))
}


@pytest.fixture
def good(tmp_path, monkeypatch, deck_file):
    """A right value for each argument that has no default, by its name."""
    monkeypatch.chdir(tmp_path)
    model = mpsgen.load(deck := deck_file(POWER))
    solution = solver_bridge.solve(model)
    mpsgen.write(model, "read.mps")
    solver_bridge.write_solution(solution, "read_solution.sol", model)
    paths = {"read": "read.mps", "read_solution": "read_solution.sol"}
    paths |= {"write": "out.mps", "write_solution": "out.sol", "save": "out.txt"}
    values = dict.fromkeys(["model", "a", "b", "source"], model)
    values |= {"solution": solution, "plans": [solution], "family": "make", "name": "make[gas,1]"}
    two = deck_file(POWER + 'minimize coal: make["coal", *]\n', "two.deck")
    paths |= {"tradeoff": two}
    values |= {"first": "total", "second": "coal", "changes": 'fix make["gas", 1] = 1'}
    return lambda function, name: values.get(name, paths.get(function, deck))


def keep_one(model, solution, family, **others):
    """`keep` needs a selection, which cannot be given by name."""
    return solver_bridge.keep(model, solution, family, **others)


def try_junk(function, good):
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if "VAR" not in p.kind.name]
    needed = [p.name for p in named if p.default is p.empty or p.name == "path"]
    if function is reportgen.whatif:
        needed.append("changes")
    right = {name: good(function.__name__, name) for name in needed}
    function(**right)
    for name in [*(p.name for p in named), "misspelt"]:
        for junk in JUNK:
            try:
                function(**right | {name: junk})
            except mpsgen.MpsgenError:
                continue
            except Exception as error:
                pytest.fail(f"{function.__name__}({name}={junk!r}): {error!r}")
            assert name != "misspelt" and type(junk) is not object, (name, junk)


@pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_junk_in_any_argument(name, good):
    try_junk(keep_one if name == "keep" else FUNCTIONS[name], good)
    assert pickle.loads(pickle.dumps(FUNCTIONS[name])) is FUNCTIONS[name]


def test_junk_in_a_methods_argument(good):
    model, solution = good("", "model"), good("", "solution")
    for method in [solution.to_pandas, solution.to_polars, reportgen.build(model, solution).save]:
        try_junk(method, good)
    for junk in JUNK:
        for arguments in [(junk,), ("make", junk, 1), ("make", junk)]:
            with pytest.raises(mpsgen.MpsgenError):
                solution.value(*arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("solve('a.deck')", r"model must be a Model, not 'a.deck'\n  `mpsgen.load\(path\)` gives"),
        ("verify(solution, model)", "model must be a Model, not a Solution"),
        ("solve(model, timelimit=5)", 'no argument timelimit\n  did you mean "time_limit"'),
        (
            "solve(model, 'cbc')",
            r"too many positional .*\n  the call is solve\(model, solver=",
        ),
        ("solve(model, relax='no')", "relax must be True or False, not 'no'"),
        ("run('model.deck', solvr='cbc')", 'did you mean "solver"'),
        ("run(model, scenario='low')", "scenario is for a model's file"),
        ("compare('model.deck', solving={'gapp': 1})", 'did you mean "gap"'),
        ("check('model.deck', scenaro='low')", 'did you mean "scenario"'),
        ("show(model, ['make'])", "names must be text"),
        ("show(model, 'make', limit=-1)", "limit must be"),
        ("compile('var x\\nminimize z: x')", r"use compile\(text=...\)"),
        ("compile()", "path or its text"),
    ],
)
def test_the_message_says_what_to_do(call, message, good):
    with pytest.raises(mpsgen.MpsgenError, match=message):
        eval(call, FUNCTIONS | {name: good("", name) for name in ("model", "solution")})


def test_what_behaves_rightly_is_taken(good):
    model = mpsgen.compile(Path("model.deck"), params={np.str_("growth"): np.float32(0.5)})
    solution = solver_bridge.solve(model, relax=np.True_, time_limit=np.int64(9), ranging=0)
    assert solution.objective == 110
    assert mpsgen.show(model, "make", limit=np.int32(2)).matches == 6
    assert reportgen.build(model, solution, by={"plant"}, patterns=None, case=None).verification
    cases = reportgen.compare("model.deck", scenarios=iter(["low"]), sweep=None, formats="txt")
    assert list(cases.reports) == ["low"]
    assert mpsgen.read("read.mps", limits=mpsgen.Limits(bytes=1e9)).name == model.name
