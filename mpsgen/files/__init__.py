"""Opening, decoding and safely replacing files."""

from mpsgen.files.output import refuse_overwriting, replacing

__all__ = ["refuse_overwriting", "replacing"]
