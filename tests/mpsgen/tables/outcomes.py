"""What a user gets from a deck: an optimum or an error, and the warnings."""

import solver_bridge
from mpsgen import MpsgenError, compile
from mpsgen.errors import collecting_warnings


def outcome(deck, **options):
    """The optimum, or None after an error, and all that was said."""
    with collecting_warnings() as heard:
        try:
            model = compile(deck, **options)
        except MpsgenError as error:
            return None, "\n".join(map(str, [*heard, error]))
    return solver_bridge.solve(model).objective, "\n".join(map(str, heard))
