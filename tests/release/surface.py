"""What programs can rely on, as plain data: exports, arguments, flags and JSON keys.

`surface.json` is this module's description of release 0.1.0, and is never recorded again.
"""

import argparse
import importlib
import inspect
from pathlib import Path

STORED = Path(__file__).with_name("stored")
PACKAGES = ["mpsgen", "solver_bridge", "reportgen"]
JSON_COMMANDS = [
    "compile plan.deck -o out.mps",
    "info fixed.mps",
    "show plan.deck MEET[*] open[*] profit",
    "check objsense.mps",
    "diff plan.deck fixed.mps --scenario poor",
    "solve plan.deck",
    "solve plan.deck --relax --ranging",
    "solve infeasible.deck",
    "verify plan.deck deck.sol",
    "verify plan.deck wrong.sol",
    "explain infeasible.deck",
    "explain unbounded.deck",
    "report plan.deck deck.sol",
    "report fixed.mps cbc.sol",
    "run plan.deck",
    "run plan.deck --all-scenarios --jobs 1 -o cases",
]


def exports():
    """Each export's parameters, if it can be called."""
    modules = map(importlib.import_module, PACKAGES)
    return {f"{m.__name__}.{n}": parameters(getattr(m, n)) for m in modules for n in m.__all__}


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, p.default is not p.empty] for p in listed if p.name[0] != "_"]


def results():
    """One of each thing that the library hands out. The working folder must hold `STORED`."""
    import mpsgen
    import reportgen
    import solver_bridge

    model = mpsgen.compile("plan.deck")
    solution = solver_bridge.solve(model)
    report = reportgen.build(model, solution)
    shown = mpsgen.show(model, "open[*]")
    changed = mpsgen.diff(model, mpsgen.compile("plan.deck", scenario="poor"))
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
        "explanation": solver_bridge.explain(mpsgen.compile("infeasible.deck")),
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
