"""`mpsgen report`."""

import subprocess

import pytest

from tests.reportgen.decks import POWER
from tests.support import OCPEPS, need_program

PLAN = {"coal,1": 20, "coal,2": 30, "coal,3": 30, "gas,2": 10, "gas,3": 20}


@pytest.fixture
def files(deck_file):
    """The deck, and its plan as names and values, with some values changed."""

    def save(**changes):
        plan = PLAN | {key.replace("_", ","): value for key, value in changes.items()}
        lines = "".join(f"make({key}) {value}\n" for key, value in plan.items())
        return deck_file(POWER), deck_file(lines, "plan.csv")

    return save


def test_it_verifies_and_finds_the_duals(cli, files):
    result = cli("report", *files(), "--json")
    assert (result.status, result.json["objective"], result.json["verified"]) == (0, 310, True)
    assert [record["dual"] for record in result.json["reports"]["MEET"]] == [2, 5, 5]
    assert cli("report", *files(), "--json", "--no-duals").json["duals"] == {}
    assert "Cost ranging: make" in cli("report", *files(), "--ranging").out


def test_a_wrong_plan_is_flagged_at_the_top_of_every_output(cli, files, tmp_path):
    result = cli("report", *files(gas_3=19.5))
    assert result.status == 1
    assert result.out.startswith("VERIFICATION FAILED") and "MEET[3]" in result.out
    for name in ("r.html", "r.csv", "r.txt"):
        saved = cli("report", *files(gas_3=19.5), "-o", tmp_path / name)
        assert saved.status == 1 and saved.out.startswith("VERIFICATION FAILED")
        assert "VERIFICATION FAILED" in (tmp_path / name).read_text()
    assert cli("report", *files(gas_3=19.5), "--tolerance", "0.1").status == 0


def test_all_shows_zeros(cli, files, tmp_path):
    assert "zeros are left out" in cli("report", *files(), "-o", tmp_path / "r.csv").err
    assert "zeros left out" in cli("report", *files()).out
    assert "gas 1 0 3" in " ".join(cli("report", *files(), "--all").out.split())


def test_it_never_overwrites_the_solution(cli, files, tmp_path):
    deck, plan = files()
    before = plan.read_text()
    assert cli("report", deck, plan, "-o", plan).status == 2
    beside = plan.rename(tmp_path / "r-make.csv")
    assert "would be overwritten" in cli("report", deck, beside, "-o", tmp_path / "r.csv").err
    assert beside.read_text() == before


def test_ocpeps_from_the_file_and_cbcs_solution_alone(cli, tmp_path):
    cbc, mps, sol = need_program("cbc"), tmp_path / "o.mps", tmp_path / "o.sol"
    assert cli("compile", OCPEPS, "-o", mps).status == 0
    subprocess.run([cbc, mps, "solve", "solution", sol], check=True, capture_output=True)
    result = cli("report", mps, sol, "--by", "plant,unit", "--json")
    assert result.status == 0
    assert result.json["objective"] == pytest.approx(2523915.6367, rel=1e-7)
    records = result.json["reports"]["Columns by plant, unit"]
    assert len(records) == 114 + 144 + 491
    units = [(record["plant"], record["unit"]) for record in records]
    assert units == sorted(units) and len(set(units)) == 38
    assert {record["family"] for record in records[: units.index((1, 2))]} == {"B", "Y", "X"}
    assert len(result.json["reports"]["Z"]) == 99
