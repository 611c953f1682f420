"""C's `printf`, for every row of a frame."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mpsgen.arrays import starts_of
from mpsgen.compiler.evaluation.evaluator import Evaluator
from mpsgen.compiler.relational.frame import Frame
from mpsgen.errors import warn
from mpsgen.mathprog import functions
from mpsgen.mathprog.symbols import Texts, distinct_texts, spelt
from mpsgen.mathprog.typed import Kind, Typed
from mpsgen.naming import plain
from mpsgen.program.expressions import Node

_DIRECTIVE = re.compile(r"(%%|%[-+ #0]*[0-9]*\.?[0-9]*.?|\\.?)", re.DOTALL)
_CONVERSION = re.compile(r"%[-+ #0]*[0-9]{0,4}(\.[0-9]{0,4})?[difFeEgGs]")
_ESCAPES = {"\\n": "\n", "\\t": "\t", "%": ""}


def formatted(ev: Evaluator, form: Node, arguments: Sequence[Typed], frame: Frame) -> Texts:
    forms, places = distinct_texts(ev, form, frame)
    if len(forms) == 1:
        return _filled(ev, form, forms[0], arguments, frame)
    texts, order = np.empty(frame.size, object), np.argsort(places, kind="stable")
    for text, (start, end) in zip(forms, pairwise(starts_of(np.bincount(places))), strict=True):
        rows = order[start:end]
        texts[rows] = _filled(ev, form, text, arguments, frame.take(rows))
    return texts


def _filled(
    ev: Evaluator, form: Node, text: str, arguments: Sequence[Typed], frame: Frame
) -> Texts:
    texts, waiting = np.full(frame.size, "", object), list(arguments)
    for position, piece in enumerate(_DIRECTIVE.split(text)):
        if not piece:
            continue
        if position % 2 == 0:
            texts += piece
        elif piece[0] == "\\" or piece in ("%", "%%"):
            texts += _ESCAPES.get(piece, piece[1:])
        elif not waiting:  # glpsol stops here, and says nothing
            if not _CONVERSION.fullmatch(piece):
                message = f"printf stops at {piece.strip()}, and leaves out the rest of its format"
                warn(message, form.place, "write %% to print %")
            break
        elif not _CONVERSION.fullmatch(piece):
            hint = "use %d, %i, %f, %e, %g or %s, with any flags, width and precision; %% prints %"
            raise form.error(f"printf cannot convert {piece.strip()}", hint)
        else:
            texts += _converted(ev, piece, waiting.pop(0), frame)
    return texts


def _converted(ev: Evaluator, conversion: str, argument: Typed, frame: Frame) -> Texts:
    node = argument.node
    if conversion[-1] == "s" and argument.kind is Kind.LOGICAL:
        return np.where(ev.truth(node, frame), conversion % "T", conversion % "F").astype(object)
    if conversion[-1] == "s":
        return spelt(ev, ev.value(node, frame), lambda member: conversion % plain(member))
    numbers = ev.number(functions.call("number", [node], node), frame)
    if conversion[-1] in "di":
        numbers = np.floor(numbers + 0.5)
    return spelt(ev, numbers, lambda number: "nan" if number != number else conversion % number)
