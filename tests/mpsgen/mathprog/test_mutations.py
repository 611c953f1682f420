"""A damaged model gives a model, or an error with a place, and never anything else."""

import random
import re

import numpy as np
import pytest

import mpsgen
from mpsgen.model import Results
from tests.mpsgen.mathprog import generated
from tests.mpsgen.mathprog.test_language import MODELS

TOKEN = re.compile(r"""s\.t\.|"[^"\n]*"|'[^'\n]*'|\w+|\.\.|[<>=!:]=|\s+|.""")
VALUES = ["0", "-1", "0.5", "1e308", "Infinity", "'x'", "''", "{}", "(1,2)", "1..2", "Uniform01()"]
MARKS = [*"(){}[],;:.&~<>'", ":=", "/*", "in", "if", "by", "solve;", "data;", "dimen 2", ".val"]


def mutated(text, source):
    tokens = TOKEN.findall(text)
    words = [n for n, token in enumerate(tokens) if token[0].isalnum() or token[0] in "'\""]
    for _ in range(source.randint(1, 2)):
        if source.random() < 0.75:
            other = tokens[source.choice(words)]
            tokens[source.choice(words)] = source.choice([other, source.choice(VALUES)])
        else:
            at = source.randrange(len(tokens))
            tokens[at] = source.choice(["", tokens[at]]) + source.choice(["", *MARKS])
    return "".join(tokens)


def compile_and_print(path):
    try:
        model = mpsgen.load(path, limits=mpsgen.Limits(domain=10**4), data=[])
        assert np.isfinite([*model.coefficients, *model.cost, model.constant]).all()
        if model.script:
            values = np.arange(len(model.columns)) % 2.0
            model.script.foreseen()
            model.script.run(Results(1.0, values, None, None))
    except mpsgen.MpsgenError as error:
        assert error.place is not None


@pytest.mark.filterwarnings("error", "ignore::mpsgen.MpsgenWarning")
@pytest.mark.parametrize("rounds", [12, pytest.param(300, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", [*MODELS, 1, 2])
def test_mutated_models(name, rounds, here):
    source = random.Random(name)
    original = MODELS.get(name) or generated.model(name)
    for _ in range(rounds):
        compile_and_print(here("m.mod", mutated(original, source) + "\nend;\n"))
