"""`str2time` and `time2str`. The C library's would vary with the locale and the platform."""

import math
import re
from datetime import datetime, timedelta

_EPOCH = datetime(1970, 1, 1)
_EARLIEST, _LATEST = -62135596800, 64092211199
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SHORTHANDS = {"D": "%m/%d/%y", "F": "%Y-%m-%d", "R": "%H:%M", "T": "%H:%M:%S", "h": "%b"}
_SHORTHANDS["r"] = "%I:%M:%S %p"
_MONTH = "|".join(month[:length] for month in _MONTHS for length in range(len(month), 2, -1))
"""As much of a month's name as the text has, from three letters on."""
_READ = {
    **dict.fromkeys("dHmMSy", " *([0-9]{1,2})"),
    **dict.fromkeys("bh", f" *((?ai:{_MONTH}))"),
    "Y": " *([0-9]{1,4})",
    "z": " *(Z|[+-][0-9]{2}(?::?[0-9]{2}|(?![:0-9])))",
}


def seconds_of(text: str, form: str) -> float:
    fields: dict[str, str] = {}
    at = 0
    for directive in re.findall("%.?|.", form):
        if directive[0] == "%" and directive != "%%" and directive[1:] not in _READ:
            raise ValueError(f"it cannot read {directive}; it knows %{' %'.join(_READ)}")
        pattern = _READ.get(directive[1:]) or f" *({re.escape(directive[-1].strip())})"
        if (match := re.compile(pattern).match(text, at)) is None:
            raise ValueError(f"the text does not fit {directive} at character {at + 1}")
        fields[directive[1:].replace("h", "b")], at = match[1], match.end()
    numbers = {key: int(field) for key, field in fields.items() if field.isdecimal()}
    if "y" in numbers:
        numbers["Y"] = numbers["y"] + (1900 if numbers["y"] >= 69 else 2000)
    if "b" in fields:
        starts = [month.lower().startswith(fields["b"].lower()) for month in _MONTHS]
        numbers["m"] = starts.index(True) + 1
    date = numbers.get("Y", 1970), numbers.get("m", 1), numbers.get("d", 1)
    timestamp = datetime(*date, numbers.get("H", 0), numbers.get("M", 0))
    if numbers.get("S", 0) > 60:
        raise ValueError("second must be in 0..60")
    zone = fields.get("z", "Z").replace("Z", "+0000")
    offset = int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:].lstrip(":") or 0))
    return (timestamp - _EPOCH).total_seconds() + numbers.get("S", 0) - offset


def text_of(seconds: float, form: str) -> str:
    if not _EARLIEST <= seconds <= _LATEST:
        raise ValueError("the time must lie between the years 1 and 4000")
    timestamp = _EPOCH + timedelta(seconds=math.floor(seconds + 0.5))
    year, month, day, hour, minute, second, weekday, yearday, _ = timestamp.timetuple()
    iso_year, iso_week, _ = timestamp.isocalendar()
    hour12, sunday_based = (hour + 11) % 12 + 1, (weekday + 1) % 7
    two_digits = {
        **{"C": year // 100, "y": year % 100, "g": iso_year % 100, "m": month, "d": day},
        **{"H": hour, "I": hour12, "M": minute, "S": second, "V": iso_week},
        **{"U": (yearday + 6 - sunday_based) // 7, "W": (yearday + 6 - weekday) // 7},
    }
    fields = {key: f"{number:02}" for key, number in two_digits.items()} | {
        **{"a": _DAYS[weekday][:3], "A": _DAYS[weekday], "u": f"{weekday + 1}"},
        **{"b": _MONTHS[month - 1][:3], "B": _MONTHS[month - 1], "w": f"{sunday_based}"},
        **{"e": f"{day:2}", "k": f"{hour:2}", "l": f"{hour12:2}", "j": f"{yearday:03}"},
        **{"p": "PM" if hour >= 12 else "AM", "P": "pm" if hour >= 12 else "am"},
        **{"Y": f"{year:04}", "G": f"{iso_year:04}", "%": "%"},
    }

    def field(match: re.Match[str]) -> str:
        if match[1] in _SHORTHANDS:
            return re.sub("%(.)", field, _SHORTHANDS[match[1]])
        if match[1] not in fields:
            raise ValueError(f"it cannot write {match[0]}")
        return fields[match[1]]

    return re.sub("%(.?)", field, form)
