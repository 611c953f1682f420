"""One module a command, each with `EXAMPLE`, `add_arguments(parser)` and `run(args)`.

`run` returns the exit status: 0, or 1 where the answer is no. Bad input raises `MpsgenError`.
"""

SUMMARIES = {
    "run": "compile a model, solve it and print its report",
    "compile": "write a deck or a MathProg model as an MPS or LP file",
    "solve": "solve a model",
    "report": "verify a solution file and report it",
    "verify": "recompute a solution's bounds, rows, integrality and objective",
    "info": "show a model's sizes, families and coefficient ranges",
    "tables": "show what was read from each of a deck's tables",
    "check": "list what solvers will read differently or struggle with",
    "show": "write out a row or column as algebra",
    "convert": "convert a model to fixed MPS, free MPS or LP",
    "diff": "compare two models by meaning",
    "explain": "say why a model is infeasible or unbounded",
    "whatif": "find what a change would cost, and what else would move",
    "alternatives": "find what else is nearly as good",
    "tradeoff": "find what less of one objective costs in another",
    "sensitivity": "find which inputs matter, or how far one can move",
    "example": "list the worked examples, or copy one out",
    "lsp": "serve decks and MathProg models to an editor, as a language server",
    "completion": "print a shell completion script",
}
