"""Data sections, read on arrays: the members of sets and the values of parameters."""

from mpsgen.mathprog.data.blocks import Data, ParamData, SetData, Shape

__all__ = ["Data", "ParamData", "SetData", "Shape"]
