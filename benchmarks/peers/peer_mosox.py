"""mosox, a MathProg compiler in Rust: python peer_mosox.py MODEL DATA OUT.mps"""

import re
import sys
from pathlib import Path

import mosox

model, data, out = map(Path, sys.argv[1:])
# mosox has no printf or for, so it is given only the statements above `solve`.
statements = re.split(r"(?m)^\s*(?:solve|end)\s*;", model.read_text(errors="replace"))[0]
records = re.sub(r"(?m)^\s*data\s*;", "", data.read_text(errors="replace"))
try:
    out.write_text(mosox.Model(f"{statements}\ndata;\n{records}").to_mps())
except mosox.MosoxError as error:
    sys.exit(" ".join(str(error).split())[:200])
