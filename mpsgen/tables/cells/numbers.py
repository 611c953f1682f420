"""One cell read as a number, both with a decimal point and with a decimal comma."""

import math
import re
from typing import NamedTuple

EXACT_WHOLE_NUMBERS = 2**53
"""From here on a double cannot tell one whole number from the next."""

_WIDE = "０１２３４５６７８９．，＋－％ｅＥ＄￥／：−–\xa0\u202f\u2009\u3000’"
TO_ASCII = str.maketrans(_WIDE, "0123456789.,+-%eE$¥/:--    '")
_SWAPPED_MARKS = str.maketrans(".,", ",.")
_WORDS = {"inf": math.inf, "infinity": math.inf, "∞": math.inf, "true": 1.0, "false": 0.0}
_DECORATED = r"([-+]?)([$€£¥]?) ?([-+]?)([0-9.,][0-9., ']*?)([eE][-+]?[0-9]+)? ?([%$€£¥]?)"
CODES = (
    "USD|EUR|GBP|JPY|CHF|CNY|INR|BRL|CAD|AUD|NZD|MXN|ZAR|SEK|NOK|DKK|PLN|CZK|HUF|KRW|SGD|HKD|TRY"
    "|kr|zł|Kč|Rs|Fr"
)
_CURRENCY = rf"[A-Z]{{0,2}}\$|[€£¥₹₩₽₺₪₫₱฿円元]|{CODES}"
_GROUPED = r"[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?:[ '][0-9]{3})+|(?:,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?"


class Reading(NamedTuple):
    value: float
    form: str
    """`plain` is always a number. A `code` (`007`, `03.40`) is text that may serve as a number.
    A `styled` number (`8.2%`, `1,200`) or a `word` (`inf`, `(12)`) may be either, as the column
    suggests."""
    currency: str = ""


class Readings(NamedTuple):
    """`1.5` has only the first, `1,5` only the second, and `1,500` two different ones."""

    point: Reading | None
    comma: Reading | None

    def under(self, mark: str) -> Reading | None:
        return self.point if mark == "." else self.comma

    @property
    def proves(self) -> str | None:
        return None if self.point and self.comma else "." if self.point else ","

    @property
    def doubtful(self) -> bool:
        return bool(self.point and self.comma and self.point.value != self.comma.value)


def read_number(text: str) -> Readings | None:
    """The readings of a trimmed cell, or None if it is no number under either mark."""
    if not text.isascii():
        text = text.translate(TO_ASCII)
    if "r." in text or "s." in text:
        text = re.sub(r"(?<=kr|Rs|Fr)\.", "", text)
    if "-" in text[1:]:  # `120,-` and `120.--` are whole amounts, not losses
        text = re.sub(r"(?<=\d[.,])--?(?!\d)", "00", text)
    point = _with_point(text)
    comma = _with_point(text.translate(_SWAPPED_MARKS)) if "." in text or "," in text else point
    if text.endswith(",") or not (point or comma):
        return None
    return Readings(point, comma)


def _with_point(text: str) -> Reading | None:
    unsigned = text[1:] if text.startswith(("-", "+")) else text
    if unsigned.isascii() and unsigned.replace(".", "", 1).isdigit():
        value = float(text)
        if math.isinf(value):
            return None
        padded = unsigned[0] == "0" and unsigned[1:2].isdigit()
        is_code = padded or ("." not in text and abs(value) >= EXACT_WHOLE_NUMBERS)
        return Reading(value, "code" if is_code else "plain")
    if unsigned.lower() in _WORDS:
        return Reading(_WORDS[unsigned.lower()] * (-1 if text[0] == "-" else 1), "word")
    return (_decorated(text) or _accounting(text)) if len(text) < 400 else None


def _accounting(text: str) -> Reading | None:
    """A loss in brackets or with its minus last, a dash for no money, or a currency by its name."""
    currencies = re.findall(_CURRENCY, text)
    if len(currencies) > 1 or not (currencies or text.endswith((")", "-"))):
        return None
    currency = "".join(currencies)
    before, _, after = text.partition(currency) if currency else ("", "", text)
    if before.strip("-+( ") and after.strip("-) "):
        return None
    rest = before.strip() + after.strip()
    if currency and rest == "-":
        return Reading(0.0, "word", currency)
    if loss := re.fullmatch(r"\( *([\d.].*?) *\)|(\d[\d.,' ]*)-", rest):
        rest = f"-{loss[1] or loss[2]}"
    reading = _decorated(rest)
    return reading and Reading(reading.value + 0.0, "word", currency)


def _decorated(text: str) -> Reading | None:
    """A number with an exponent, thousands separators, a percent sign or a currency sign."""
    match = re.fullmatch(_DECORATED, text)
    if match is None:
        return None
    sign, prefix, late_sign, digits, exponent, suffix = match.groups("")
    grouped = not digits.replace(".", "", 1).isdigit()
    if (sign and late_sign) or (prefix and suffix):
        return None
    if grouped and (exponent or not re.fullmatch(_GROUPED, digits)):
        return None
    # Shifting the exponent keeps 8.2% equal to 0.082 to the last bit, which dividing would not.
    power = int(exponent[1:] or 0) - (2 if suffix == "%" else 0)
    digits = digits.replace(",", "").replace(" ", "").replace("'", "")
    value = float(f"{sign}{late_sign}{digits}e{power}")
    if math.isinf(value):
        return None
    if grouped or prefix or suffix or " " in text:
        return Reading(value, "styled", prefix or suffix.strip("%"))
    # Programs write exponents with a sign (R has 1e+05 for 100000); `12E3` is as likely a label.
    return Reading(value, "word" if (text[0] + digits + exponent[1:]).isdigit() else "plain")
