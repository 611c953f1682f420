"""`mpsgen check`: what solvers will read differently or struggle with."""

import argparse
from typing import TYPE_CHECKING

import mpsgen
from mpsgen import MpsgenWarning
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, is_deck, load_model, read_options

if TYPE_CHECKING:
    from mpsgen.inspection.findings import Finding

EXAMPLE = """\
mpsgen check theirs.mps
mpsgen check plan.deck --scenario high"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck or an MPS file; - is standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    add_model_arguments(parser)


def run(args: argparse.Namespace) -> int:
    # `load_model` refuses a deck's flags on an MPS file.
    if is_deck(args.model) or args.scenario or args.set or args.data:
        findings = mpsgen.check(load_model(args, args.model), limits=read_options(args)["limits"])
    else:
        findings = mpsgen.check(args.model, **read_options(args))
    serious = sum(finding.changes_answer for finding in findings)
    if args.json:
        listed = [f._asdict() | {"place": f.place and f.place._asdict()} for f in findings]
        terminal.print_json({"changes_answer": serious > 0, "findings": listed})
    else:
        for finding in findings:
            print(_described(finding), end="\n\n")
        print(_verdict(serious, len(findings) - serious))
        if any(finding.readers and finding.place and finding.place.line for finding in findings):
            print("`mpsgen convert` writes the model, as read here, in its most portable form")
    return 1 if serious else 0


def _described(finding: "Finding") -> str:
    times = f" ({finding.occurrences:,} in all)" if finding.occurrences > 1 else ""
    details = "\n".join(filter(None, [finding.readers, finding.hint]))
    note = MpsgenWarning(f"{finding.message}{times} [{finding.kind}]", finding.place, details)
    return note.describe("changes the answer: " if finding.changes_answer else "advice: ")


def _verdict(serious: int, advice: int) -> str:
    if not serious + advice:
        return "nothing found"
    changing = {0: "nothing changes", 1: "1 finding changes"}.get(
        serious, f"{serious} findings change"
    )
    return f"{changing} the answer" + (f"; advice: {advice}" if advice else "")
