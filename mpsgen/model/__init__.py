"""The model as plain data. A deck and an MPS file both yield one, and all else takes one."""

from mpsgen.model import algebra
from mpsgen.model.families import Axis, Family, Member, NameField, NamePattern, Subscript
from mpsgen.model.model import Model

__all__ = ["Axis", "Family", "Member", "Model", "NameField", "NamePattern", "Subscript", "algebra"]
