"""Keeping the memory that arrays free, for the next ones."""

import sys
from contextlib import suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # glibc's numbers for these settings
_LARGEST_REUSED = 64 << 20
_MOST_KEPT = 256 << 20


def reuse_freed_memory() -> None:
    """glibc hands large blocks back at once, and touching fresh ones is a tenth of a compile."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):  # another C library
            set_option = ctypes.CDLL(None).mallopt
            if not set_option(_MMAP_THRESHOLD, _LARGEST_REUSED):  # older ones allow only half
                set_option(_MMAP_THRESHOLD, _LARGEST_REUSED // 2)
            set_option(_TRIM_THRESHOLD, _MOST_KEPT)
            set_option(_ARENA_MAX, 1)  # so that the reader's thread uses that memory too
