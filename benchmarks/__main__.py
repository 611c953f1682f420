import argparse
import platform
import sys
import tempfile
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from benchmarks.measure import apart
from benchmarks.parts import PARTS

_PACKAGES = ("mpsgen", "numpy", "lark", "highspy", "linopy", "pyoptinterface", "pulp", "pyomo")


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description="Time mpsgen beside the peers that are installed."
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; or all")
    parser.add_argument("--scale", type=float, default=1.0, help="1 is a million columns")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each; the median counts")
    parser.add_argument("--quick", action="store_true", help="only the two fastest peers")
    parser.add_argument("--models", nargs="+", metavar="NAME", help="only these, for `answer`")
    parser.add_argument("--pyoframe", metavar="PYTHON", help="a Python that has pyoframe")
    parser.add_argument(
        "--mosox", metavar="PYTHON", default=sys.executable, help="a Python that has mosox"
    )
    parser.add_argument("--chart", type=Path, metavar="FILE.svg", help="draw the compile times")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")

    versions = [f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    print(", ".join(versions), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in args.parts or PARTS:
            apart(PARTS[name], args, Path(folder))


main()
