"""One module a command, each with `EXAMPLE`, `add_arguments(parser)` and `run(args)`.

`run` returns the exit status: 0, or 1 where the answer is no. Bad input raises `MpsgenError`.
"""

GROUPS = {
    "build and solve": {
        "run": "compile a model, solve it, and print and save its report",
        "compile": "write a deck or a MathProg model as an MPS or LP file",
        "solve": "solve a model and print the solution",
        "explain": "say why a model is infeasible or unbounded",
    },
    "ask the next question": {
        "whatif": "find what a change would cost, and which decisions would move",
        "alternatives": "find other solutions that are nearly as good",
        "tradeoff": "find what a gain in one objective costs in another",
        "sensitivity": "find which inputs matter, or how far one can move",
    },
    "read a solver's solution file": {
        "report": "verify a solution file and report it",
        "verify": "check that a solution is feasible, and whether it is proven optimal",
    },
    "look inside a model": {
        "info": "show a model's sizes, families and coefficient ranges",
        "tables": "show what was read from each of a deck's tables",
        "show": "write out a row or column as algebra, or a set or parameter",
        "check": "list what solvers will read differently or struggle with",
        "diff": "list how two models differ, whatever their files' layout",
        "convert": "convert a model to fixed MPS, free MPS or LP",
    },
    "set up": {
        "example": "list the worked examples, or copy one out",
        "lsp": "serve decks and MathProg models to an editor, as a language server",
        "completion": "print a shell completion script",
    },
}
SUMMARIES = {name: summary for commands in GROUPS.values() for name, summary in commands.items()}
