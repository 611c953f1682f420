"""`keep` and `keep_from`: earlier decisions, as every kind of run takes them."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import solver_bridge
from mpsgen.errors import MpsgenError, Place
from mpsgen.files import note_input
from mpsgen.model import Model
from solver_bridge import Solution

Earlier = Solution | str | os.PathLike[str]


class Kept(NamedTuple):
    selections: tuple[str, ...] = ()
    solution: Earlier | None = None
    content: bytes | None = None
    """That of the solution's file, where it travels to a worker."""

    @classmethod
    def of(cls, keep: str | Sequence[str], keep_from: Earlier | None) -> "Kept":
        selections = (keep,) if isinstance(keep, str) else tuple(keep)
        if selections and keep_from is None:
            hint = "name the earlier solution, as in --from base.sol; in Python, keep_from"
            raise MpsgenError("--keep needs a solution to take the values from", hint=hint)
        if keep_from is not None and not selections:
            raise MpsgenError("--from needs --keep", hint="name what to keep, as in --keep open")
        if isinstance(keep_from, str | os.PathLike):
            note_input(keep_from)
        return cls(selections, keep_from)

    def carried(self) -> "Kept":
        """With the file read now, since a worker may not have it."""
        if self.solution is None or isinstance(self.solution, Solution):
            return self
        try:
            return self._replace(content=Path(self.solution).read_bytes())
        except OSError as error:
            place, hint = Place(os.fspath(self.solution)), "give --from a solution file"
            raise MpsgenError(f"cannot read the file: {error.strerror}", place, hint) from None

    def applied_to(self, model: Model) -> Model:
        if self.solution is None:
            return model
        if self.content is None or isinstance(self.solution, Solution):
            return solver_bridge.keep(model, self.solution, *self.selections)
        name = os.fspath(self.solution)
        with tempfile.TemporaryDirectory(prefix="mpsgen-") as scratch:
            (copy := Path(scratch, Path(name).name)).write_bytes(self.content)
            try:
                kept = solver_bridge.keep(model, copy, *self.selections)
            except MpsgenError as error:
                if error.place is None or error.place.file != str(copy):
                    raise
                place = error.place._replace(file=name)
                raise MpsgenError(error.message, place, error.hint) from None
        changes = tuple(change.replace(str(copy), name) for change in kept.changes)
        return replace(kept, changes=changes, inputs=model.inputs)
