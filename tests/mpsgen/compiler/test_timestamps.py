"""A timestamp is one member however it is spelt, and timestamps compare by time."""

import random
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pytest

import mpsgen
import solver_bridge
from mpsgen.model import DATE, ZONED, iso_text, iso_texts, read_timestamps
from tests.support import need_module

pytestmark = pytest.mark.filterwarnings("error")

HOURS = """
    param start = "2025-03-01 00:00"
    table H[at]
      | at               | need |
      | 02.03.2025 01:00 | 4    |
      | 01.03.2025 23:00 | 1    |
      | 02.03.2025 00:00 | 2    |
    var buy[t in H if t >= start] >= need[t]
    minimize cost: buy[*]
"""


def keys(model):
    family = model.columns.families[0]
    return [family.key(entry)[0] for entry in range(len(family))]


def test_arrays_agree_with_the_standard_library():
    dice = random.Random(5)
    zones = [None, UTC, timezone(timedelta(hours=5, minutes=30)), timezone(timedelta(hours=-8))]
    for zone in zones:
        steps = [dice.choice([86400 * 10**6, 60 * 10**6, 10**6, 1]) for _ in range(300)]
        spans = [timedelta(microseconds=dice.randrange(10**16) // n * n) for n in steps]
        timestamps = [datetime(1890, 1, 1, tzinfo=zone) + span for span in spans]
        read = read_timestamps([str(timestamp) for timestamp in timestamps])
        epoch = datetime(1970, 1, 1, tzinfo=zone and UTC)
        assert read.kind == (ZONED if zone else DATE)
        assert read.times.tolist() == [(m - epoch) // timedelta(microseconds=1) for m in timestamps]
        assert iso_texts(read.local, zone and read.offsets) == list(map(iso_text, timestamps))


@pytest.mark.parametrize(
    "start",
    ["2025-03-02T00:00", "2 Mar 2025", date(2025, 3, 2), np.datetime64("2025-03-01T23:30")],
)
def test_a_setting_in_any_spelling(compiled, start):
    assert keys(compiled(HOURS, params={"start": start})) == ["2025-03-02T01:00", "2025-03-02"]


def test_a_value_in_any_spelling(compiled):
    solution = solver_bridge.solve(compiled(HOURS))
    spellings = ["2025-03-02", "2025-03-02 00:00:00", "2025/3/1 24:00", datetime(2025, 3, 2)]
    assert [solution.value("buy", at) for at in spellings] == [2] * 4
    assert solution.value("buy[2025-03-01 23:00]") == 1


def test_a_label_is_that_of_the_table_or_else_as_typed(compiled):
    assert keys(compiled('var x[t in {"2025-03-01 13:00", "2025-03-01T13:00"}]')) == [
        "2025-03-01 13:00"
    ]
    assert keys(compiled(HOURS, params={"start": "2025-03-02 01:00:00"})) == ["2025-03-02T01:00"]


def test_extremes_go_by_time(compiled):
    model = compiled("""
        set T = {"2025-10-26T02:30+02:00", "2025-10-26T02:00+01:00"}
        var x[t in {min(T), max("2025-10-26T00:45Z", max(T))}]
    """)
    assert keys(model) == ["2025-10-26T02:30+02:00", "2025-10-26T02:00+01:00"]


ZONES = """
    table A[at]
      | at                     |
      | 2025-10-26T02:00+02:00 |
      | 2025-10-26T02:00+01:00 |
    table B[at] default 0
      | at                 | v |
      | 2025-10-26 01:00{0} | 5 |
      | 2025-10-26 00:00{0} | 3 |
    var x[t in A] <= {1}
"""
USES = ["v[t]", "sum(v[s] for s in B if s == t)", "max(v[s] for s in B if s <= t)"]


@pytest.mark.parametrize("use", USES)
def test_offsets_are_applied_and_may_not_be_left_out(compiled, use):
    assert compiled(ZONES.format("Z", use)).column_upper.tolist() == [3, 5]
    with mpsgen.errors.collecting_warnings(), pytest.raises(mpsgen.MpsgenError, match="has none"):
        compiled(ZONES.format("", use))


@pytest.mark.parametrize("library", [None, "pandas", "polars"])
def test_the_two_hours_of_an_autumn_night_stay_two(compiled, library):
    polars = need_module("polars")
    times = [datetime(2024, 10, 27, hour, tzinfo=UTC) for hour in (0, 1)]
    frame = polars.DataFrame({"at": polars.Series(times).dt.convert_time_zone("Europe/Berlin")})
    if library == "pandas":
        index = need_module("pandas").DatetimeIndex(times, name="at").tz_convert("Europe/Berlin")
        frame = need_module("pandas").DataFrame({"v": [1, 2]}, index)
    table = frame if library else {"at": frame["at"].to_list()}
    model = compiled("table T[at]\nvar x[t in T]", tables={"T": table})
    assert keys(model) == ["2024-10-27T02:00+02:00", "2024-10-27T02:00+01:00"]
