"""MathProg's words, for an editor to offer."""

from mpsgen.mathprog.functions import FUNCTIONS
from mpsgen.mathprog.parser import lex
from mpsgen.program.draft import Vocabulary

VOCABULARY = Vocabulary(
    lex,
    statements=(
        *("set", "param", "var", "s.t.", "subject to", "minimize", "maximize", "solve"),
        *("check", "display", "printf", "for", "table", "data", "end"),
    ),
    keywords=(
        *("and", "or", "not", "in", "within", "if", "then", "else", "by", "div", "mod", "less"),
        *("union", "inter", "diff", "symdiff", "cross", "Infinity"),
        *("sum", "prod", "setof", "forall", "exists"),
    ),
    options={
        "set": ("dimen", "default"),
        "param": ("integer", "binary", "symbolic", "default"),
        "var": ("integer", "binary"),
        "table": ("IN", "OUT"),
    },
    functions=sorted({*FUNCTIONS, "card", "min", "max"}),
    suffixes=("val", "dual", "lb", "ub", "status"),
)
