"""Another solver's solution of the file that glpsol wrote of a MathProg model."""

import subprocess
from pathlib import Path

import pytest

import mpsgen
import solver_bridge
from tests.support import need_program

MODEL = """\
set S; param most{S};
var x{s in S} >= 0;
minimize loss: %d - sum{s in S} x[s];
s.t. cap{s in S}: 0.5 <= x[s] <= most[s];
data; param: S: most := %s; end;
"""


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solved_by_cbc(flag, file, constant, data):
    need_program("glpsol"), need_program("cbc")
    Path("m.mod").write_text(MODEL % (constant, data))
    subprocess.run(["glpsol", "-m", "m.mod", "--check", flag, file], check=True)
    subprocess.run(["cbc", file, "solve", "printi", "all", "solu", "c.sol"], check=True)
    return mpsgen.load("m.mod")


@pytest.mark.parametrize("constant", [0, -7, 5000])
@pytest.mark.parametrize(("flag", "file"), [("--wlp", "g.lp"), ("--wfreemps", "g.mps")])
def test_each_value_finds_its_entry(flag, file, constant):
    data = "'a b' 1  a_b 2  a-b 3  '2027-01-04' 4  'O''Neil' 5  7 6  '7' 7"
    model = solved_by_cbc(flag, file, constant, data)
    solution = solver_bridge.read_solution("c.sol", model)
    assert solution.values.tolist() == [1, 2, 3, 4, 5, 6, 7]
    assert solution.objective == constant - 28 and solution.status == "optimal"
    assert solver_bridge.verify(model, solution).feasible
    assert ["lacks the constant" in note for note in solution.notes] == [True] * bool(constant)


def test_a_name_that_two_entries_share_is_given_to_neither():
    Path("m.mod").write_text(MODEL % (0, "'a b c' 1  'a_b c' 1"))
    Path("c.sol").write_text("Optimal - objective value -1\n  0 x('a_b_c')  1  0\n")
    with pytest.raises(mpsgen.MpsgenError, match="another model"):
        solver_bridge.read_solution("c.sol", mpsgen.load("m.mod"))


def test_any_other_objective_still_fails(cli):
    Path("m.mod").write_text(MODEL % (10, "'a b' 1"))
    for stated, status in [(-1, 0), (-2, 1)]:
        Path("c.sol").write_text(f"Optimal - objective value {stated}\n  0 x('a_b')  1  0\n")
        assert cli("verify", "m.mod", "c.sol").status == status
