"""The reference has every export, as its docstring reads today."""

import importlib

import pytest

from tests.docs import reference


def test_the_page_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run `make reference`"


@pytest.mark.parametrize("package", reference.PACKAGES)
def test_every_export_is_listed_and_described(package):
    listed = dir(importlib.import_module(package))
    for name, export in reference.exports(package):
        assert name in listed
        assert reference.docstring(export), f"{package}.{name} has no docstring"
