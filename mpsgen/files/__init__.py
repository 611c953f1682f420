"""Opening, decoding and safely replacing files."""

from mpsgen.files.encoding import decode, plain_text
from mpsgen.files.input import display_name, read_bytes
from mpsgen.files.jobs import is_input, job, keeping_inputs, note_input, refuse_inputs
from mpsgen.files.locks import locked
from mpsgen.files.output import append, cannot_write, inside, replacing
from mpsgen.files.termination import unwind_on_termination
