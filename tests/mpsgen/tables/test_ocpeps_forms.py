"""The worked example gives the same file, byte for byte, from its tables as people save them."""

import csv
import io
import shutil

import openpyxl
import pytest

from tests.support import OCPEPS


def is_number(cell):
    return cell.replace(".", "", 1).isdigit()


def german(rows):
    lines = [
        ";".join(c.replace(".", ",") if is_number(c) else c for c in row) + ";" for row in rows
    ]
    return "\r\n".join(["Übersicht;;", ";;", *lines]).encode("cp1252")


def japanese(rows):
    wide = str.maketrans("0123456789.", "０１２３４５６７８９．")
    lines = [",".join(c.translate(wide) if is_number(c) else c for c in row) for row in rows]
    return "\r\n".join(["電源計画", *lines]).encode("cp932")


def unicode_text(rows):
    return "\r\n".join("\t".join(f" {cell} " for cell in row) for row in rows).encode("utf-16")


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([float(cell) if is_number(cell) else cell for cell in row])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("form", [german, japanese, unicode_text, workbook])
def test_the_same_model(form, cli, tmp_path):
    shutil.copytree(OCPEPS.parent, tmp_path / "data")
    for path in (tmp_path / "data").glob("*.csv"):
        path.write_bytes(form(list(csv.reader(path.read_text().splitlines()))))
    clean = cli("compile", OCPEPS, "--format", "free", "-o", "-")
    assert clean.status == 0
    assert (
        cli("compile", OCPEPS, "--format", "free", "-o", "-", "--data", tmp_path / "data") == clean
    )
