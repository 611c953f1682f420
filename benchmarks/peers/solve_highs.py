"""HiGHS on a file, to a saved solution: python solve_highs.py FILE.mps METHOD [MODEL DATA]

With a MathProg model and its data, glpsol writes the file first.
"""

import subprocess
import sys

import highspy

file, method, *mathprog = sys.argv[1:]
if mathprog:
    model, data = mathprog
    subprocess.run(["glpsol", "--check", "-m", model, "-d", data, "--wfreemps", file], check=True)
highs = highspy.Highs()
highs.silent()
highs.readModel(file)
if highs.setOptionValue("solver", method) != highspy.HighsStatus.kOk:
    sys.exit(f"HiGHS has no method {method}")
highs.run()
highs.writeSolution(f"{file}.sol", 0)
print("optimum", highs.getObjectiveValue())
