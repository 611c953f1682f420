"""The grammar's fixed words and brackets."""

RESERVED = frozenset(
    ["and", "or", "not", "in", "if", "else", "for", "inf", "union", "inter", "diff"]
)
STATEMENTS = (
    *("model", "set", "param", "table", "var", "preset", "let", "minimize", "maximize"),
    *("row", "check", "scenario", "report", "include"),
    *("fix", "drop", "soften", "change"),
)
OPTIONS = {
    "param": ("default",),
    "let": ("default",),
    "table": (
        *("from", "sheet", "range", "encoding", "columns", "grid", "default"),
        *("zone", "dates", "blank", "total"),
    ),
    "var": ("integer", "binary", "semicontinuous", "free", "default", "name"),
    "row": ("name", "when"),
    "scenario": ("from", "sheet", "range", "encoding"),
    "report": (
        "across",
        "chart",
        "total",
        "unit",
        "format",
        "sort",
        "descending",
        "ascending",
        "top",
    ),
    "soften": ("at",),
    "change": ("default", "from", "sheet", "range", "encoding"),
    "minimize": ("within",),
    "maximize": ("within",),
}
SOFT_KEYWORDS = frozenset(STATEMENTS).union(["by"], *OPTIONS.values())
"""These also serve as names."""
CLOSERS = {"(": ")", "[": "]", "{": "}"}
