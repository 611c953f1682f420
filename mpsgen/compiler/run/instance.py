"""A finished run, which nothing changes. Each report on it gets a fresh run of its own."""

from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import ValuesBySymbol


class Instance:
    def __init__(self, context: Context) -> None:
        # In order of declaration, so that pickling a long chain of definitions goes no deeper
        # than one of them.
        self._values = {symbol: values.forked() for symbol, values in context.values.items()}
        self._members = context.members
        self._limits = context.limits
        self._quoted_texts = context.quoted_texts

    def new_run(self) -> Context:
        values = ValuesBySymbol(self._values)
        return Context(self._limits, self._members.forked(), self._quoted_texts, values)
