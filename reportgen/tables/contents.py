"""What every output draws: a summary, and tables by title."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from mpsgen.errors import MpsgenError, did_you_mean
from reportgen.tables.table import Table, made_distinct

WARNINGS = "Warnings"
"""The title of the table that a saved report ends with."""


class Fact(NamedTuple):
    """One line of the summary. `tone` is `good`, `doubtful`, `bad` or empty."""

    label: str
    value: str | float
    tone: str = ""
    detail: str = ""
    parts: tuple[tuple[str, float], ...] = ()
    """What the value is the sum of, by name."""


class Summary(NamedTuple):
    """What comes before the tables."""

    title: str
    subtitle: str
    facts: tuple[Fact, ...]
    notes: tuple[str, ...] = ()
    alert: str = ""
    """Why the figures cannot be trusted. It goes before everything else."""
    links: tuple[tuple[str, str], ...] = ()
    """Other pages that a page leads to: the text, and the path relative to this page."""
    answer: str = ""
    """The note that answers a question. A page leads with it."""

    def facts_and_parts(self) -> Iterator[Fact]:
        """For an output that gives each a line."""
        for fact in self.facts:
            yield fact
            yield from (Fact(f"  from {name}", value) for name, value in fact.parts)


class _NoSuchTable(MpsgenError, KeyError):
    """Also a `KeyError`, as a mapping must raise."""


class Contents(Mapping[str, Table]):
    """A read-only mapping from titles to tables."""

    def __init__(self, summary: Summary, tables: Iterable[Table]) -> None:
        self.summary = summary
        tables = list(tables)
        titles = made_distinct(table.title for table in tables)
        self._tables = {
            title: replace(table, title=title) for title, table in zip(titles, tables, strict=True)
        }

    def __getitem__(self, title: str) -> Table:
        if title not in self._tables:
            known = "the tables are " + ", ".join(f'"{other}"' for other in self._tables)
            raise _NoSuchTable(
                f'no table "{title}"', None, did_you_mean(str(title), self._tables, known)
            )
        return self._tables[title]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.summary.title}: {len(self)} tables>"

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
