"""`mpsgen example`: list the worked examples, or copy one out."""

import argparse
from pathlib import Path

from mpsgen import MpsgenError
from mpsgen.errors import Place, did_you_mean
from mpsgen.files import replacing
from mpsgen_cli import terminal

EXAMPLE = "mpsgen example\nmpsgen example ocpeps && mpsgen run ocpeps/ocpeps.deck"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="the example to copy")
    parser.add_argument("folder", metavar="DIR", nargs="?", help="where to put it (default: NAME)")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> int:
    decks = _example_decks()
    if args.name is None:
        summaries = {name: _summary(deck) for name, deck in decks.items()}
        if args.json:
            terminal.print_json({"examples": summaries})
        else:
            width = max(map(len, summaries))
            print("\n".join(f"{name:<{width}}  {text}" for name, text in summaries.items()))
        return 0
    if args.name not in decks:
        hint = did_you_mean(args.name, decks, f"the examples are: {', '.join(decks)}")
        raise MpsgenError(f"there is no example {args.name}", hint=hint)
    folder = Path(args.folder or args.name)
    _copy(decks[args.name].parent, folder)
    deck = folder / decks[args.name].name
    if args.json:
        terminal.print_json({"deck": str(deck)})
    else:
        print(f"Copied to {folder}. Try: mpsgen run {deck}")
    return 0


def _example_decks() -> dict[str, Path]:
    package = Path(__file__).resolve().parent.parent
    # A wheel carries the examples inside this package; a checkout keeps them beside it.
    root = package / "fixtures" if (package / "fixtures").is_dir() else package.parent / "fixtures"
    decks = sorted(root.glob("*/*.deck"))
    return {deck.stem: deck for deck in decks if deck.stem == deck.parent.name}


def _summary(deck: Path) -> str:
    return deck.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _copy(example: Path, folder: Path) -> None:
    files = {folder / file.name: file.read_bytes() for file in example.iterdir() if file.is_file()}
    for target, content in files.items():
        if target.exists() and target.read_bytes() != content:
            hint = "name another folder, or remove the file to get the original back"
            raise MpsgenError("the example would overwrite this file", Place(str(target)), hint)
    folder.mkdir(parents=True, exist_ok=True)
    for target, content in files.items():
        with replacing(target) as stream:
            stream.write(content)
