"""Save the files that a MathProg model prints: under the output folder, and over no input."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from mpsgen.errors import MpsgenError
from mpsgen.files import append, cannot_write, inside, is_input, replacing
from mpsgen.model import PrintedFile


class OutputFolder(NamedTuple):
    """Where the names of a model's files start from."""

    path: Path
    staging: Path | None = None
    """Where the folder's files are made, if they are moved in later."""
    anywhere: bool = False
    """A name may lead out of the folder."""
    taken: Collection[Path] = ()
    """Our own files there."""

    def locate(self, files: Iterable[PrintedFile]) -> list[Path]:
        """Refuse any file that may not be written, so that none is written before that is known."""
        taken = {os.path.realpath(path).casefold(): "one of mpsgen's own" for path in self.taken}
        paths = []
        for name, _, _, place in files:
            try:
                path = inside(self.path, name, place)
            except MpsgenError as error:
                if not self.anywhere:
                    hint = "give it a path within the folder, or allow this with --write-anywhere"
                    raise MpsgenError(error.message, place, hint) from None
                path = self.path / name.replace("\\", "/")
            clash = "an input" if is_input(path) else taken.get(os.path.realpath(path).casefold())
            if clash:
                message = f"the model would write over {path}, which is {clash}"
                raise MpsgenError(message, place, "give the file another name, or use another -o")
            paths.append(path)
        return paths

    def save(self, files: Collection[PrintedFile]) -> list[Path]:
        """Returns those that are in their place already, and not staged."""
        saved = []
        for file, path in zip(files, self.locate(files), strict=True):
            real, folder = Path(os.path.realpath(path)), Path(os.path.realpath(self.path))
            if self.staging is not None and not file.appends and folder in real.parents:
                target = self.staging / real.relative_to(folder)
            else:
                saved.append(target := path)
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise cannot_write(path, error) from None
            if file.appends:
                append(target, file.text.encode())
            else:
                with replacing(target) as stream:
                    stream.write(file.text.encode())
        return saved
