"""A results folder holds the files of a model's last run, whole, beside the user's own.

A run's files are made out of sight and then moved in together. A hidden record has the name and
checksum of each, so a later run can tell what is ours to remove from what the user made or edited.
A lock keeps a second run of the same name out until the first has ended.
"""

import glob
import hashlib
import itertools
import json
import math
import os
import shutil
import stat
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Self

from mpsgen.errors import MpsgenError, Place, warn
from mpsgen.files import cannot_write, is_input, locked, refuse_inputs

_RECORD = ".mpsgen-run"
_UNFINISHED = ".mpsgen-unfinished"
_LOCK = ".mpsgen-lock"
_MODEL = ""
"""In the record, in place of a file's name: the line gives the model's path from the folder."""
_LOCKED = "is open in another program, such as Excel"
_STALE = "what was there before does not hold this run's figures"


class ResultsFolder:
    """Write files under `staging`, and `publish` them. Until then, the earlier run stays."""

    def __init__(
        self, path: str | os.PathLike[str], stem: str, names: Iterable[str], source: str | None
    ) -> None:
        """`stem` and `source` are the model's. `names` are the run's, so far as they are known."""
        self.path, self._stem = Path(path), stem
        self._source = source if source and os.path.isfile(source) else None  # noqa: PTH113
        self.lasting: set[Path] = set()
        """Files that the model appends to. They belong to no one run, so none removes them."""
        self.staging = self.path / f".{stem}.{os.urandom(4).hex()}{_UNFINISHED}"
        self.saved: list[Path] = []
        self._order = {self.path / name: number for number, name in enumerate(names)}
        self._record = self.path / f".{stem}{_RECORD}"
        self._modes: dict[Path, int] = {}
        self._remarks: list[tuple[str, Place, str]] = []

    def __enter__(self) -> Self:
        refuse_inputs(self._record, *self._order)
        made = [p for p in (self.path, *self.path.parents) if not os.path.lexists(p)]
        with ExitStack() as stack:
            stack.callback(_remove_empty, made)
            try:
                self.staging.mkdir(parents=True)
                stack.callback(shutil.rmtree, self.staging, ignore_errors=True)
                stack.enter_context(locked(self.path / f".{self._stem}{_LOCK}"))
            except BlockingIOError:
                message = f"another run of {self._stem} is saving in this folder"
                hint = "wait for it to end, or give this run a folder of its own with -o"
                raise MpsgenError(message, Place(str(self.path)), hint) from None
            except (OSError, ValueError) as error:
                problem = "write in" if os.path.isdir(self.path) else "make"  # noqa: PTH112
                message = f"cannot {problem} the folder: {getattr(error, 'strerror', error)}"
                hint = "choose another with -o"
                raise MpsgenError(message, Place(str(self.path)), hint) from None
            self._clean_up = stack.pop_all()
        return self

    def __exit__(self, _kind: object, error: object, _trace: object) -> None:
        if isinstance(error, MpsgenError):
            error.place = moved(error.place, self.staging, self.path)
        self._clean_up.close()

    def publish(self) -> None:
        """Move in what has been staged. The first time, the earlier run's files go."""
        staged = [path for path in self.staging.rglob("*") if path.is_file()]
        targets = {self.path / path.relative_to(self.staging): path for path in staged}
        try:
            if not self.saved:
                self._clear(targets)
            for target in sorted(targets, key=lambda t: (self._order.get(t, math.inf), t)):
                self.saved.append(self._move_in(targets[target], target))
            for emptied in list(self.staging.iterdir()):
                shutil.rmtree(emptied)
        except OSError as error:
            raise cannot_write(error.filename2 or error.filename or self.path, error) from None
        while self._remarks:  # only now, since a warning may be made to stop the run
            warn(*self._remarks.pop(0))

    def rescue(self, name: str, new_name: str) -> None:
        """Keep one staged file of a run that failed, and leave the earlier run as it is."""
        with suppress(OSError):
            if (self.staging / name).exists():
                kept = self._move_in(self.staging / name, _spare_name(self.path / new_name))
                message = "the run failed after its solve, and the plan is kept here"
                warn(message, Place(str(kept)), "`mpsgen report` takes it, with no new solve")

    def _clear(self, targets: Mapping[Path, Path]) -> None:
        wanted = {*self._order, *targets}
        ours = self._earlier_files(wanted)
        if ours and (other := self._other_model()):
            self._keep_together(ours, other)
        self._record.unlink(missing_ok=True)
        if self._source:
            self._write_record(_MODEL, _path_from(self.path, self._source))
        for path in sorted(ours):
            if path.exists() and not is_input(path):
                with suppress(PermissionError):
                    self._modes[path] = stat.S_IMODE(path.stat().st_mode)
                    path.unlink()
            if path.exists():
                self._note(path, path)
                if path not in targets and not is_input(path):
                    self._remark(path, f"this file of an earlier run {_LOCKED}", _STALE)
            for folder in path.relative_to(self.path).parents[:-1]:
                with suppress(OSError):
                    (self.path / folder).rmdir()
        for path in wanted - ours - targets.keys():
            self._set_aside(path)
        for folder in self.path.glob(f".{glob.escape(self._stem)}.{'?' * 8}{_UNFINISHED}"):
            if folder != self.staging:  # its run was killed
                shutil.rmtree(folder, ignore_errors=True)

    def _other_model(self) -> Path | None:
        """The earlier run's model, if it is another. One that is gone may be this one, moved."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            earlier = (self.path / dict(self._record_lines())[_MODEL]).resolve()
            if self._source and not earlier.samefile(self._source):
                return earlier
        return None

    def _keep_together(self, files: set[Path], model: Path) -> None:
        """In a subfolder, where their names still match each other."""
        kept = _spare_name(self.path / f"{self._stem}-kept")
        for path in files:
            target = kept / path.relative_to(self.path)
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                shutil.copy2(path, target) if is_input(path) else path.rename(target)
            except PermissionError:
                shutil.copy2(path, target)
        message = f"the folder held the results of {model}, which are now in {kept.name}"
        self._remark(self.path, message, "give each model a folder of its own with -o")

    def _earlier_files(self, wanted: set[Path]) -> set[Path]:
        """Those that are still as the earlier run left them. Any others are named."""
        if others := sorted(set(self.path.glob(f".*{_RECORD}")) - {self._record}):
            names = ", ".join(path.name[1:].removesuffix(_RECORD) for path in others)
            message = f"the folder also holds the results of {names}, which are left as they are"
            self._remark(self.path, message, "give each model a folder of its own with -o")
        if self._record.is_file():
            recorded = self._recorded()
            ours = {path for path, checksums in recorded.items() if _checksum(path) in checksums}
            for path in sorted(recorded.keys() - ours - wanted):
                self._remark(path, "this file of an earlier run was edited, so it is kept", _STALE)
            return ours
        found = self._unrecorded()
        if left := sorted(str(path.relative_to(self.path)) for path in found - wanted):
            self._remark(self.path, f"an earlier run seems to have left {', '.join(left)}", _STALE)
        return found & wanted

    def _recorded(self) -> dict[Path, list[str]]:
        """The record may have come from anywhere, so it can name nothing outside the folder."""
        found: dict[Path, list[str]] = {}
        lasting = {path.resolve() for path in self.lasting}
        for name, checksum in self._record_lines():
            with suppress(ValueError):
                path, real = self.path / name, (self.path / name).resolve()
                is_inside = real.relative_to(self.path.resolve()) == Path(name)
                if is_inside and path.is_file() and real not in lasting:
                    found.setdefault(path, []).append(checksum)
        return found

    def _record_lines(self) -> list[tuple[str, str]]:
        pairs = []
        for line in self._record.read_bytes().splitlines():
            with suppress(ValueError):
                match json.loads(line):
                    case [str(name), str(value)]:
                        pairs.append((name, value))
        return pairs

    def _unrecorded(self) -> set[Path]:
        """Release 0.1.0 kept no record. Its runs are known by their names alone."""
        stem = glob.escape(self._stem)
        found = set(filter(Path.is_file, self.path.glob(f"{stem}-comparison*.*")))
        for folder in [self.path, *(self.path.glob("*/") if found else ())]:
            files = [folder / f"{self._stem}{suffix}" for suffix in (".mps", ".sol", ".mps.names")]
            reports = list(folder.glob(f"{stem}-report*.*"))
            if reports and all(path.is_file() for path in files[:2]):
                found.update(filter(Path.is_file, [*files, *reports]))
        return found

    def _set_aside(self, path: Path) -> None:
        """The user's own file has one of the run's names."""
        if os.path.lexists(path) and not (path.is_dir() or is_input(path)):
            kept = _spare_name(path.with_stem(f"{path.stem}-kept"))
            with suppress(PermissionError):
                path.rename(kept)
                message = f"this file is not as a run left it, so it is kept as {kept.name}"
                self._remark(path, message, "save your own work under a name of its own")

    def _move_in(self, staged: Path, target: Path) -> Path:
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_file() and not is_input(target) and _checksum(target) == _checksum(staged):
            self._note(staged, target)
            return target
        self._set_aside(target)
        if not os.path.lexists(target):
            with suppress(PermissionError):
                return self._rename(staged, target)
        why = "is an input" if is_input(target) else "is a folder" if target.is_dir() else _LOCKED
        spare = self._rename(staged, _spare_name(target.with_stem(f"{target.stem}-new")))
        self._remark(target, f"this file {why}, so the new one is saved as {spare.name}", _STALE)
        return spare

    def _rename(self, staged: Path, target: Path) -> Path:
        if target in self._modes:
            staged.chmod(self._modes[target])
        self._note(staged, target)
        return staged.replace(target)

    def _remark(self, path: Path, message: str, hint: str) -> None:
        self._remarks.append((message, Place(str(path)), hint))

    def _note(self, content: Path, target: Path) -> None:
        """Before the move, so that a run cut short leaves no file of ours unrecorded."""
        self._write_record(target.relative_to(self.path).as_posix(), _checksum(content))

    def _write_record(self, name: str, value: str) -> None:
        with self._record.open("a", encoding="ascii") as record:
            record.write(json.dumps([name, value]) + "\n")


def _remove_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _path_from(folder: Path, file: str) -> str:
    """Relative, so that a project can be moved whole."""
    try:
        return Path(os.path.relpath(Path(file).resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return Path(file).resolve().as_posix()


def moved(place: Place | None, staging: Path, folder: Path) -> Place | None:
    """A place in a staged file, as the user will know it."""
    if place is None or not Path(place.file).is_relative_to(staging):
        return place
    return place._replace(file=str(folder / Path(place.file).relative_to(staging)))


def _checksum(path: Path) -> str:
    with suppress(PermissionError), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha1").hexdigest()
    return os.urandom(4).hex()  # what cannot be read matches nothing


def _spare_name(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not os.path.lexists(name))
