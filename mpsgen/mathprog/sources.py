"""A model's files. Each is read once and then held, so that a sweep can send them elsewhere."""

import os
from collections.abc import Sequence
from pathlib import Path

from mpsgen.errors import MpsgenError, Place
from mpsgen.files import plain_text, read_bytes
from mpsgen.limits import Limits
from mpsgen.mathprog.hints import MATHPROG
from mpsgen.program.source import Source, Span

PathLike = str | os.PathLike[str]


class Sources:
    def __init__(
        self, path: PathLike, data: PathLike | Sequence[PathLike] | None, limits: Limits
    ) -> None:
        self.limits = limits
        self.model = self._read(path)
        self.data = []
        for file in [data] if isinstance(data, str | os.PathLike) else data or []:
            if os.path.isdir(file):  # noqa: PTH112 (never raises)
                hint = "name each data file, as in --data base.dat --data more.dat"
                message = "this is a folder, and a MathProg model takes data files"
                raise MpsgenError(message, Place(os.fspath(file)), hint)
            self.data.append(self._read(file))
        self._tables: dict[str, Source] = {}

    def _read(self, path: PathLike) -> Source:
        file = os.fspath(path)
        return Source(plain_text(read_bytes(file, self.limits), file).decode(), file, MATHPROG)

    def table(self, file: str, named_at: Span) -> Source:
        """From the working folder, as glpsol has it, or else from the model's."""
        if file not in self._tables:
            relative = Path(file.replace("\\", "/"))
            candidates = [relative, Path(self.model.file).parent / relative]
            if (path := next(filter(os.path.isfile, candidates), None)) is None:
                hint = "a table's path starts from the working folder, or else from the model's"
                raise named_at.error(f"there is no file {file}", hint)
            self._tables[file] = self._read(path)
        return self._tables[file]
