"""A damaged deck gives a model or the one error type, and never anything else."""

import random
import re
from contextlib import suppress

import numpy as np
import pytest

import mpsgen
from mpsgen.model.listing import Results
from tests.support import EXAMPLES

TOKEN = re.compile(r'"[^"\n]*"|\w+|\.\.|[<>=!]=|\s+|.')
MUTANTS = 80
INTRUDERS = ["inf", "0", "-1", "0.5", '"x"', "{}", "*", "..", "if", "for", "in", "not", "\n", "|"]


def mutated(text, source):
    tokens = TOKEN.findall(re.sub(r"#.*", "", text))
    words = [n for n, token in enumerate(tokens) if token[0].isalnum()]
    for _ in range(source.randint(1, 2)):
        if source.random() < 0.7:
            tokens[source.choice(words)] = source.choice(
                [tokens[source.choice(words)], *INTRUDERS[:6]]
            )
        else:
            tokens[source.randrange(len(tokens))] = source.choice(["", *INTRUDERS, *tokens[:40]])
    return "".join(tokens)


def compile_and_report(deck, data):
    model = mpsgen.compile(deck, data=data, limits=mpsgen.Limits(domain=10**5))
    assert np.isfinite(np.concatenate([model.coefficients, model.cost])).all()
    assert (model.column_lower <= model.column_upper).all()
    assert (model.row_lower <= model.row_upper).all()
    if model.reports:
        values = np.arange(len(model.columns)) % 2.0
        model.reports.evaluate(Results(1.0, values, np.ones(len(model.rows)), None))


@pytest.mark.filterwarnings("error", "ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize("original", EXAMPLES, ids=lambda deck: deck.stem)
def test_mutated_examples(original, deck_file):
    source = random.Random(original.stem)
    compile_and_report(original, original.parent)
    for part in original.parent.glob("*.deck"):
        deck_file(part.read_text(), part.name)
    compiled = 0
    for _ in range(MUTANTS):
        with suppress(mpsgen.MpsgenError):
            compile_and_report(deck_file(mutated(original.read_text(), source)), original.parent)
            compiled += 1
    assert 0 < compiled < MUTANTS
