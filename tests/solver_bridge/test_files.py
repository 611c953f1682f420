import contextlib
import csv
import random
import subprocess
from dataclasses import replace

import highspy
import pytest
from pytest import approx

import mpsgen
from mpsgen import MpsgenError
from solver_bridge import read_solution, solve, verify, write_solution
from solver_bridge.solving import with_duals
from tests.solver_bridge import models
from tests.solver_bridge.models import SAMPLES, load
from tests.support import OCPEPS, need_program

pytestmark = pytest.mark.filterwarnings("ignore::mpsgen.MpsgenWarning")
EVERY = sorted(path.name for path in SAMPLES.glob("*.*.*"))
PLANS = [name for name in EVERY if not name.startswith("infeasible")]
LPS = [name for name in PLANS if name.startswith("lp.")]
WITH_DUALS = ("raw", "pretty", "glpk", "all", "S4", "detail", "cplex", "duals")
EXPECTED = list(csv.DictReader((SAMPLES / "expected.tsv").read_text().splitlines(), delimiter="\t"))


def model_of(sample):
    return mpsgen.read(SAMPLES / f"{sample.partition('.')[0]}.mps")


def read_text(tmp_path, text, model):
    path = tmp_path / "edited.sol"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return read_solution(path, model)


@pytest.mark.parametrize("sample", PLANS)
def test_each_sample_gives_the_true_values(sample):
    model = model_of(sample)
    solution = read_solution(SAMPLES / sample, model)
    assert verify(model, solution).violations == []
    stem = sample.partition(".")[0].replace("wide", "")
    if stem != "mip":
        assert (solution.duals is not None) == any(word in sample for word in WITH_DUALS)
    priced = with_duals(model, solution)
    assert not any("do not fit" in note for note in priced.notes)
    for line in (line for line in EXPECTED if line["model"] == stem):
        if line["kind"] == "objective":
            assert solution.objective == approx(float(line["value"]), rel=1e-8)
        if line["kind"] == "column":
            assert solution.value(line["name"]) == approx(float(line["value"]), 5e-6, 1e-7)
        if line["dual"]:
            price = priced.dual if line["kind"] == "row" else priced.reduced_cost
            assert price(line["name"]) == approx(float(line["dual"]), 5e-6, 1e-6)
            assert priced.status == "optimal" or "xpress" in sample


@pytest.mark.parametrize("sample", sorted(set(EVERY) - set(PLANS)))
def test_an_infeasible_file_is_never_a_plan(sample):
    solution = read_solution(SAMPLES / sample, model_of(sample))
    silent = any(word in sample for word in ("glpk", "xpress", "scip.sol"))
    assert (solution.status, solution.values) == ("unknown" if silent else "infeasible", None)


@pytest.mark.parametrize("sample", LPS)
def test_one_changed_value_fails_on_its_row(sample, tmp_path):
    model = model_of(sample)
    text = (SAMPLES / sample).read_text().replace("-3.7619", "-3.7719")
    found = verify(model, read_text(tmp_path, text, model)).violations
    assert [(v.name, v.amount) for v in found if v.kind == "row"] == [
        ("BALANCE1", approx(0.03, abs=1e-4))
    ]


@pytest.mark.parametrize("sample", LPS)
def test_a_file_cut_anywhere_never_passes_with_other_values(sample, tmp_path):
    model, data = model_of(sample), (SAMPLES / sample).read_bytes()
    whole = read_solution(SAMPLES / sample, model)
    for size in range(0, len(data), 7):
        with contextlib.suppress(MpsgenError):
            cut = read_text(tmp_path, data[:size], model)
            assert not verify(model, cut).feasible or cut.values == approx(whole.values)
    with pytest.raises(MpsgenError):
        read_text(tmp_path, data[: data.find(b"1.42857") + 4], model)


@pytest.mark.parametrize("sample", LPS)
def test_damage_gives_a_solution_or_the_one_error(sample, tmp_path):
    model, chance = model_of(sample), random.Random(sample)
    for _ in range(40):
        data = bytearray((SAMPLES / sample).read_bytes())
        at = chance.randrange(len(data))
        data[at : at + chance.choice([0, 1, 30])] = chance.choice(
            [b"", b"\n", b" x", b"e999", b"#"]
        )
        with contextlib.suppress(MpsgenError):
            values = read_text(tmp_path, bytes(data), model).values
            assert values is None or len(values) == 5


@pytest.mark.parametrize("sample", LPS)
def test_windows_forms_read_alike(sample, tmp_path):
    model, text = model_of(sample), (SAMPLES / sample).read_text()
    saved = text.rstrip().replace("\n", "\r\n").encode("utf-16")
    expected = read_solution(SAMPLES / sample, model).values
    assert read_text(tmp_path, saved, model).values.tolist() == expected.tolist()


@pytest.mark.parametrize("sample", [s for s in LPS if "plain" not in s and "interior" not in s])
def test_another_models_solution_is_refused_by_name(sample):
    with pytest.raises(MpsgenError, match=r"another model.*NEG00001"):
        read_solution(SAMPLES / sample, model_of("infeasible"))


def test_names_cut_to_one_width(tmp_path):
    model = model_of("lplong")
    text = (SAMPLES / "lplong.gurobi.sol").read_text().splitlines()[2:]
    cut = "".join(f"{line.split()[0][:20]} {line.split()[1]}\n" for line in text)
    assert read_text(tmp_path, cut, model).values[:2] == approx([10 / 3, 10 / 7])


@pytest.mark.parametrize(
    "text",
    [
        "name,value\nmake(chair),2.5\nmake(table),1\n",
        'Plan of May\n\n"name";"value";\nmake[chair];2,5;\nmake[table];1;\n',
        "value,note,name\n2.5,x,make(chair)\n1,,make(table)\n",
        "make(table)\t1\nmake(chair)\t2.5",
        "# by hand\nmake(chair) 2.5\n\nmake(table) 1\n",
    ],
)
def test_two_columns(tmp_path, text):
    solution = read_text(tmp_path, text, load(tmp_path, models.WORKSHOP))
    assert (solution.values.tolist(), solution.objective) == ([2.5, 1, 0], 19.5)


@pytest.mark.parametrize("header", ["name,value\n", "what,how many\n", ""])
@pytest.mark.parametrize("cell", ["n/a", "", "nan"])
def test_a_first_line_without_a_number_is_no_title(tmp_path, header, cell):
    model = load(tmp_path, models.WORKSHOP)
    with pytest.raises(MpsgenError, match="number"):
        read_text(tmp_path, f"{header}make(chair),{cell}\nmake(table),1\n", model)


def test_names_that_hold_commas(tmp_path):
    model = load(tmp_path, "var x[i in 1..2, j in 1..2]\nminimize z: x[*, *]")
    for text in ("x(1,2) 5\n", "x(1,2),5\n", '"x[1,2]",5\n', "x(1,2), 5\n"):
        assert read_text(tmp_path, text, model).values.tolist() == [0, 5, 0, 0]


def run_by_hand(command, file, answer):
    words = command.format(file=file, answer=answer).split()
    done = subprocess.run([need_program(words[0]), *words[1:]], capture_output=True, check=True)
    if "{answer}" not in command:
        answer.write_bytes(done.stdout)


@pytest.mark.parametrize(
    ("format", "objsense", "command"),
    [
        ("fixed", False, "cbc {file} solve printingOptions all solu {answer}"),
        ("free", False, "glpsol --freemps {file} -o {answer}"),
        ("fixed", False, "glpsol --mps {file} -w {answer}"),
        ("lp", False, "glpsol --lp {file} -w {answer}"),
        ("lp", False, "glpsol --lp {file} -o {answer}"),
        ("lp", False, "cbc {file} solve printingOptions all solu {answer}"),
        ("free", False, "lp_solve -fmps {file} -S4"),
        ("free", True, "lp_solve -fmps {file} -S4"),
    ],
)
@pytest.mark.parametrize("constant", [8, -13])
def test_any_of_our_files_comes_back_in_the_models_sense(
    tmp_path, format, objsense, command, constant
):
    model = load(tmp_path, models.WORKSHOP.replace("+ 8", f"+ {constant}"))
    file, answer = tmp_path / f"plan.{'lp' if format == 'lp' else 'mps'}", tmp_path / "answer"
    mpsgen.write(model, file, format=format, objsense=objsense)
    mpsgen.write(model, tmp_path / "other.mps")
    run_by_hand(command, file, answer)
    for same in (model, mpsgen.read(tmp_path / "other.mps")):
        solution = read_solution(answer, same)
        assert (solution.objective, solution.values) == (approx(13 + constant), approx([3, 1, 0]))
        assert solution.duals == approx([2.5, 0.5])


def test_a_plan_that_is_not_optimal_gets_no_duals(tmp_path):
    model = load(tmp_path, models.WORKSHOP)
    mpsgen.write(model, tmp_path / "plan.mps", objsense=True)  # CBC ignores OBJSENSE
    command = "cbc {file} solve printingOptions all solu {answer}"
    run_by_hand(command, tmp_path / "plan.mps", tmp_path / "answer")
    solution = with_duals(model, read_solution(tmp_path / "answer", model))
    assert (solution.status, solution.duals) == ("feasible", None)
    assert "not optimal: the LP reaches 21" in solution.notes[-1]


@pytest.mark.parametrize(
    "command", ["cbc {file} solve solu {answer}", "glpsol --mps {file} -o {answer}"]
)
def test_ocpeps_solved_by_hand(tmp_path, command, cli):
    mpsgen.write(mpsgen.compile(OCPEPS), tmp_path / "plan.mps")
    run_by_hand(command, tmp_path / "plan.mps", tmp_path / "answer")
    assert cli("verify", tmp_path / "plan.mps", tmp_path / "answer").status == 0
    report = cli("report", OCPEPS, tmp_path / "answer", "--json").json
    assert report["objective"] == approx(2523915.6367, rel=1e-7)
    assert len(report["duals"]) == 999
    assert len(report["reports"]) >= 4


def test_what_we_write_is_read_by_us_and_by_highs(tmp_path):
    model = load(tmp_path, models.WORKSHOP.replace("<= 4", "<= 13 / 3"))
    solution = solve(model)
    write_solution(solution, tmp_path / "plan.sol", model)
    again = read_solution(tmp_path / "plan.sol", model)
    for part in ("values", "duals", "reduced_costs"):
        assert getattr(again, part).tolist() == getattr(solution, part).tolist()
    mpsgen.write(model, tmp_path / "plan.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "plan.mps"))
    assert highs.readSolution(str(tmp_path / "plan.sol"), 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == approx([*solution.values, 1])
    for status in ("feasible", "limit", "unbounded"):
        values = solution.values if status == "feasible" else None
        write_solution(replace(solution, status=status, values=values), tmp_path / "s", model)
        assert read_solution(tmp_path / "s", model).status == status


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        (models.ORDERED_SET, "X 6\nY 4", [("PICK", "sos", 4)]),
        (models.INDICATOR, "X 9\nON 0", []),
        (models.INDICATOR, "X 9\nON 1", [("LIM", "row", 4)]),
        (models.INDICATOR, "X 12\nON 0.25", [("X", "bound", 2), ("ON", "integrality", 0.25)]),
        (models.QUADRATIC, "=obj= -11\nX 2\nY 2", [("COST", "objective", 1)]),
        ("var x semicontinuous >= 5 <= 9\nminimize z: x", "x 4", [("x", "semicontinuous", 1)]),
        ("var x semicontinuous >= 5 <= 9\nminimize z: x", "x 0", []),
    ],
)
def test_each_kind_of_violation(tmp_path, text, values, expected):
    model = load(tmp_path, text)
    found = verify(model, read_text(tmp_path, values + "\n", model)).violations
    assert [(v.name, v.kind, v.amount) for v in found] == expected


def test_a_given_tolerance_replaces_the_allowance_for_digits(cli):
    files = SAMPLES / "lp.mps", SAMPLES / "lp.glpk-printable.txt"
    assert cli("verify", *files).status == 0
    assert cli("verify", *files, "--tolerance", "1e-9", "--json").json["feasible"] is False


@pytest.mark.parametrize("sample", ["lp.miplib.sol", "lp.scip.sol", "mip.scip-shell.sol"])
def test_a_file_without_zeros_cut_at_a_line_end_fails_with_a_note(sample, tmp_path):
    kept = (SAMPLES / sample).read_text().splitlines(keepends=True)[:-1]
    solution = read_text(tmp_path, "".join(kept), model_of(sample))
    assert "objective" in [v.kind for v in verify(model_of(sample), solution).violations]
    assert "may be cut short" in solution.notes[-1]


def test_a_negated_maximum_cut_at_a_line_end_fails_with_a_note(tmp_path):
    model = load(tmp_path, models.WORKSHOP.replace("+ 8", "- 10.5"))  # -1.5 without the table
    solution = read_text(tmp_path, "=obj= -2.5\nmake(chair) 3\n", model)
    assert not verify(model, solution).feasible
    assert "may be cut short" in solution.notes[-1]


def test_a_wrong_value_among_omitted_zeros_is_not_taken_for_a_cut(tmp_path):
    model = model_of("lpwide")
    text = (SAMPLES / "lpwide.cbc.sol").read_text().replace("-3.7619", "-3.7719")
    assert verify(model, read_text(tmp_path, text, model)).violations[0].name == "BALANCE1"


@pytest.mark.parametrize("deck", [models.WORKSHOP, models.WORKSHOP.replace("+ 8", "")])
def test_a_value_without_a_name_is_refused(tmp_path, deck):
    with pytest.raises(MpsgenError, match="no name") as refusal:
        read_text(tmp_path, "name,value\nmake(chair),3\n,1\n", load(tmp_path, deck))
    assert refusal.value.line == 3


@pytest.mark.parametrize(
    ("sample", "verdict", "undecided"),
    [
        ("highs-raw.sol", "Infeasible", "Primal infeasible or unbounded"),
        ("highs-pretty.sol", "Infeasible", "Primal infeasible or unbounded"),
        ("scip-shell.sol", "infeasible", "infeasible or unbounded"),
        ("gurobi.json", '"Status": 3', '"Status": 4'),
    ],
)
def test_infeasible_or_unbounded_is_passed_on(tmp_path, sample, verdict, undecided):
    text = (SAMPLES / f"infeasible.{sample}").read_text().replace(verdict, undecided)
    solution = read_text(tmp_path, text, model_of("infeasible"))
    assert (solution.status, solution.values) == ("unknown", None)
    assert "infeasible or unbounded" in solution.notes[0]


def test_only_the_last_columns_of_an_ordered_file_can_be_lost(tmp_path):
    model = load(tmp_path, "var x\nvar y\nminimize z: x + y\nrow NEED: x + y >= 10")
    found = verify(model, read_text(tmp_path, "=obj= 10\ny 9\n", model)).violations
    assert found[0].name == "NEED"


@pytest.mark.parametrize("form", ["x_{}_{}", "x({},{})", "x[{},{}]", "x_({},_{})", "x({},{})_"])
def test_values_of_a_files_names_are_found_as_reports_group_them(tmp_path, form):
    names = [form.format(i, j) for i in (1, 2) for j in (1, 2)]
    columns = "".join(f" {name} cost 1\n" for name in names)
    (tmp_path / "m.mps").write_text(f"NAME m\nROWS\n N cost\nCOLUMNS\n{columns}ENDATA\n")
    solution = read_text(tmp_path, f"{names[1]} 7\n", mpsgen.read(tmp_path / "m.mps"))
    assert solution.value("x", 1, 2) == solution.value("x[1, 2]") == solution.value(names[1]) == 7
    assert solution.value("x", 2.0, "1") == 0
    with pytest.raises(MpsgenError, match=r"no column x\[3,1\]"):
        solution.value("x", 3, 1)


def test_members_that_hold_commas_are_found(tmp_path):
    model = load(tmp_path, 'set S = {"a,b", "c"}\nvar x[i in S, j in S]\nminimize z: x[*, *]')
    solution = read_text(tmp_path, '"x[a,b,c]",5\n', model)
    assert solution.value("x", "a,b", "c") == solution.value("x[a,b,c]") == 5
    assert solution.value('x["c", "a,b"]') == 0


@pytest.mark.parametrize(
    "text",
    [
        "name,value,note\nmake(chair),1,200\nmake(table),1,\n",
        "name,value,note\nmake(chair),1,200\n",
        "name,value,why\nmake(chair),1,200\nmake(table),1,rush\n",
        "name,value,cost\nmake(chair),1,200\nmake(table),1\n",
        "name,value,\nmake(chair),1,200.5\nmake(table),2,300\n",
    ],
)
def test_an_unquoted_thousands_comma_is_refused(tmp_path, text):
    with pytest.raises(MpsgenError, match="one number or two cells") as refusal:
        read_text(tmp_path, text, load(tmp_path, models.WORKSHOP))
    assert refusal.value.line == 2


def test_a_column_of_numbers_beside_the_values(tmp_path):
    text = "name,value,cost\nmake(chair),1,200\nmake(table),2,35\n"
    solution = read_text(tmp_path, text, load(tmp_path, models.WORKSHOP))
    assert solution.value("make", "chair") == 1
