"""Tables' headers, kept from one edit to the next. A large file is opened on another thread."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread

from mpsgen.deck.table_sources import request_of
from mpsgen.errors import MpsgenError, Place, collecting_warnings
from mpsgen.files import read_bytes
from mpsgen.limits import DEFAULT_LIMITS
from mpsgen.program.statements import TableStatement
from mpsgen.tables import Table, TableRequest, sources

_LARGE_BYTES = 100_000
_MOST_KEPT = 64


class Headers:
    def __init__(self, on_opened: Callable[[], object]) -> None:
        """`on_opened` is called, on another thread, once a large file's header is known."""
        self._on_opened = on_opened
        self._tables: dict[tuple[str, TableRequest], tuple[object, Table | None]] = {}
        self._loading: set[str] = set()

    def open(self, file: str, statement: TableStatement) -> Table | None:
        try:
            status = Path(file).stat()
        except OSError:  # it is open in the editor, and not yet saved
            return None
        request, stamp = request_of(statement), (status.st_mtime_ns, status.st_size)
        key = file, request._replace(name="", place=Place(""))  # which change as the user types
        kept = self._tables.get(key)
        if kept is None or kept[0] != stamp:
            if status.st_size <= _LARGE_BYTES:
                self._tables[key] = kept = stamp, _opened(file, request)
            elif file in self._loading:
                return None
            else:
                self._loading.add(file)
                self._tables[key] = stamp, None
                Thread(target=self._load, args=(key, stamp, request), daemon=True).start()
                return None
        for oldest in list(self._tables)[:-_MOST_KEPT]:
            del self._tables[oldest]
        return kept[1]

    def _load(self, key: tuple[str, TableRequest], stamp: object, request: TableRequest) -> None:
        try:
            with suppress(MpsgenError):  # binding the data reports it
                self._tables[key] = stamp, _opened(key[0], request)
        finally:
            self._loading.discard(key[0])
            self._on_opened()


def _opened(file: str, request: TableRequest) -> Table:
    with collecting_warnings():  # binding the data gives them
        return sources.from_bytes(read_bytes(file, DEFAULT_LIMITS), file, request, DEFAULT_LIMITS)
