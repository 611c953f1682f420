"""Sizes beyond which input is refused, so that a slip fails at once and not after an hour."""

from typing import NamedTuple


class Limits(NamedTuple):
    """Size limits, which stop a mistaken model or file before it uses up the machine's memory.

    Pass one as `limits=` to raise them. The command's flags for them are `--max-domain`,
    `--max-depth` and `--max-bytes`.
    """

    domain: int = 100_000_000
    """Members of one domain, or terms of one expression."""
    depth: int = 200
    """Levels of nesting in one expression."""
    bytes: int = 16 * 2**30
    """Size of one file after decompression."""


DEFAULT_LIMITS = Limits()
