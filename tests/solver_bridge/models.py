"""Small models whose answers are worked out by hand, and the solvers to try them on."""

import textwrap
import warnings

import pytest

import mpsgen
from tests.support import ROOT, need_module, need_program

SAMPLES = ROOT / "tests" / "data" / "solutions"
CASES = ROOT / "tests" / "data" / "solving"
KNAPSACK = CASES / "knapsack.deck"  # whose optimum is 7715, by all eight solvers
PROGRAMS = {"cbc": "cbc", "glpk": "glpsol", "lp_solve": "lp_solve"}
COMMERCIAL = {"gurobi": "gurobipy", "cplex": "cplex", "xpress": "xpress"}
SOLVERS = ["highs", *PROGRAMS, "scip", *COMMERCIAL]

# Both WOOD and the top of LABOUR bind: 3 chairs and 1 table, for 9 + 4 + 8 = 21. The duals solve
# w + l = 3 and w + 3l = 4, so w = 2.5 and l = 0.5.
WORKSHOP = """
var make[p in {"chair", "table", "stool"}]
maximize profit: 3 * make["chair"] + 4 * make["table"] + make["stool"] + 8
row WOOD: make[*] <= 4
row LABOUR: 1 <= make["chair"] + 3 * make["table"] <= 6
"""

# Opening site 2 costs 900 + 2 * 5 = 910, and site 1 costs 1005, however large the coefficient.
FIXED_CHARGE = """
var x[i in 1..2]
var z[i in 1..2] binary
minimize cost: 1000 * z[1] + 900 * z[2] + x[1] + 2 * x[2]
row LINK[i in 1..2]: x[i] <= {} * z[i]
row NEED: x[*] >= 5
"""

ORDERED_SET = """NAME SET FREE
ROWS
 N COST
 L LIM
COLUMNS
 X COST -1 LIM 1
 Y COST -1 LIM 1
RHS
 RHS LIM 10
BOUNDS
 UP BND X 6
 UP BND Y 5
SOS
 S1 PICK
  X 1
  Y 2
ENDATA
"""

# LIM holds only while ON is 1. ON = 0 gives -10, and ON = 1 gives -5 - 1.
INDICATOR = """NAME SWITCH FREE
ROWS
 N COST
 L LIM
COLUMNS
 X COST -1 LIM 1
 ON COST -1
RHS
 RHS LIM 5
BOUNDS
 UP BND X 10
 BV BND ON
INDICATORS
 IF LIM ON 1
ENDATA
"""

# X^2 + XY + Y^2 - 6X - 6Y is least at X = Y = 2.
QUADRATIC = """NAME BOWL FREE
ROWS
 N COST
 L LIM
COLUMNS
 X COST -6 LIM 1
 Y COST -6 LIM 1
RHS
 RHS LIM 10
QUADOBJ
 X X 2
 X Y 1
 Y Y 2
ENDATA
"""

# A market split: plans are easy to find, and the best one takes hours to prove.
HARD = """
param a[i in 1..6, j in 1..50] = (7919 * i * i * j + 31 * j ^ 3 + 1009 * i * j * j) % 9973 % 100
var x[j in 1..50] binary
var miss[i in 1..6]
minimize total: miss[*] + 1
row SPLIT[i in 1..6]:
  sum(a[i, j] * x[j] for j in 1..50) + miss[i] = floor(sum(a[i, j] for j in 1..50) / 2)
"""


def need_solver(solver):
    """The commercial solvers are optional even where every other tool is required."""
    if solver in PROGRAMS:
        need_program(PROGRAMS[solver])
    elif solver == "scip":
        need_module("pyscipopt")
    elif solver in COMMERCIAL:
        pytest.importorskip(COMMERCIAL[solver])


def load(folder, text):
    """A deck's or an MPS file's model."""
    path = folder / ("model.mps" if text.startswith("NAME") else "model.deck")
    path.write_text(textwrap.dedent(text))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return mpsgen.read(path) if text.startswith("NAME") else mpsgen.compile(path)
