"""OSeMOSYS and national data for it, which are other people's and are read where they lie.

MPSGEN_OSEMOSYS lists the folders that hold them, as PATH does. docs/performance.md has the sources.
"""

import gzip
import os
import shutil
from pathlib import Path

MODELS = {
    "long": "osemosys.txt",
    "short": "osemosys_short.txt",
    "fast": "osemosys_fast.txt",
    "long 2021": "osemosys_1_0.txt",
    "short 2021": "osemosys_short_1_0.txt",
    "fast 2021": "osemosys-fast.txt",
    "MUIO": "OSeMOSYS_Model_MUIO_Ver5.4.txt",
    "cloud": "osemosys_code_cloud.txt",
}


def fetched(name: str, folder: Path) -> Path:
    """A plain copy in `folder` of one of the files, which may lie gzipped."""
    for place in filter(None, os.environ.get("MPSGEN_OSEMOSYS", "").split(os.pathsep)):
        for path, opener in [(Path(place, name), open), (Path(place, f"{name}.gz"), gzip.open)]:
            if path.is_file():
                with opener(path, "rb") as original, (folder / name).open("wb") as copy:
                    shutil.copyfileobj(original, copy)
                return folder / name
    raise FileNotFoundError(f"{name} is in no folder that MPSGEN_OSEMOSYS lists")


def case(form: str, data: str, folder: Path) -> tuple[Path, Path]:
    return fetched(MODELS[form], folder), fetched(f"{data}.dat", folder)
