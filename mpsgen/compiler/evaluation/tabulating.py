"""All the entries of an on-demand parameter, in the form of a deck's own."""

from typing import TYPE_CHECKING

from mpsgen.compiler.evaluation import domains
from mpsgen.compiler.evaluation.declared_domains import key_frame
from mpsgen.compiler.evaluation.on_demand import OnDemandParameterValues
from mpsgen.compiler.relational.frame import Frame
from mpsgen.compiler.run.values import ParameterValues
from mpsgen.program import expressions as ex
from mpsgen.program.symbols import Tabulated

if TYPE_CHECKING:
    from mpsgen.compiler.evaluation.evaluator import Evaluator


def tabulated(ev: "Evaluator", symbol: Tabulated) -> ParameterValues:
    """Its stored entries, if the rest are 0 or have no value. Otherwise its whole domain."""
    source = ev.values_of(symbol.source, OnDemandParameterValues)
    default = source.constant_default(ev)
    if default == 0 or (default is None and source.formula is None):
        frame = key_frame(source, source.keys)
    else:
        frame = domains.expand(ev, symbol.source.domain, Frame())
    subscripts: list[ex.Node] = [ex.bound_name(name, symbol.span) for name in symbol.subscripts]
    entry = ex.Reference(symbol.name, subscripts, symbol.source).at(symbol.span)
    entry.free = frozenset(symbol.subscripts)
    values, table = ev.value(entry, frame), ParameterValues(symbol)
    table.keys, table.numbers = frame.keys(symbol.subscripts), ev.as_numbers(values)
    table.atoms = ev.as_atoms(values) if symbol.source.symbolic else None
    return table
