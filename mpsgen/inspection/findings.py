"""What `check` returns."""

from typing import Any

from mpsgen.errors import Finding, MpsgenWarning


class Findings(list[Finding]):
    """The list of `Finding`s that `check` returns. It prints as the command does."""

    @property
    def changes_answer(self) -> bool:
        """Whether any of the findings changes the answer."""
        return any(finding.changes_answer for finding in self)

    def __repr__(self) -> str:
        serious = sum(finding.changes_answer for finding in self)
        text = "\n\n".join([*map(_described, self), _verdict(serious, len(self) - serious)])
        if any(finding.readers and finding.place and finding.place.line for finding in self):
            text += "\n`mpsgen convert` writes the model, as read here, in its most portable form"
        return text

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        listed = [f._asdict() | {"place": f.place and f.place._asdict()} for f in self]
        return {"changes_answer": self.changes_answer, "findings": listed}


def _described(finding: Finding) -> str:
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
