"""What a newcomer types first either works, or is told the remedy that does."""

import itertools
from pathlib import Path

import pytest

import mpsgen
import reportgen
from mpsgen_cli.parser import build_parser

MODEL = """\
set CROPS; param price{CROPS}; param land;
var ha{CROPS} >= 0;
maximize profit: sum{c in CROPS} price[c] * ha[c];
s.t. area: sum{c in CROPS} ha[c] <= land;
"""
DECK = """\
param water_price = 1
table CROPS[crop]
  | crop  | price |
  | wheat | 3     |
param seed[c in CROPS] = 1
var ha[c in CROPS] <= 10
maximize profit: sum((price[c] - seed[c] - water_price) * ha[c] for c in CROPS)
"""
FARM = ["farm.mod", "-d", "farm.dat"]


@pytest.fixture(autouse=True)
def _farm(tmp_path, monkeypatch, deck_file):
    monkeypatch.chdir(tmp_path)
    deck_file(MODEL, "farm.mod"), deck_file(DECK, "farm.deck")
    deck_file("param: CROPS: price := wheat 3 maize 5; param land := 10;", "farm.dat")


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("sensitivity m p", "input", "p"),
        ("whatif m a b c", "tried", ["a", "b", "c"]),
        ("report m a b", "solutions", ["a", "b"]),
        ("show m a b", "names", ["a", "b"]),
        ("verify m s", "solution", "s"),
    ],
)
def test_flags_may_stand_anywhere(line, key, value):
    command, *words = line.split()
    parser = build_parser([command])
    for first, second in itertools.combinations_with_replacement(range(len(words) + 1), 2):
        typed = [*words[:first], "-d", "1", *words[first:second], "-d", "2", *words[second:]]
        args = vars(parser.parse_args([command, *typed]))
        assert (args["model"], args[key], args["data"]) == ("m", value, ["1", "2"]), typed


def test_two_optional_arguments_may_have_a_flag_between():
    args = build_parser().parse_args(["example", "transport", "--strict", "mine"])
    assert (args.name, args.folder, args.strict) == ("transport", "mine", True)


@pytest.mark.parametrize("line", ["--all -- m a -b", "m a --all -- -b", "m --all -- a -b"])
def test_two_dashes_end_the_flags(line):
    args = build_parser().parse_args(["show", *line.split()])
    assert (args.model, args.names, args.all) == ("m", ["a", "-b"], True)


def test_both_changes_count_around_a_flag(cli):
    done = cli("whatif", "farm.mod", "change land = 20", "-d", "farm.dat", 'fix ha["wheat"] = 5')
    assert "from 50 to 90" in done.out


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["run", "farm.mod", "farm.dat"], "-d farm.dat"),
        (["verify", "farm.mod", "farm.dat", "a.sol"], "-d farm.dat"),
        (["run", *FARM, "--nope"], "see `mpsgen run --help`"),
        (["--nope", "run", *FARM], "unrecognized arguments"),
        (["whatif", *FARM, "--set", "land=1"], "--set and --with apply to both cases"),
        (["info", *FARM, "--set", "price[wheat]=1,5"], "decimal point"),
        (["info", *FARM, "--set", "land=1,5"], "decimal point"),
        (["info", "farm.deck", "--set", "water_price=1,5"], "decimal point"),
        (["info", "farm.deck", "--set", "ha=1"], "`fix ha`"),
        (["whatif", *FARM, "let land := 5;"], "change PARAMETER"),
        (["whatif", *FARM, "param land := 5;"], "change PARAMETER"),
        (["whatif", *FARM, "land := 5;"], "start with `change`"),
        (["whatif", *FARM, "let land = 5"], "start with `change land`"),
        (["whatif", "farm.deck", "param water_price = 5"], "start with `change water_price`"),
    ],
)
def test_a_slip_is_told_its_remedy_briefly(cli, words, remedy):
    done = cli(*words)
    assert done.status == 2 and remedy in done.err and len(done.err.splitlines()) <= 5


def test_json_has_the_remedy_too(cli):
    assert "-d farm.dat" in cli("run", "farm.mod", "farm.dat", "--json").json["error"]["hint"]


def test_a_question_speaks_of_its_saved_models_only_if_asked_about_them(cli):
    assert "negated" not in cli("whatif", *FARM, "change land = 5").err
    assert "negated" not in cli("sensitivity", *FARM, "--jobs", 1).err
    assert "negated" in cli("whatif", *FARM, "change land = 5", "--format", "free").err
    assert "negated" in cli("run", *FARM).err


@pytest.mark.parametrize(
    ("model", "name"), [("farm.mod", "price"), ("farm.deck", "price"), ("farm.deck", "seed")]
)
def test_an_indexed_parameter_is_no_misspelt_scalar(model, name):
    data = "farm.dat" if model == "farm.mod" else None
    with pytest.raises(mpsgen.MpsgenError) as caught:
        mpsgen.load(model, data=data, params={name: {"wheat": 250}})
    assert f'"{name}[KEY]"' in caught.value.hint and "did you mean" not in caught.value.hint
    assert abs(mpsgen.load(model, data=data, params={f"{name}[wheat]": 250}).cost[0]) > 240


def test_compare_takes_the_solvers_keywords_as_run_does():
    whole = {"changes": ["var n integer", "row R: 2 * n <= 3", 'row S: ha["wheat"] <= n']}
    for relax, profit in [(False, 1), (True, 1.5)]:
        done = reportgen.compare("farm.deck", sweep={"water_price": [1]}, relax=relax, **whole)
        assert [report.solution.objective for report in done.reports.values()] == [profit]
    for typed, meant in [("solvr", "solver"), ("foldr", "folder")]:
        with pytest.raises(mpsgen.MpsgenError, match=f'did you mean "{meant}"'):
            reportgen.compare("farm.deck", **{typed: "x"})


@pytest.mark.parametrize("header", ["Cost €/hl", "Cost EUR/hl", "Cost in % of the price"])
def test_a_header_with_a_unit_is_offered(cli, deck_file, header):
    deck_file(f"beer,{header}\nPils,2\n", "t.csv")
    deck_file('table T[beer] from "t.csv"\nvar x[b in T] <= cost[b]\n')
    assert f'`columns cost = "{header}"`' in cli("info", "model.deck").err


def test_a_dash_is_told_the_option_that_reads_it(cli, deck_file):
    deck_file("beer,most\nPils,2\nAle,-\n", "t.csv")
    deck = 'table T[beer] from "t.csv" {}\nvar x[b in T] <= most[b]\n'
    assert '`blank "-"`' in cli("info", deck_file(deck.format(""))).err
    model = mpsgen.load(deck_file(deck.format('blank "-" default 0')))
    assert model.column_upper.tolist() == [2, 0]


def grid_lookups(cli, header, lookup, default="default 0"):
    Path("t.csv").write_text(f"week,{header}\n1,5,7\n2,6,9\n3,4,2\n")
    Path("g.deck").write_text(
        f'table NEED[week, beer] from "t.csv" grid need {default}\n'
        f'var x[b in {{"Pils", "Stout"}}, w in 1..3] >= {lookup}\n'
    )
    return cli("info", "g.deck").err


def test_swapped_keys_are_called_that_once(cli):
    said = grid_lookups(cli, "Pils,Stout", "need[b, w]")
    assert said.count("the keys of NEED look swapped") == 1 and "never used" not in said
    assert grid_lookups(cli, "Pils,Stout", "need[w, b]") == ""


def test_swapped_keys_are_not_told_to_take_a_default(cli):
    said = grid_lookups(cli, "Pils,Stout", "need[b, w]", default="")
    assert "subscripts 1 and 2 look swapped" in said and "default" not in said


def test_a_grids_unused_entries_are_cells(cli):
    said = grid_lookups(cli, "Pils,Stoutt", "need[w, b]")
    assert "3 cells of NEED are never used" in said and "swapped" not in said
