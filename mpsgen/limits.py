"""Sizes beyond which input is refused, so that a slip fails at once and not after an hour."""

from typing import NamedTuple


class Limits(NamedTuple):
    """Each field has a command-line flag: `--max-domain`, `--max-depth` and `--max-bytes`."""

    domain: int = 100_000_000
    """Members of one domain, or terms of one expression."""
    depth: int = 200
    """Levels of nesting in one expression."""
    bytes: int = 16 * 2**30
    """Size of one file after decompression."""


DEFAULT_LIMITS = Limits()
