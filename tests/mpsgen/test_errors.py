"""Warnings are collected or muted for one thread, and no other."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from mpsgen.errors import MpsgenWarning, collecting_warnings, muting_libraries, warn


def in_another_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(function, *arguments).result()


def test_the_innermost_collector_gets_the_warning():
    with collecting_warnings() as outer:
        with collecting_warnings() as inner:
            warn("inner")
        warn("outer", hint="do this")
    assert [w.message for w in inner] == ["inner"]
    assert [(w.message, w.hint) for w in outer] == [("outer", "do this")]


def test_another_threads_warning_is_not_collected():
    with pytest.warns(MpsgenWarning, match="theirs"), collecting_warnings() as mine:
        in_another_thread(warn, "theirs")
    assert mine == []


def test_muting_spares_our_warnings_other_threads_and_what_follows():
    with warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("always")
        with muting_libraries():
            warnings.warn("a library's", stacklevel=1)
            warn("ours")
            in_another_thread(warnings.warn, "another thread's")
        warnings.warn("later", stacklevel=1)
    assert [str(w.message) for w in shown] == ["ours", "another thread's", "later"]
