"""What a run of HiGHS has reached, in the user's units, for the line of progress.

HiGHS tells a MIP's state to its callbacks. An LP's objective is only in its log.
"""

import re
from typing import Any

import numpy as np

_NUMBER = r"(-?\d\.\d+e[-+]\d+)"
_SIMPLEX_LINE = re.compile(rf"^\s*\d+\s+{_NUMBER} (Ph1|Pr): (\d+)\(\S+(?: Du: (\d+))?")
_INTERIOR_LINE = re.compile(r"^\s*\d+\*?" + 5 * rf"\s+{_NUMBER}")
_STEPS = {
    "Presolving model": "presolve",
    "Using dual simplex": "dual simplex",
    "Using primal simplex": "primal simplex",
    "IPX model has": "interior point (IPX)",
    "Running HiPO": "interior point (HiPO)",
    "Running crossover": "crossover",
}


class Progress:
    """`unit` is what one of HiGHS's objective is worth to the user.

    A maximum is logged negated by the interior-point methods, and by any after presolve.
    """

    def __init__(self, unit: float, maximize: bool) -> None:
        self._unit, self._sign = unit, -1 if maximize else 1
        self._method, self._reached, self._unfinished_line = "HiGHS", "", ""
        self._is_presolved = False

    def __str__(self) -> str:
        return f"{self._method}: {self._reached}" if self._reached else self._method

    def read_log(self, text: str) -> None:
        *lines, self._unfinished_line = (self._unfinished_line + text).split("\n")
        for line in lines:
            if simplex := _SIMPLEX_LINE.match(line):
                self._reached = self._simplex_text(*simplex.groups())
            elif interior := _INTERIOR_LINE.match(line):
                objective, _, primal, dual, gap = map(float, interior.groups())
                left = f"gap {100 * gap:.3g}%, infeasibility {max(primal, dual):.0e}"
                self._reached = f"{self._objective_text(self._sign * objective)}, {left}"
            if line.startswith("Solving the"):
                self._is_presolved = line.startswith("Solving the presolved")
            for words, step in _STEPS.items():
                if line.startswith(words):
                    self._method = step

    def _simplex_text(self, objective: str, phase: str, primal: str, dual: str | None) -> str:
        if phase == "Ph1":  # whose objective is not the model's
            return f"phase 1, {int(primal):,} infeasibilities"
        left = f"{int(primal) + int(dual or 0):,} infeasibilities"
        sign = self._sign if self._is_presolved else 1
        return f"{self._objective_text(sign * float(objective))}, {left}"

    def _objective_text(self, objective: float) -> str:
        return f"objective {objective * self._unit + 0.0:.7g}"

    def read_search(self, state: Any) -> None:
        best, bound = state.mip_primal_bound * self._unit, state.mip_dual_bound * self._unit
        parts = [f"incumbent {best:.9g}" if np.isfinite(best) else "no incumbent yet"]
        if np.isfinite(bound):
            parts.append(f"bound {bound:.9g}")
        if np.isfinite(state.mip_gap):
            parts.append(f"gap {100 * state.mip_gap:.3g}%")
        self._method, self._reached = "branch and bound", ", ".join(parts)

    def name_method(self, method: str) -> None:
        self._method = method
