"""`mpsgen report`: verify a solution file, and report it."""

import argparse
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import reportgen
from mpsgen.errors import collecting_warnings, counted
from mpsgen_cli import terminal
from mpsgen_cli.models import add_model_arguments, limits_of, load_model
from mpsgen_cli.solving import amount, exit_status
from reportgen import outputs

if TYPE_CHECKING:
    from reportgen import Comparison, Report

EXAMPLE = """\
mpsgen report plan.deck plan.sol -o plan.html
mpsgen report plan.deck monday.sol tuesday.sol
mpsgen report plan.mps plan.sol --pattern "X{plant:2}{unit}{period}{region}" --by plant,unit"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a deck or any other model")
    parser.add_argument(
        "solutions",
        metavar="SOLUTION",
        nargs="+",
        help="any solver's solution file; several are set side by side",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="save as .txt, .html, .xlsx, .csv or .json"
    )
    add_report_arguments(parser)
    parser.add_argument(
        "--duals",
        action=argparse.BooleanOptionalAction,
        help="compute missing duals however large the model, or leave duals out",
    )
    parser.add_argument(
        "--ranging", action="store_true", help="add cost and right-hand-side ranges"
    )
    parser.add_argument("--relax", action="store_true", help="the solution ignores integrality")
    parser.add_argument("--tolerance", metavar="T", type=amount, help="as for `mpsgen verify`")
    add_model_arguments(parser)


def add_report_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags that `run` has too."""
    parser.add_argument(
        "--pattern",
        action="append",
        default=[],
        help='decode positional names, as in "X{plant:2}{unit}{period}" (repeatable)',
    )
    parser.add_argument(
        "--by",
        metavar="SUBSCRIPTS",
        default="",
        help="gather the families that share these subscripts, such as plant,unit",
    )
    parser.add_argument("--all", action="store_true", help="show zeros too, and cut no text table")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    parser.add_argument(
        "--write-anywhere",
        action="store_true",
        help="let a MathProg model write files outside the output folder",
    )


def run(args: argparse.Namespace) -> int:
    from reportgen.running import report_on

    output = None if args.output in (None, "-") else Path(args.output)
    if output is not None:
        outputs.format_of(output)
    options = {
        "relax": args.relax,
        "limits": limits_of(args),
        "by": args.by,
        "patterns": args.pattern,
        "zeros": args.all,
        "duals": args.duals,
        "ranging": args.ranging,
        "tolerance": args.tolerance,
    }
    with collecting_warnings(pass_on=True) as heard:
        model = load_model(args, args.model)
    report: Report | Comparison
    if len(args.solutions) > 1:
        report = reportgen.compare_plans(model, args.solutions, **options)
    else:
        report = report_on(model, args.solutions[0], **options)
    report.note_warnings(heard)
    _save_printed_files(report, output, args)
    if output is not None:
        _save(report, output, args)
    if output is None or args.json:
        show(report, args)
    if isinstance(report, reportgen.Comparison):
        return int(not all(map(has_plan, report.reports.values())))
    if report.verification is None:
        exit_status(report.solution, args, args.model)
    return int(not has_plan(report))


def has_plan(report: "Report") -> bool:
    return report.verification is not None and report.verification.feasible


def _save(report: "Report | Comparison", output: Path, args: argparse.Namespace) -> None:
    first, *others = report.save(output, full=args.all)
    if not args.json:
        _show_printed(report)
        print(*outputs.summary_lines(report.summary), sep="\n")
    beside = f", and a file for each of its {len(others)} tables beside it" if others else ""
    terminal.note(f"wrote {first}{beside}")
    if outputs.format_of(output) == "csv":
        for remark in outputs.omissions(report):
            terminal.note(remark)


def _save_printed_files(
    document: "Report | Comparison", output: Path | None, args: argparse.Namespace
) -> None:
    """Beside the report, or where `run` would put them. Each of several solutions has a folder."""
    from reportgen.running import OutputFolder

    folder = Path(f"{Path(args.model).stem}-results") if output is None else output.parent
    reports = document.reports if isinstance(document, reportgen.Comparison) else {"": document}
    subfolders = outputs.file_safe(list(reports)) if len(reports) > 1 else [""]
    for subfolder, report in zip(subfolders, reports.values(), strict=True):
        if report.printout and report.printout.files:
            taken = [] if output is None else [output]
            own = OutputFolder(folder / subfolder, anywhere=args.write_anywhere, taken=taken)
            saved = own.save(report.printout.files)
            terminal.note(f"the model wrote {counted(len(saved), 'file')} in {own.path}")


def _show_printed(document: "Report | Comparison") -> None:
    if isinstance(document, reportgen.Report) and document.printout:
        if document.printout.text:
            print(document.printout.text.removesuffix("\n"), end="\n\n")
        if not has_plan(document):
            terminal.note("with no verified solution, any statements below `solve` were not run")


def show(document: "Report | Comparison", args: argparse.Namespace, *, saved: bool = False) -> None:
    """What has been `saved` is cut short on a terminal, so that the answer stays in sight."""
    if args.json:
        terminal.print_json(document.to_dict())
        return
    _show_printed(document)
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else outputs.PAGE_WIDTH
    if saved and sys.stdout.isatty() and not args.all:
        print(document.brief(width), end="")
    else:
        print(outputs.render(document, full=args.all, width=width), end="")
