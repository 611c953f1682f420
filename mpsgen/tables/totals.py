"""Totals and subtotals, among a table's lines or a grid's columns; "line" here means either.

A line whose label says total and whose numbers add up is left out. One that does only one of the
two is kept, and reported if it comes close. One whose label the table states is left out silently.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mpsgen.arrays import Bools, Floats, Ints
from mpsgen.errors import Place, more, warn
from mpsgen.tables.cells.survey import Survey
from mpsgen.tables.sheet import Sheet, Spellings, cell_text, is_blank, trimmed

_SURE = "sub.?totals?|grand.?totals?|zwischensumme|insgesamt|[合総小总][計计]|[합총소]계|итого"
_TOTAL = (
    rf"{_SURE}|tota(?:l|ls|le|les|li|ux|al|lt|is)|summe|summa|suma|somme|gesamt\w*|razem|всего"
    "|yhteensä|toplam|celkem|összesen|^sum|^(?:all|overall|combined|tot|計|σ|∑)\\W*$"
)
_PERHAPS = "sum|overall|combined|^all"
"""In a longer label these may be part of a name: `Dim sum`, `All season`."""
_STATISTICS: dict[str, Callable[..., Floats]] = {
    r"^(?:average|mean)|^(?:avg\.?|mittelwert|平均)$": np.mean,
    "^median$": np.median,
    "^min(?:imum)?$": np.min,
    "^max(?:imum)?$": np.max,
}
_STATISTIC = "|".join([*_STATISTICS, "^count$"])
_STEMS = (
    *("tot", "sum", "somme", "gesamt", "razem", "all", "combined", "toplam", "celkem"),
    *("yhteensä", "összesen", "計", "计", "계", "того", "всего", "σ", "∑"),
    *("av", "mean", "median", "min", "max", "count", "mittel", "平均"),
)
"""Every such word holds one of these, and they are found quickly among a million labels."""
_FORMULA = re.compile(r"[=@][\w.]+\(")
"""In `=SUM(A1)` or `@MAX(A1)`, the word names a function and says nothing of the line."""

_ROUNDING, _CLOSE = 0.02, 0.25
_MOST_COLUMNS = 400
_MOST_LABELLED, _MOST_LISTED = 1000, 8


class Found(NamedTuple):
    certain: Ints
    doubtful: Ints


def find(
    labels: Sequence[Spellings],
    numbers: Callable[[], Floats],
    named: Collection[str],
    are_keys: bool,
) -> Found:
    """`numbers` gives a row for each line. It is only called if some label says total."""
    size = len(labels[0].codes)
    words = [_says(column, named) for column in labels]
    blanks = [is_blank(column) for column in labels]
    blank = np.logical_or.reduce(blanks)
    if not are_keys:
        blank[:-1] = False  # cells that are no keys may well be blank
    if not any(words) and not blank.any():
        return Found(np.zeros(0, np.intp), np.zeros(0, np.intp))

    def saying(pattern: str) -> list[Bools]:
        return [
            np.isin(column.codes, [code for code, text in said.items() if _has(pattern, text)])
            for column, said in zip(labels, words, strict=True)
        ]

    may_sum = saying(f"{_TOTAL}|{_PERHAPS}")
    summed = [says | empty for says, empty in zip(may_sum, blanks, strict=True)]
    is_total = np.logical_or.reduce([*may_sum, blank])
    is_statistic = np.logical_or.reduce(saying(_STATISTIC)) & ~is_total
    rows, values = np.flatnonzero(is_total), numbers()
    own, parts = values[rows], np.where((is_total | is_statistic)[:, None], 0, values)
    counted = np.column_stack([parts, ~(is_total | is_statistic)])
    is_whole = (parts == np.round(parts)).all(axis=0)
    # One label is one kind of line: a company called Total does not add up in most years.
    pairs = zip(summed, labels, strict=True)
    kinds = _groups([np.where(says, column.codes, -2)[rows] for says, column in pairs])
    adds_up, is_close, is_copy = (np.zeros(len(rows), bool) for _ in range(3))
    for sums in _sums(counted, values, rows, labels, summed):
        sums, count = sums[:, :-1], sums[:, -1:]
        gap, several = np.abs(own - sums), count[:, 0] > 1
        slack = np.maximum(_ROUNDING * np.abs(own), np.where(is_whole, (count + 1) / 2, 0.5))
        rounded = _mostly(gap <= np.minimum(slack, _CLOSE * np.abs(own)), own)
        usual = _majority(rounded, kinds)
        is_copy |= usual & (rounded | ~blank[rows])
        adds_up |= usual & rounded & several
        exceeds = (count > 2) & (sums * own > 0) & (np.abs(own) > np.abs(sums))
        is_close |= _majority(
            _mostly((gap <= _CLOSE * np.abs(own)) | exceeds, own) & several, kinds
        )
    adds_up |= is_copy & adds_up.any()  # such as the subtotal of a single line
    is_clear = np.logical_or.reduce([*saying(_TOTAL), blank])[rows]
    certain = np.isin(np.arange(size), rows[adds_up & is_clear])
    while (beside := is_statistic & ~certain & _next_to(certain)).any():
        certain |= beside
    doubtful = np.logical_or.reduce(saying(_SURE))
    doubtful[rows] |= adds_up | (is_close & is_clear & ~(blank[rows] & are_keys))
    entries = values[~is_total & ~is_statistic]
    if is_total[-1] and is_clear[-1] and not blank[-1] and len(entries):
        # The sum of the only line, or one whose range the later lines were never added to.
        running = np.cumsum(entries, axis=0)[min(1, len(entries) - 1) :]
        last = np.broadcast_to(values[-1], running.shape)
        doubtful[-1] |= len(rows) == 1 and _mostly(np.isclose(running, last), last).any()
    if is_statistic[-1] and len(entries) > 2:
        slack = np.where(is_whole & (values[-1] == np.round(values[-1])), 0.5, 0)
        for pattern, statistic in _STATISTICS.items():
            if any(says[-1] for says in saying(pattern)):
                right = np.isclose(values[-1:], statistic(entries, axis=0), 0.005, slack)
                doubtful[-1] |= _mostly(right & (np.ptp(entries, axis=0) > 0), values[-1:])[0]
    return Found(np.flatnonzero(certain), np.flatnonzero(doubtful & ~certain))


def _has(words: str, text: str) -> bool:
    return re.search(rf"(?<![a-zа-я])(?:{words})(?![a-zа-я])", text) is not None


def _says(column: Spellings, named: Collection[str]) -> dict[int, str]:
    """The labels that hold a word for a total or a statistic, by code and in lower case."""
    cells = column.distinct
    try:
        joined = "\0".join(cells).lower()  # type: ignore[arg-type]  # they are nearly always text
    except TypeError:
        joined = "\0".join(map(cell_text, cells)).lower()
    offsets = [m.start() for stem in _STEMS if stem in joined for m in re.finditer(stem, joined)]
    if not offsets:
        return {}
    texts = joined.split("\0")
    ends = list(accumulate(len(text) + 1 for text in texts))
    codes = np.unique(np.searchsorted(ends, offsets, "right")).tolist()
    return {
        code: texts[code].strip()
        for code in codes
        if code < len(cells)
        and _has(f"{_TOTAL}|{_PERHAPS}|{_STATISTIC}", texts[code].strip())
        and not _FORMULA.match(texts[code].strip())
        and cell_text(cells[code]) not in named
    }


def _sums(
    parts: Floats, values: Floats, rows: Ints, labels: Sequence[Spellings], summed: list[Bools]
) -> Iterator[Floats]:
    """Each way to say what some rows are totals of: the sums, with a last column that counts."""
    running = np.cumsum(np.vstack([np.zeros(parts.shape[1]), parts]), axis=0)
    between = np.diff(running[[0, *rows, -1]], axis=0)
    yield from (between[:-1], between[1:], np.broadcast_to(running[-1], between[1:].shape))
    yield np.column_stack([values.sum(axis=0) - values[rows], np.full(len(rows), len(values) - 1)])
    patterns = np.column_stack([says[rows] for says in summed])
    for pattern in np.unique(patterns, axis=0):  # the lines that share a total's other labels
        if shared := [label for label, says in zip(labels, pattern, strict=True) if not says]:
            plain = [label.numbers for label in shared if label.numbers is not None]
            groups = _groups([*(label.codes for label in shared), *plain])
            sums = np.zeros((groups.max() + 1, parts.shape[1]))
            np.add.at(sums, groups, parts)
            yield sums[groups[rows]] * (patterns == pattern).all(axis=1)[:, None]


def _groups(columns: Sequence[Ints | Floats]) -> Ints:
    groups: Ints = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        distinct, codes = np.unique(column, return_inverse=True)
        groups = np.unique(groups * len(distinct) + codes, return_inverse=True)[1]
    return groups


def _mostly(holds: Bools, own: Floats) -> Bools:
    """A line of totals may also hold averages and prices, so a third of its numbers will do."""
    count = (holds & (own != 0)).sum(axis=1)
    return np.asarray((count > 0) & (3 * count >= (own != 0).sum(axis=1)))


def _majority(holds: Bools, kinds: Ints) -> Bools:
    return np.asarray((2 * np.bincount(kinds, holds) >= np.bincount(kinds))[kinds])


def _next_to(chosen: Bools) -> Bools:
    return np.asarray(np.append(False, chosen[:-1]) | np.append(chosen[1:], False))


def numbers_of(sheet: Sheet, columns: Sequence[int], turned: bool = False) -> Floats:
    """A row for each line, or if `turned` for each column. Any cell that is no number is 0."""
    if not turned:
        columns = columns[:_MOST_COLUMNS]
    readings = []
    for group in [columns] if turned else [[column] for column in columns]:
        survey = Survey(sheet.spellings(group, "."))
        for mark in [*survey.marks] or (".," if survey.doubtful else "."):
            read = survey if mark == "." else Survey(sheet.spellings(group, mark))
            matrix = read.values(mark).reshape(len(sheet), len(group))
            readings.append(matrix.T if turned else matrix)
    return np.nan_to_num(np.hstack(readings or [np.zeros((len(sheet), 0))]), posinf=0, neginf=0)


def settle(
    labels: Sequence[Spellings],
    numbers: Callable[[], Floats],
    named: Collection[str],
    stated: Collection[str],
    are_keys: bool,
    noun: str,
    place: Callable[[int], Place],
) -> Found:
    """`find` the totals, add those whose labels the table has `stated`, and warn of the others."""
    stated = set(map(trimmed, stated))
    found = find(labels, numbers, {*named} - stated if stated else named, are_keys)
    accepted = np.zeros(len(labels[0].codes), bool)
    for column in labels if stated else ():
        codes = [code for code, cell in enumerate(column.distinct) if cell_text(cell) in stated]
        blank = is_blank(column)
        accepted |= np.isin(column.codes, codes) & ~blank
        if "" in stated:  # only where the numbers agree, as a key may be blank by mistake
            accepted[found.certain] |= blank[found.certain]
    certain, doubtful = (rows[~accepted[rows]] for rows in found)
    if len(certain):
        listed = ", ".join(map(_in_quotes, _own_labels(labels, certain, found.certain)))
        warn(
            f"this {noun} is taken as the total of others, and left out{more(len(certain))}",
            place(int(certain[0])),
            f"if that is right, add `total {listed}` to the table statement\n"
            "to keep it, use its key in quotes in the deck",
        )
    if len(doubtful):
        warn_of_kept(noun, place(int(doubtful[0])), len(doubtful))
    accepted[certain] = True
    return Found(np.flatnonzero(accepted), doubtful)


def _own_labels(labels: Sequence[Spellings], rows: Ints, left_out: Ints) -> list[str]:
    """What to state for these totals. A label that an entry has too would take that with it."""
    kept = {
        cell_text(column.distinct[code])
        for column in labels
        for code in np.unique(np.delete(column.codes, left_out)).tolist()
        if code >= 0
    }
    own: dict[str, None] = {}
    for row in rows[:_MOST_LABELLED].tolist():
        texts = [cell_text(c.distinct[c.codes[row]]) for c in labels if c.codes[row] >= 0]
        words = [t for t in texts if _has(f"{_TOTAL}|{_STATISTIC}", t.lower()) and t not in kept]
        own[words[0] if words else ""] = None
    return list(own)[:_MOST_LISTED]


def _in_quotes(label: str) -> str:
    return '"' + label.replace('"', '\\"') + '"'


def warn_of_kept(noun: str, place: Place, count: int) -> None:
    warn(
        f"this {noun} looks like a total of others, but is read as an entry{more(count)}",
        place,
        'if it is a total, add `total "ITS LABEL"` to the table statement\n'
        "if it is data, use its key in quotes in the deck",
    )
