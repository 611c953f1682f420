"""A model with all its data, ready to be sent to another process or machine."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from mpsgen.errors import MpsgenError
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.mathprog.compilation import compile_sources
from mpsgen.mathprog.parser import extent, parse
from mpsgen.mathprog.sources import PathLike, Sources
from mpsgen.model import Model
from mpsgen.program.source import Span


class Bundle(NamedTuple):
    sources: Sources
    scenarios: tuple[str, ...] = ()

    @classmethod
    def gather(
        cls,
        path: PathLike,
        *,
        data: PathLike | Sequence[PathLike] | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> "Bundle":
        """A table whose file's name is computed is left for each case to read."""
        sources = Sources(path, data, limits)
        for branch in parse(sources.model).statements:
            for arguments in branch.find_data("arguments") if branch.data == "table_in" else ():
                at = Span().within(sources.model, *extent(arguments.children[-1]))
                with suppress(MpsgenError):
                    sources.table(sources.model.text[at.start + 1 : at.end - 1], at)
        return cls(sources)

    def compile(
        self, scenario: str | None = None, params: Mapping[str, object] | None = None
    ) -> Model:
        return compile_sources(self.sources, params or {})
