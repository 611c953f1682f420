"""The reference has every export, as its docstring reads today."""

import importlib
import inspect
import re

import pytest

from tests.docs import reference
from tests.support import ROOT


def test_the_page_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run `make reference`"


@pytest.mark.parametrize("package", reference.PACKAGES)
def test_every_export_is_listed_and_described(package):
    listed = dir(importlib.import_module(package))
    for name, export in reference.exports(package):
        assert name in listed
        assert reference.docstring(export), f"{package}.{name} has no docstring"


def classes():
    for package in reference.PACKAGES:
        yield from (each for _, each in reference.exports(package) if inspect.isclass(each))


def test_every_listed_member_is_described():
    listed = [(cls.__name__, *member) for cls in classes() for member in reference.members(cls)]
    assert [(name, head) for name, head, said in listed if not said] == []


def test_every_member_that_the_manual_uses_is_listed():
    pages = [page for page in (ROOT / "docs").glob("*.md") if page.name != "architecture.md"]
    manual = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    for cls in classes():
        used = set(re.findall(rf"(?i)(?<![-/\w]){cls.__name__}\.([a-z_]+)\b", manual))
        listed = {re.match(r"\w+", head)[0] for head, _ in reference.members(cls)}
        suffixes = {
            "csv",
            "deck",
            "html",
            "json",
            "lp",
            "md",
            "mod",
            "mps",
            "png",
            "sol",
            "txt",
            "xlsx",
        }
        assert used - suffixes - listed == set(), cls.__name__
