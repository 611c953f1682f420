"""What the rest of the package must know of a solver. Each solver's module has its `TRAITS`."""

import importlib
import re
from collections.abc import Mapping
from typing import NamedTuple

from solver_bridge.solvers.request import OptionValue, option_text

Options = Mapping[str, OptionValue]


class Traits(NamedTuple):
    """The patterns are searched for in the names of the user's options, whatever their case."""

    strict_options: Mapping[str, OptionValue] = {}
    """Its tolerances, as tight as they go."""
    has_integrality_tolerance: bool = True
    """Without such an option, a strict solve magnifies the integers instead."""
    gap_pattern: str | None = None
    """Options that let a search stop short of the optimum."""
    pruning_pattern: str | None = None
    """Gaps that the solver leaves out of the bound that it reports."""
    cutoff_pattern: str | None = None
    """With one of these, "infeasible" means only that no solution is good enough."""
    needs_convexity: bool = False
    """It would call a saddle point or a local optimum optimal."""
    scales_itself: bool = False
    survives_ctrl_c: bool = True
    """Whether its process may be sent Ctrl-C. Otherwise it must watch for the stop file."""
    name_digits: int = 0
    """The serial names in its MPS file are padded to this many digits."""

    def gap_option(self, options: Options) -> str | None:
        """The first such option that is on. A gap of 0 is none."""
        return _first_given(options, self.gap_pattern, off=r"false|0+\.?0*")

    def pruning_option(self, options: Options) -> str | None:
        return _first_given(options, self.pruning_pattern, off=r"false|0+\.?0*")

    def cutoff_option(self, options: Options) -> str | None:
        """Unlike a gap, a cutoff of 0 counts."""
        return _first_given(options, self.cutoff_pattern, off="false")


def traits_of(solver: str) -> Traits:
    traits: Traits = importlib.import_module(f"solver_bridge.solvers.{solver}").TRAITS
    return traits


def _first_given(options: Options, pattern: str | None, off: str) -> str | None:
    if pattern is None:
        return None
    for name, value in options.items():
        if re.search(pattern, name, re.IGNORECASE) and not re.fullmatch(off, option_text(value)):
            return name
    return None
