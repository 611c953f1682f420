"""How the cases stand: which is best, and what a reader must know before trusting that."""

from collections.abc import Mapping, Sequence

from mpsgen.errors import counted
from mpsgen.model import change_lines
from reportgen.building.measures import DUALS_NOTE
from reportgen.report import Report
from reportgen.tables.contents import Fact
from solver_bridge import Solution

_TOLERANCE = 1e-9  # relative: objectives that are closer than this are equal
_LEAST_GAP = 1e-7  # below it, a gap is only the solver's rounding
_MOST_NAMED = 4
_MOST_NOTES = 12
_OF_BOUND = "No plan is better than"  # the gap column says it for every case


def named(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return "; ".join(names[:_MOST_NAMED]) + more


def _cases(names: Sequence[str]) -> str:
    """`the low and high cases`, or `growth=2`. No semicolon, at which advice is cut from a note."""
    shown = list(names[:_MOST_NAMED])
    if more := len(names) - len(shown):
        shown.append(f"{more:,} more")
    listed = " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
    if all(map(str.isidentifier, shown)):
        return f"the {listed} {'cases' if names[1:] else 'case'}"
    return listed


def open_gap(solution: Solution) -> float:
    """How much better the optimum may be than the objective. Zero where no bound is known."""
    if solution.objective is None or solution.bound is None or solution.proven:
        return 0.0
    gap = abs(solution.objective - solution.bound)
    return gap if gap > _LEAST_GAP * max(abs(solution.objective), 1) else 0.0


def _plain(note: str) -> str:
    """Which solver found a MIP's duals is no matter here, and would part cases that are alike."""
    is_of_duals = note.startswith("Duals and reduced costs") and note.endswith("integers fixed.")
    return DUALS_NOTE if is_of_duals else note


class Standing:
    """Only verified plans are ranked, and only where they all have the same objective."""

    def __init__(self, reports: Mapping[str, Report], base: str | None) -> None:
        self._reports = reports
        self.planned = {name: r for name, r in reports.items() if r.verification is not None}
        verified = {name: r for name, r in self.planned.items() if r.verification}
        self._wanted_base = base
        self.base = base if base in self.planned else next(iter(verified or self.planned), None)
        self._aims = {(r._model.maximize, r._model.objective_name) for r in self.planned.values()}
        self.best: list[str] = []
        if len(self._aims) == 1 and len(self.planned) > 1 and verified:
            least = min(map(self._cost, verified))
            tie = _TOLERANCE * max(abs(least), 1)
            self.best = [name for name in verified if self._cost(name) <= least + tie]
        self.rivals = [
            name
            for name in verified
            if self.best and name not in self.best and self._may_swap(name, self.best[0])
        ]
        """Cases whose gap leaves room for a plan better than the best."""
        self.within_gap = dict.fromkeys(
            name
            for name in self.planned
            if self.base and name != self.base and self._may_swap(name, self.base)
        )
        """Cases whose change from the base may be no real change."""

    def _cost(self, name: str) -> float:
        """The objective, signed so that lower is better."""
        report = self.planned[name]
        assert report.solution.objective is not None
        return report.solution.objective * (-1 if report._model.maximize else 1)

    def _may_swap(self, one: str, other: str) -> bool:
        """Each optimum lies between its objective and its bound. Do those ranges overlap?"""
        gaps = {name: open_gap(self.planned[name].solution) for name in (one, other)}
        highest_bound = max(self._cost(name) - gap for name, gap in gaps.items())
        return any(gaps.values()) and highest_bound <= min(map(self._cost, gaps))

    def caveats(self, name: str) -> list[str]:
        """A few words each, to stand beside the case's objective."""
        if (report := self.planned.get(name)) is None:
            return []
        assert report.verification is not None
        is_unproven = (
            report.verification.optimality == "not proven" and report.solution.bound is None
        )
        # An LP or a MIP that was solved here passed its checks, if only as a question's own model.
        model = report._model
        is_linear = model.quadratic_objective is None and not model.quadratic_rows
        is_unproven &= report.solution.source is not None or not is_linear
        applies = {
            "verification failed": not report.verification.feasible,
            "relaxed": report.solution.relaxed,
            "soft rows violated": "Soft rows violated" in report,
            "not proven optimal": is_unproven and report.solution.status == "optimal",
            "change is within the gap": name in self.within_gap,
        }
        return [caveat for caveat, is_so in applies.items() if is_so]

    def facts(self, *, with_best: bool) -> list[Fact]:
        facts = []
        if len(self._aims) == 1:
            ((maximize, objective),) = self._aims
            way = f"{'higher' if maximize else 'lower'} is better"
            facts.append(Fact("Objective", objective or "unnamed", detail=way))
        if with_best and self.best:
            if self.rivals:
                detail = f"within the gap of {named(self.rivals)}"
                facts.append(Fact("Best case", named(self.best), "doubtful", detail))
            elif len(self.best) == len(self.planned):
                facts.append(Fact("Best case", "none", detail="the objectives are equal"))
            else:
                facts.append(
                    Fact("Best case", named(self.best), detail=("a tie" if self.best[1:] else ""))
                )
        if relaxed := [name for name, r in self._reports.items() if r.solution.relaxed]:
            where = (
                "in every case" if len(relaxed) == len(self._reports) else f"in {named(relaxed)}"
            )
            facts.append(Fact("Integrality", "relaxed", "doubtful", where))
        if gaps := [r.solution.gap or 0 for r in self.planned.values() if open_gap(r.solution)]:
            share = f"up to {100 * max(gaps):.3g}%"
            facts.append(Fact("Gap", share, "doubtful", f"in {counted(len(gaps), 'case')}"))
        return facts

    def notes(self) -> list[str]:
        notes = []
        if self._wanted_base not in (None, self.base) and self.base:
            notes.append(f"{self._wanted_base} has no plan, so {self.base} is the base case.")
        if len(self._aims) > 1:
            notes.append("The cases have different objectives, so none is called best.")
        if len(self.planned) > 1 and any(open_gap(r.solution) for r in self.planned.values()):
            notes.append(
                "Where a solve stopped at a gap, a better plan may exist. Differences in the "
                "tables may come from where it stopped, and not from what the case sets."
            )
        return [*notes, *self._change_notes(), *self._solution_notes()]

    def _change_notes(self) -> list[str]:
        shared, own = self._attributed({n: r._model.changes for n, r in self._reports.items()})
        return change_lines(shared) + [line.removeprefix("Change: ") for line in change_lines(own)]

    def _solution_notes(self) -> list[str]:
        shared, own = self._attributed(
            {
                name: [
                    _plain(note) for note in report.solution.notes if not note.startswith(_OF_BOUND)
                ]
                for name, report in self._reports.items()
            }
        )
        notes = shared + own
        if (more := len(notes) - _MOST_NOTES) > 0:
            notes[_MOST_NOTES:] = [f"The cases' own reports have {counted(more, 'more note')}."]
        return notes

    @staticmethod
    def _attributed(texts: Mapping[str, Sequence[str]]) -> tuple[list[str], list[str]]:
        """Those that every case has, and the others, each led by the cases that have it."""
        owners: dict[str, list[str]] = {}
        for name, own in texts.items():
            for text in dict.fromkeys(own):
                owners.setdefault(text, []).append(name)
        shared = [text for text, names in owners.items() if len(names) == len(texts)]
        return shared, [
            f"In {_cases(names)}: {text}"
            for text, names in owners.items()
            if len(names) < len(texts)
        ]
