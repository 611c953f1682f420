"""Many cases of one deck: solved in parallel, saved as they arrive, and compared."""

from reportgen.scenarios.cases import MOST_CASES
from reportgen.scenarios.executors import workers

__all__ = ["MOST_CASES", "workers"]
