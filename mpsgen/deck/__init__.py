"""The deck language: its text to the syntax tree, and so to a model."""

from collections.abc import Mapping, Sequence

from mpsgen.arguments import checked
from mpsgen.deck.program import DeckProgram
from mpsgen.errors import MpsgenError
from mpsgen.files import keeping_inputs
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.model import Model
from mpsgen.program.change_texts import Changes
from mpsgen.program.program import PathLike

__all__ = ["DeckProgram", "compile"]


@checked
@keeping_inputs
def compile(
    path: PathLike | None = None,
    *,
    text: str | None = None,
    scenario: str | None = None,
    params: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    data: PathLike | None = None,
    changes: Changes = None,
    objective: str | Sequence[str] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    """Compile the deck at `path`, or the one in `text`, which may be indented as a whole.

    `params` replaces scalar parameters, after `scenario` has. `tables` replaces tables by name,
    each with a file's path, a pandas or polars frame or a dict of arrays. `data` is the folder of
    the table files, if it is not the deck's own: for `text`, the current one.

    `changes` are statements such as `'fix open["Elm"] = 1'`, or decks of them, to add to it. A key
    of `params` may name one entry, as `"cost[Elm]"`. `objective` picks and ranks its objectives.
    """
    if (path is None) == (text is None):
        raise MpsgenError("compile takes a deck's path or its text, and not both")
    if isinstance(path, str) and "\n" in path:
        raise MpsgenError("this is a deck's text, not a path", hint="use compile(text=...)")
    program = DeckProgram(path, text=text, data=data, tables=tables, limits=limits)
    return program.bind(scenario=scenario, params=params, changes=changes, objective=objective)
