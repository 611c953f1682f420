"""Model files: MPS in and out, and CPLEX LP out."""

from typing import TYPE_CHECKING

from mpsgen.lazy import lazy_exports

if TYPE_CHECKING:
    from mpsgen.formats.writing import format_for, is_stream

__all__ = ["format_for", "is_stream"]

if not TYPE_CHECKING:
    __getattr__ = lazy_exports(__name__, format_for="writing", is_stream="writing")
