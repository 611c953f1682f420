"""The user's options for HiGHS: checking them, and keeping its output off standard output."""

import os
import re
from collections.abc import Mapping
from typing import Any

import highspy

from mpsgen.errors import MpsgenError, did_you_mean
from solver_bridge.solvers.request import OptionValue, option_text

_LOG_SWITCHES = ("output_flag", "log_to_console")
_REPORTING = re.compile("analysis|debug|_dev_|report|^write_")


def prints_directly(options: Mapping[str, OptionValue]) -> bool:
    """Whether HiGHS may write to standard output itself, and not through its log.

    Its diagnostics do, and so do a file that is given no name and the log of cuPDLP.
    """
    if any(_REPORTING.search(name) for name in options):
        return True
    has_log = any(name in options for name in (*_LOG_SWITCHES, "log_file"))
    return has_log and "pdlp" in str(options.get("solver", "")).lower()


def set_options(highs: Any, options: Mapping[str, OptionValue]) -> bool:
    """Returns whether they ask for a log on the console, which a callback must then show."""
    wants_log = False
    highs.setOptionValue("log_to_console", False)
    for name, value in options.items():
        _set_option(highs, name, value)
        if name in _LOG_SWITCHES:
            wants_log |= highs.getOptionValue(name)[1]
            highs.setOptionValue(name, False)
    highs.setOptionValue("output_flag", wants_log or "log_file" in options)
    if wants_log and "log_file" not in options:  # with nowhere to log, it tells us nothing
        highs.setOptionValue("log_file", os.devnull)
    return wants_log


def _set_option(highs: Any, name: str, value: OptionValue) -> None:
    status, default = highs.getOptionValue(name)
    if status != highspy.HighsStatus.kOk:
        known = [option for option in dir(highspy.HighsOptions) if option[0] != "_"]
        hint = did_you_mean(name, known, "see the list of options in the HiGHS manual")
        raise MpsgenError(f'HiGHS has no option "{name}"', hint=hint)
    text = option_text(value)
    try:
        # HiGHS itself reads "fast" as the number 0.
        typed: OptionValue = text if isinstance(default, bool | str) else float(text)
        if type(default) is int and float(text).is_integer():
            typed = int(float(text))
        is_nan = typed != typed
        taken = not is_nan and highs.setOptionValue(name, typed) == highspy.HighsStatus.kOk
    except (ValueError, TypeError):
        taken = False
    if not taken:
        raise MpsgenError(
            f'the HiGHS option {name} cannot be "{text}"',
            hint=f"its default is {option_text(default)}; the HiGHS manual gives its range",
        )
