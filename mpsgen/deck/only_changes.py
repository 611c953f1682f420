"""Whether a deck that an editor has open is meant for `--with`, and so is no model by itself."""

import re
from collections.abc import Sequence

from mpsgen.program.source import Source
from mpsgen.program.statements import EDITS

_NEED_A_MODEL = {*EDITS, "row", "minimize", "maximize", "report", "scenario"}
_MARK = re.compile(r"^#[ \t]*mpsgen:[ \t]*changes[ \t]*$", re.MULTILINE)


def is_only_changes(sources: Sequence[Source]) -> bool:
    """`sources` are the deck and those that it includes, once parsed.

    No model lacks variables, so this never hides an error of a deck that could run alone. Changes
    that add a variable, or only data, look like the start of a model, and must say what they are.
    """
    keywords = {extent.keyword for source in sources for extent in source.extents}
    lacks_its_model = "var" not in keywords and not keywords.isdisjoint(_NEED_A_MODEL)
    return lacks_its_model or _MARK.search(sources[0].text) is not None
