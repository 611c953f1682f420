"""Numbers as text, checked against Python's own conversions."""

import numpy as np
import pytest

from mpsgen.arrays.number_text import NumberWriter


def texts(values, fixed):
    cells, lengths = NumberWriter(fixed)(np.array(values, float))
    return [cell[:n].decode().strip() for cell, n in zip(cells.tolist(), lengths, strict=True)]


def awkward_numbers(count):
    random = np.random.default_rng(7)
    twos = 2.0 ** np.arange(-1074, 1024)
    tens = np.array([float(f"1e{exponent}") for exponent in range(-323, 309)])
    values = np.concatenate(
        [
            random.integers(1, 0x7FE << 52, count).view(float),
            random.random(count) * 10.0 ** random.integers(-14, 22, count),
            np.round(random.random(count) * 1000, 3) + 0.001,
            *(edges for e in (twos, tens) for edges in (e, np.nextafter(e, np.inf))),
            np.nextafter(tens, 0),
            tens[:-1] * 9.99999999996,
        ]
    )
    return values * random.choice([-1, 1], len(values))


def closest_that_fits(value):
    """Try every spelling of every precision, most digits first."""
    for count in range(12, 0, -1):
        mantissa, exponent = f"{abs(value):.{count - 1}e}".split("e")
        digits, point = mantissa.replace(".", "").rstrip("0"), int(exponent) + 1
        spellings = [f"{digits}e{point - len(digits)}"]
        spellings += [f"{digits[:at]}.{digits[at:]}e{point - at}" for at in range(len(digits))]
        if point >= len(digits):
            spellings.append(digits.ljust(point, "0"))
        else:
            spellings.append(f"{digits[: max(point, 0)]}.{'0' * -point}{digits[max(point, 0) :]}")
        for spelling in spellings:
            if len(spelling) + (value < 0) <= 12:
                return float(spelling) * np.sign(value)
    raise AssertionError(value)


def test_free_format_reads_back_as_the_same_double():
    values = awkward_numbers(30_000)
    assert list(map(float, texts(values, fixed=False))) == values.tolist()


def test_free_format_uses_no_more_digits_than_python():
    values = np.random.default_rng(3).random(20_000) * 1000
    values[::2] = values[::2].round(4)
    assert texts(values, fixed=False) == [repr(v).removesuffix(".0") for v in values.tolist()]


def test_fixed_format_is_the_closest_number_of_twelve_characters():
    values = awkward_numbers(3000)
    written = texts(values, fixed=True)
    assert max(map(len, written)) == 12
    assert list(map(float, written)) == list(map(closest_that_fits, values.tolist()))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.0, "0"),
        (-0.0, "0"),
        (-128, "-128"),
        (128, "128"),
        (0.5, "0.5"),
        (1 / 3, ".33333333333"),
        (-2 / 3, "-.6666666667"),
        (1.5e-7, "1.5e-7"),
        (1e-5 / 3, "3.3333333e-6"),
        (1e-15 / 3, "33333333e-23"),
        (123456789012, "123456789012"),
        (-123456789012, "-123456789e3"),
        (999999999999.9, "1e12"),
        (2**-12, ".00024414062"),
    ],
)
def test_fixed_spellings(value, text):
    assert texts([value], fixed=True) == [text]


def test_runs_of_equal_values_keep_their_places():
    values = np.repeat([0.25, 1, 0.25, 300.5, -1, 0.75], [40, 2, 3, 50, 1, 9])
    assert list(map(float, texts(values, fixed=False))) == values.tolist()


@pytest.mark.parametrize("fixed", [True, False])
def test_many_short_numbers_are_spelt_as_python_spells_them(fixed):
    rng = np.random.default_rng(7)
    values = rng.integers(-(10**8) + 1, 10**8, 9000) // 10 ** rng.integers(0, 8, 9000)
    values = values / 10.0 ** rng.integers(2, 5, 9000)
    edges = [
        9999.9999,
        -9999.9999,
        10000,
        0.0001,
        -0.0001,
        0.1 + 0.2,
        1000,
        -200,
        10.05,
        1234.00001,
    ]
    values = np.append(values, edges).tolist()
    cells, lengths = NumberWriter(fixed)(np.array(values))
    texts = [cell[:length].decode() for cell, length in zip(cells.tolist(), lengths, strict=True)]
    if fixed:
        assert texts == [f"{value + 0.0:>15.11g}\n" for value in values]
    else:
        assert texts == [repr(value + 0.0).removesuffix(".0") for value in values]
