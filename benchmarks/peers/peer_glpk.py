"""GLPK MathProg: python peer_glpk.py WORKLOAD DATA_DIR OUT.mps"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

workload, data, out = sys.argv[1:]
model = Path(__file__).resolve().with_name(workload + ".mod")
command = ["glpsol", "--check", "-m", model, "--wfreemps", Path(out).resolve()]
with tempfile.NamedTemporaryFile("w", suffix=".dat") as dat:
    if workload == "network":
        # MathProg has no index on a set of pairs, so it is given adjacency lists.
        into, leaving = {}, {}
        with Path(data, "arcs.csv").open(newline="") as f:
            rows = csv.reader(f)
            next(rows)
            for tail, head, _, _ in rows:
                into.setdefault(head, []).append(tail)
                leaving.setdefault(tail, []).append(head)
        for name, lists in ("INTO", into), ("FROM", leaving):
            dat.writelines(f"set {name}[{n}] := {' '.join(v)};\n" for n, v in lists.items())
        dat.write("end;\n")
        dat.flush()
        command += ["-d", dat.name]
    subprocess.run(command, cwd=data, check=True)
