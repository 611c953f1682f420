"""Many cases of one deck: solved in parallel, saved as they arrive, and compared."""

from reportgen.scenarios.executors import workers

__all__ = ["workers"]
