"""The deck language: its text to the syntax tree, and so to a model."""

from collections.abc import Mapping

from mpsgen.compiler.compilation import compile_inputs
from mpsgen.compiler.inputs import Inputs, PathLike
from mpsgen.deck.bundle import Bundle
from mpsgen.deck.parser import parse
from mpsgen.files import keeping_inputs
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.model import Model

__all__ = ["Bundle", "compile"]


@keeping_inputs
def compile(
    path: PathLike,
    *,
    scenario: str | None = None,
    params: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    data: PathLike | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    """Compile the deck at `path`.

    `params` replaces scalar parameters, after `scenario` has. `tables` replaces tables by name,
    each with a file's path, a pandas or polars frame or a dict of arrays. `data` is the folder of
    the table files, if it is not the deck's own. Bad input raises `MpsgenError`.
    """
    return compile_inputs(Inputs(path, parse, data, tables, limits), scenario, params or {})
