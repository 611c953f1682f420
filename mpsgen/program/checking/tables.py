"""The names that a `table` statement declares: a set of keys, and a parameter for each column."""

from functools import partial

from mpsgen.errors import did_you_mean
from mpsgen.program import statements as st
from mpsgen.program.scope import Offer, Scope
from mpsgen.program.symbols import Parameter, Set
from mpsgen.tables import Table, folded


class TableSymbols:
    def __init__(self, scope: Scope, statement: st.TableStatement, table: Table | None) -> None:
        """Only the table's header is looked at. Without it, `bind` resolves its columns."""
        self.statement = statement
        labels = tuple(key.name.text for key in statement.keys)
        self.keys = Set(statement.name.text, statement.name, labels, labels or ("",))
        self.columns: dict[tuple[int, st.Word | None], Parameter] = {}
        """Those that the deck uses, by position among the headers and by the name it gives."""
        self._headers = [] if table is None else list(table.headers)
        scope.declare(statement.name, self.keys)
        if statement.grid is not None:
            scope.declare(statement.grid, self._column(0, statement.grid))
        elif table is None:
            if statement.columns is None:
                scope.unread.append(self.keys)
        elif statement.columns is None:
            scope.offers.append(Offer(self.keys, self._headers, table.find, self._column))
        else:
            listed = {column.header.text for column in statement.columns}
            scope.unlisted |= {
                header: self.keys for header in table.headers if header not in listed
            }
        for number, (name, header) in enumerate(statement.columns or (), 1):
            position = number if table is None else self._position(table, header)
            scope.declare(name, self._column(position, name))
        scope.listed |= dict.fromkeys(self.columns.values(), self.keys)

    def _position(self, table: Table, header: st.Word) -> int:
        if (position := table.find(header.text)) is None:
            others = f"its headers are: {', '.join(table.titles)}"
            hint = did_you_mean(header.text, table.titles, others)
            raise header.error(f'{self.keys.name} has no column "{header.text}"', hint)
        return position

    def _column(self, position: int, word: st.Word | None = None) -> Parameter:
        if (position, word) not in self.columns:
            labels = self.keys.labels
            if self.statement.grid is not None and position:  # it has a value for each line
                labels = labels[:-1]
            name = word.text if word else self._headers[position]
            column = Parameter(name, word or self.statement.name, labels, labels)
            column.default = self.statement.default
            self.columns[position, word] = column
        return self.columns[position, word]

    def used_columns(self) -> Offer:
        """An offer of only those unlisted columns that the deck uses, which holds no table."""
        used = {self._headers[position]: position for position, word in self.columns if not word}
        by_name = {folded(header): position for header, position in used.items()}
        return Offer(self.keys, list(used), partial(_position_in, by_name), self._column)


def _position_in(positions: dict[str, int], name: str) -> int | None:
    return positions.get(folded(name))
