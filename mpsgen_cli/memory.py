"""Keeping the memory that arrays free, for the next ones."""

import sys
from contextlib import suppress

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's numbers for these settings
_LARGEST_REUSED = 32 << 20
_MOST_KEPT = 256 << 20


def reuse_freed_memory() -> None:
    """By default glibc hands freed arrays back to the kernel, which must clear them for the next.

    A condition on millions of pairs is tested in blocks, and then takes two to four times as long:
    see `no_join` among the benchmark's shapes. Only the command may change this for its process.
    """
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):  # another C library
            set_option = ctypes.CDLL(None).mallopt
            set_option(_MMAP_THRESHOLD, _LARGEST_REUSED)
            set_option(_TRIM_THRESHOLD, _MOST_KEPT)
