"""The advice that quotes MathProg's syntax, by the key that the compiler asks for."""

from mpsgen.program.source import Language

_HINTS = {
    "extreme of nothing": "guard it: if card(SET) > 0 then A else B",
    "guard": "correct the data, or guard it: if CONDITION then A else B",
    "infinite coefficient": "use a finite number, or leave the term out with a condition",
    "infinite term": "look for Infinity in its terms",
    "missing entry": "give it in the data, or add `default 0` to the declaration on {line}",
    "missing key": "leave it out with a condition, as in {{i in I: CONDITION}}",
}
MATHPROG = Language("model", _HINTS, orders_all=True)
