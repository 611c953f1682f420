"""A finished run, which nothing changes. Each report on it gets a fresh run of its own."""

from mpsgen.compiler.run.context import Context
from mpsgen.compiler.run.values import ValuesBySymbol
from mpsgen.program.symbols import Symbol


class Instance:
    def __init__(self, context: Context) -> None:
        # In order of declaration, so that pickling a long chain of definitions goes no deeper
        # than one of them.
        own = {symbol: values.forked() for symbol, values in context.values.items()}
        self._values = {**context.values.finished, **own}
        self._members = context.members
        self.limits = context.limits
        self._quoted_texts = context.quoted_texts

    @property
    def symbols(self) -> list[Symbol]:
        return list(self._values)

    def new_run(self) -> Context:
        values = ValuesBySymbol(self._values)
        return Context(self.limits, self._members.forked(), self._quoted_texts, values)
