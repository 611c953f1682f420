"""CPLEX's XML. Of a pool of solutions, the first is read."""

from xml.parsers import expat

import numpy as np

from mpsgen.errors import MpsgenError, Place
from solver_bridge.files.contents import Entries, Stated, without_plan
from solver_bridge.files.solution_text import FETCH_AGAIN, Source
from solver_bridge.solution import Status

_Attributes = dict[str, str]
_OPTIMAL = {1, 101, 102, 129, 130}
_WITHIN_GAP = 102
_INFEASIBLE = {3, 103}
_UNBOUNDED = {2, 118}
_UNDECIDED = {4, 119, *range(14, 20), *range(120, 127)}  # "either", and FeasOpt's relaxed solutions
_LIMITS = {10, 11, 12, 13, 25, 106, 108, 112, 114, 132}


def recognises(source: Source) -> bool:
    return b"<CPLEXSolution" in source.head


def status_of(code: int, feasible: bool) -> Status:
    if code in _INFEASIBLE:
        return "infeasible"
    if code in _UNBOUNDED:
        return "unbounded"
    if feasible and code not in _UNDECIDED:
        return "optimal" if code in _OPTIMAL else "feasible"
    return "limit" if code in _LIMITS else "unknown"


def read(source: Source) -> Stated:
    elements = _elements(source)
    try:
        header, columns, rows = elements["header"][0], elements["variable"], elements["constraint"]
        code = int(header.get("solutionStatusValue", 0))
        status = status_of(code, header.get("primalFeasible") != "0")
        if status not in ("optimal", "feasible"):
            return without_plan("cplex", status)
        return Stated(
            "cplex",
            "feasible" if code == _WITHIN_GAP else status,
            float(header["objectiveValue"]) if "objectiveValue" in header else None,
            _entries(source, columns, "value", needed=True),
            _entries(source, rows, "slack"),
            _entries(source, rows, "dual"),
            _entries(source, columns, "reducedCost"),
            reason="gap" if code == _WITHIN_GAP else None,
            sparse_from=0 if header.get("writeLevel") == "3" else None,
        )
    except (LookupError, ValueError):
        message = "the XML lacks a CPLEX solution's header, names or values"
        raise MpsgenError(message, Place(source.file), FETCH_AGAIN) from None


def _elements(source: Source) -> dict[str, list[_Attributes]]:
    found: dict[str, list[_Attributes]] = {"header": [], "variable": [], "constraint": []}

    def collect(tag: str, attributes: _Attributes) -> None:
        if tag in found and len(found["header"]) < 2:
            found[tag].append(attributes)

    def refuse(*_: object) -> None:
        raise MpsgenError("a CPLEX solution has no DOCTYPE", Place(source.file), "remove it")

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = collect
    parser.StartDoctypeDeclHandler = refuse  # its entities could expand without end
    data = source.data.lstrip()
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        offset = len(source.data) - len(data) + max(parser.ErrorByteIndex, 0)
        message = f"the XML is cut short or damaged: {expat.ErrorString(error.code)}"
        line = source.data.count(b"\n", 0, offset) + 1
        raise MpsgenError(message, Place(source.file, line), FETCH_AGAIN) from None
    return found


def _entries(
    source: Source, items: list[_Attributes], key: str, needed: bool = False
) -> Entries | None:
    if not (needed or (items and all(key in item for item in items))):
        return None
    names = np.array([item["name"].encode() for item in items], "S")
    return Entries(names, source.numbers([item[key].encode() for item in items], 0))
