"""The advice that quotes a deck's syntax, by the key that the compiler asks for."""

from mpsgen.program.source import Language

_LIST_ALL = "\nalso list there every other column of it that the deck uses"
_HINTS = {
    "aggregate": "write {name}(EXPR for DOMAIN)",
    "all of an indexed set": "list their members: {{j for i in SET, j in {name}[i]}}",
    "blank mark": "if it marks an empty cell, add `blank {mark}` to the table statement, "
    "with `default 0` if that means 0",
    "choose a table": "say which: {table}.{name}",
    "no table": "a dot stands between a table and its column; a range has two dots, as in a..b",
    "usage of all": "write all(CONDITION for DOMAIN)",
    "usage of any": "write any(CONDITION for DOMAIN)",
    "usage of atan2": "write atan2(Y, X)",
    "bound twice": "bind another name, or test it with `if {name} in {set}`",
    "date as a number": "write date(t, DAYS) for a later day, or hours(a, b) for a duration",
    "declared name bound": "bind another name; to select by its value, add `if other == {name}`",
    "empty cell": "fill in {cell}, or give the table a default, such as `default 0`",
    "empty row": "an empty sum, a preset or a zero coefficient can remove a row's variables; "
    "correct the data, or leave the row out with an `if`",
    "extreme of nothing": "give a value for the empty case: (A if count(for DOMAIN) > 0 else B)",
    "guard": "correct the data, or handle this case with a condition: (A if CONDITION else B)",
    "guard in a report": "the cell is left empty; to give it a value, write: A if CONDITION else B",
    "infinite coefficient": "use a finite number, or leave the term out with an `if`",
    "infinite limit": "`inf` may only mean that there is no bound, as in x <= inf",
    "infinite term": "look for `inf` in its terms",
    "lag": "for the member next to {name} in its set, write {step}({name})",
    "lag or duration": "write {step}({name}, STEPS) for a member, date({name}, DAYS) for a day, "
    "or hours(a, b) for a duration",
    "list a column": "add `{entry}` to the `columns` of {table}, on {line}",
    "marginal": "write {name}(NAME[...]) with the name of a {kind}",
    "missing bound": "give {name} the tightest bound that is true, with `{sign}` on {line}",
    "missing entry": "add the entry, or leave it out with an `if`, or add `default 0` to the "
    "declaration on {line}",
    "missing key": "add the entry, or leave it out with an `if`",
    "name a column": "name that column where its table is declared: `columns {entry}`" + _LIST_ALL,
    "name the set": "write {name}({member}, SET), to say which set's order {member} follows",
    "names compared": "to follow the set, write ord(a) < ord(b)",
    "no lower bound": "the lower bound is 0 unless stated or `free`",
    "no variables": "declare one with `var`, as in: var x[k in 1..3] <= 10",
    "not a set": 'write a range such as 1..K, members such as {{"a", "b"}}, or the name of a set '
    "or table",
    "not binary": "declare {name} `binary`, on {line}",
    "one part": "make a set of one part of each tuple: {{b for (a, b) in {set}}}",
    "past the end": "leave it out with `if {member} != {end}({set})`, or wrap round with prevw "
    "or nextw",
    "paths": "paths are relative to the deck, or to --data DIR",
    "range in another order": "to follow {set}, write sum({name}[...] for s in {set} "
    "if ord(s) <= ord(t))",
    "range of text": "name the set that the dates or names come from: t in SET if t in A..B\n"
    "for a calendar, write {{date(FIRST_DAY, k) for k in 0..DAYS - 1}}",
    "report column": "add an indented line such as `value = x[k]`",
    "row as a value": "in a report, use dual({name}[...]), activity(...) or slack(...)",
    "set as a value": "loop over it with `k in {name}`; for a value in a table, use the "
    "column's header",
    "subscripts": "subscripts take square brackets: {name}[...]",
    "sum with a default": "say which members count: sum({name}[...] for k in SET)",
    "switch": "write `when NAME[...]` or `when not NAME[...]`; a condition on data belongs "
    "in the domain, after `if`",
    "table with no data": 'add `from "file.csv"`, or its header and entries on lines that start '
    "with |",
    "too few subscripts": "give every subscript, or write * in place of one to sum over it",
    "tuple or set": "write a tuple before `in`, and a set after it: (i, j) in ARCS",
    "tuple size": "write {names} before `in`",
    "unknown name": 'declare it first, bind it with `{name} in SET`, or write "{name}" if it '
    "is text",
    "usage of a step": "write {name}(t), {name}(t, STEPS), {name}(t, SET) or {name}(t, SET, STEPS)",
    "usage of date": "write date(t), date(t, DAYS_LATER) or date(YEAR, MONTH, DAY)",
    "usage of first": "write first(SET)",
    "usage of hours": "write hours(FROM, TO)",
    "usage of last": "write last(SET)",
    "usage of ord": "write ord(t), or ord(t, SET)",
    "usage of columns": "write (i, j) in columns(VARIABLE)",
    "usage of count": "write count(SET), or count(for DOMAIN)",
    "usage of max": "write max(A, B, ...), or max(EXPR for DOMAIN)",
    "usage of min": "write min(A, B, ...), or min(EXPR for DOMAIN)",
    "usage of prod": "write prod(EXPR for DOMAIN)",
    "usage of round": "write round(X), or round(X, DIGITS)",
    "usage of sum": "write sum(EXPR for DOMAIN); x[*] and x[1..K] are sums already",
    "variable in data": "variables belong in a row, the objective, a `let` or a report",
    "variables": "variables may be added, multiplied by data, or used in abs, min, max and "
    "piecewise; only the objective may multiply or square them",
    "wrapping range": "take the steps one by one: sum(x[prevw(t, k)] for k in 0..N)",
}
DECK = Language("deck", _HINTS, has_dates=True, forgives_rounding=True)
