"""GNU MathProg: a model and its data to the syntax tree, and so to a `Model`."""

from collections.abc import Mapping, Sequence

from mpsgen.files import keeping_inputs
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.mathprog.bundle import Bundle
from mpsgen.mathprog.compilation import compile_sources
from mpsgen.mathprog.sources import PathLike, Sources
from mpsgen.model import Model


@keeping_inputs
def compile(
    path: PathLike,
    *,
    data: PathLike | Sequence[PathLike] | None = None,
    params: Mapping[str, object] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    return compile_sources(Sources(path, data, limits), params or {})
