"""GNU MathProg: a model and its data to the syntax tree, and so to a `Model`."""

from collections.abc import Mapping, Sequence

from mpsgen.files import keeping_inputs
from mpsgen.limits import DEFAULT_LIMITS, Limits
from mpsgen.mathprog.program import MathProgProgram
from mpsgen.model import Model
from mpsgen.program.program import PathLike


@keeping_inputs
def compile(
    path: PathLike,
    *,
    data: PathLike | Sequence[PathLike] | None = None,
    params: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    return MathProgProgram(path, data=data, limits=limits).bind(params=params, tables=tables)
