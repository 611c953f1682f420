"""One rule tells what kind of file a model is, and results print as their commands do."""

import gzip
import pickle

import pytest

import mpsgen
import reportgen

DECK = "param top = 4\nvar x <= top\nminimize z: -x\nrow R: x <= 9\n"
MPS = "NAME m\nROWS\n N z\n L R\nCOLUMNS\n x z -1 R 1\nRHS\n B R 9\nBOUNDS\n UP B x 7\nENDATA\n"


@pytest.mark.parametrize(
    ("name", "content", "upper"),
    [
        ("a.DECK", DECK.encode(), 4),
        ("a.deck.gz", gzip.compress(DECK.encode()), 4),
        ("a.txt", DECK.encode("utf-16"), 4),
        ("a.gz", gzip.compress(DECK.encode()), 4),
        ("a.mps.deck", DECK.encode(), 4),
        ("a.deck.mps", MPS.encode(), 7),
        ("a.gz", gzip.compress(MPS.encode()), 7),
        ("a.lp", MPS.encode(), 7),
        ("a", MPS.encode(), 7),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_load_and_check_tell_the_kind(tmp_path, name, content, upper):
    (tmp_path / name).write_bytes(content)
    assert mpsgen.load(tmp_path / name).column_upper.tolist() == [upper]
    assert not mpsgen.check(tmp_path / name).changes_answer


def test_a_keyword_is_obeyed_or_refused(deck_file):
    deck, mps = deck_file(DECK), deck_file(MPS, "a.mps")
    assert mpsgen.load(deck, params={"top": 2}).column_upper.tolist() == [2]
    assert mpsgen.load(mps, maximize=True).maximize
    with pytest.raises(mpsgen.MpsgenError, match=r"--set applies to a deck.* this is an MPS file"):
        mpsgen.load(mps, params={"top": 2})
    with pytest.raises(mpsgen.MpsgenError, match=r"--maximize applies to .* this is a deck"):
        mpsgen.load(deck, maximize=True)


def test_results_print_what_the_terminal_shows(cli, deck_file):
    deck, mps = deck_file(DECK), deck_file(MPS, "a.mps")
    model = mpsgen.load(deck)
    for words, result, kind, text in [
        (["info", deck], mpsgen.info(model), mpsgen.Info, "nonzeros  1"),
        (["show", deck, "R"], mpsgen.show(model, "R"), mpsgen.Shown, "x <= 9"),
        (["check", mps], mpsgen.check(mps), mpsgen.Findings, "nothing"),
        (["diff", deck, mps], mpsgen.diff(model, mpsgen.load(mps)), mpsgen.Diff, "4 -> 7"),
    ]:
        assert isinstance(result, kind) and text in str(result)
        assert cli(*words).out == f"{pickle.loads(pickle.dumps(result))}\n"
        assert cli(*words, "--json").json.keys() == result.to_dict().keys()


def test_a_deck_as_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("k,top\na,6\n")
    text = '\n  table T[k] from "t.csv"\r\n  var x[k in T]\n    <= top[k]\n  minimize z: -x[*]\n  '
    model = mpsgen.compile(text=text)
    assert model.column_upper.tolist() == [6]
    assert "var x[k in T]" in str(mpsgen.show(model, "x"))
    report = reportgen.run(model, "out", formats=["txt"], solver="highs", time_limit=60)
    assert report.solution.objective == -6
    assert {"text.mps", "text.sol", "text-report.txt"} <= {path.name for path in report.files}
    with pytest.raises(mpsgen.MpsgenError, match=r"<text>:5:14: unknown name y"):
        mpsgen.compile(text=text.replace("-x", "-y"))


def test_run_saves_only_if_given_a_folder(deck_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = reportgen.run(deck_file(DECK), params={"top": 2.5}, relax=True)
    assert (report.solution.objective, report.summary.title) == (-2.5, "model: top=2.5")
    assert (list(report.files), [path.name for path in tmp_path.iterdir()]) == ([], ["model.deck"])
