"""What solvers will read differently or struggle with."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mpsgen.arguments import checked, keywords_for
from mpsgen.errors import Finding, MpsgenError, collecting_warnings
from mpsgen.formats.reading import read_noting
from mpsgen.inspection.findings import Findings
from mpsgen.inspection.numerics import numerical_findings
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.loading import LP, MPS, changed, kind_of, load, share_out
from mpsgen.model import Model, place_of
from mpsgen.progress import stage


@checked
def check(
    source: Model | str | os.PathLike[str],
    *,
    format: str | None = None,
    lenient: bool = False,
    maximize: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    **options: Any,
) -> Findings:
    """Find what solvers will read differently in a model's file, or struggle with.

    An MPS or LP file is checked as it stands. Any other model, or one with changes, is checked as
    `write` would write it. Findings that change the answer come first. The keywords are those of
    `mpsgen.load`.
    """
    (options,) = keywords_for("check", options, load)
    options |= {"format": format, "lenient": lenient, "maximize": maximize, "limits": limits}
    is_changed = options.get("changes") or options.get("objective")
    if isinstance(source, Model):
        source = changed(source, options.get("changes"), options.get("objective"), limits)
    elif is_changed or kind_of(source) not in (MPS, LP):
        source = load(source, **options)
    if isinstance(source, Model):
        model, findings = source, list(_when_written(source, limits))
    else:
        model, findings = read_noting(source, **share_out(options, [MPS], source)[0])
    if model.negated_in_source or (model is source and model.maximize):
        message = "the file maximises by minimising the negated costs"
        readers = (
            "every solver finds the same solution, and prints the objective with the other sign"
        )
        findings.append(Finding("negated_objective", False, message, 1, place_of(model), readers))
    with stage("checking"):
        findings += numerical_findings(model)
    return Findings(sorted(findings, key=lambda finding: not finding.changes_answer))


def _when_written(model: Model, limits: Limits) -> Iterator[Finding]:
    """Write the file and read it back. Free format has the same quirks, and readable names."""
    from mpsgen.formats.mps.rounding import risks_of
    from mpsgen.formats.writing import write
    from mpsgen.naming import model_names

    try:
        # Each warning comes back as a finding.
        with tempfile.TemporaryDirectory() as folder, collecting_warnings():
            write(model, Path(folder, "model.mps"), format="free")
            quirks = read_noting(Path(folder, "model.mps"), limits=limits)[1]
    except MpsgenError as error:
        if error.file and error.file.startswith(folder):
            raise  # no fault of the model's: the disk is full, say
        message = f"no file can be written: {error.message}"
        yield Finding("unwritable", True, message, place=error.place, hint=error.hint)
        return
    yield from (quirk._replace(place=place_of(model)) for quirk in quirks)
    if (risks := risks_of(model)).row >= 0:
        message = f"12 characters can move {model.rows.label(risks.row)} by {risks.shift:.1e}"
        place, hint = (
            place_of(model, model.rows, risks.row),
            "`mpsgen convert --format free` writes it exactly",
        )
        yield Finding("fixed_rounding", True, message, place=place, hint=hint)
    try:
        model_names(model, "fixed")
    except MpsgenError as error:
        yield Finding("free_format_only", False, error.message, place=error.place, hint=error.hint)
