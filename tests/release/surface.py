"""What programs can rely on, as plain data: exports, arguments, flags and JSON keys.

`surface_COMMIT.json` is this module's description of the release at that commit. Each was recorded
from a checkout of the release by `record.py`, and is never recorded again.
"""

import argparse
import importlib
import inspect
import json
from pathlib import Path

HERE = Path(__file__).parent
STORED = {"ab4453e": HERE / "stored", "a941f91": HERE / "stored_a941f91"}
"""For each release, the inputs that it was given and the files that it wrote."""
PACKAGES = ["mpsgen", "solver_bridge", "reportgen"]


def released(commit):
    return json.loads((HERE / f"surface_{commit}.json").read_text(encoding="utf-8"))


def exports():
    """Each export's parameters, if it can be called."""
    modules = map(importlib.import_module, PACKAGES)
    return {f"{m.__name__}.{n}": parameters(getattr(m, n)) for m in modules for n in m.__all__}


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, p.default is not p.empty] for p in listed if p.name[0] != "_"]


def results():
    """One of each thing that the library hands out. Run it in a copy of a `STORED` folder."""
    import mpsgen
    import reportgen
    import solver_bridge

    model = mpsgen.compile("plan.deck")
    solution = solver_bridge.solve(model)
    report = reportgen.build(model, solution)
    shown = mpsgen.show(model, "open[*]")
    changed = mpsgen.diff(model, mpsgen.compile("plan.deck", scenario="poor"))
    explanation = solver_bridge.explain(mpsgen.compile("infeasible.deck"))
    wrong = solver_bridge.verify(model, solver_bridge.read_solution("wrong.sol", model))
    return {
        "model": model,
        "axis": model.columns,
        "family": model.columns.families[0],
        "limits": mpsgen.Limits(),
        "error": mpsgen.MpsgenError("wrong"),
        "info": mpsgen.info(model),
        "shown": shown,
        "item": shown.items[0],
        "finding": mpsgen.check("objsense.mps")[0],
        "diff": changed,
        "difference": changed.differences[0],
        "solution": solution,
        "verification": solver_bridge.verify(model, solution),
        "explanation": explanation,
        "conflict member": explanation.conflict[0],
        "relaxation change": explanation.relaxation[0],
        "ray entry": solver_bridge.explain(mpsgen.compile("unbounded.deck")).runaways[0],
        "violation": wrong.violations[0],
        "findings": mpsgen.check("objsense.mps"),
        "warning": mpsgen.MpsgenWarning("odd"),
        "table summaries": model.tables,
        "table summary": model.tables[0],
        "report": report,
        "table": report["Output"],
        "comparison": reportgen.compare("plan.deck", sweep={"by": [1, 2]}),
    }


def attributes(result):
    """Its public attributes, with the parameters of those that are our own methods."""
    found = {name: getattr(result, name) for name in dir(result) if name[0] != "_"}
    return {n: parameters(v) if inspect.ismethod(v) else None for n, v in found.items()}


def flags():
    """For each command, each flag's choices and whether it takes a value and is required."""
    from mpsgen_cli.parser import build_parser

    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        name: {
            flag: [action.nargs != 0, action.required, sorted(action.choices or [])]
            for action in command._actions
            for flag in action.option_strings
        }
        for name, command in commands.choices.items()
    }


def key_paths(document, prefix=""):
    """Such as `tables[].title`, for every key at every depth."""
    if isinstance(document, list):
        return {path for item in document for path in key_paths(item, f"{prefix}[]")}
    if not isinstance(document, dict):
        return set()
    inner = (key_paths(value, f"{prefix}.{key}") for key, value in document.items())
    return {f"{prefix}.{key}" for key in document}.union(*inner)
