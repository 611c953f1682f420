"""Opening, decoding and safely replacing files."""

from mpsgen.files.encoding import decode, plain_text
from mpsgen.files.input import display_name, read_bytes
from mpsgen.files.output import refuse_overwriting, replacing
