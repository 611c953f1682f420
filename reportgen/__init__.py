"""The report generator: a model and its solution to tables, and tables to files people read."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from reportgen.building.builder import build
    from reportgen.questions.alternatives import alternatives
    from reportgen.questions.answer import Answer
    from reportgen.questions.front import tradeoff
    from reportgen.questions.inputs import sensitivity
    from reportgen.questions.whatif import whatif
    from reportgen.report import Report
    from reportgen.running import run
    from reportgen.scenarios.comparison import Comparison
    from reportgen.scenarios.plans import compare_plans
    from reportgen.scenarios.sweeping import compare
    from reportgen.tables.table import Table
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "build": "reportgen.building.builder",
            "Answer": "reportgen.questions.answer",
            "tradeoff": "reportgen.questions.front",
            "sensitivity": "reportgen.questions.inputs",
            "Report": "reportgen.report",
            "run": "reportgen.running",
            "Comparison": "reportgen.scenarios.comparison",
            "compare_plans": "reportgen.scenarios.plans",
            "compare": "reportgen.scenarios.sweeping",
            "whatif": "reportgen.questions.whatif",
            "alternatives": "reportgen.questions.alternatives",
            "Table": "reportgen.tables.table",
        },
    )

__all__ = [
    "Answer",
    "Comparison",
    "Report",
    "Table",
    "alternatives",
    "build",
    "compare",
    "compare_plans",
    "run",
    "sensitivity",
    "tradeoff",
    "whatif",
]
