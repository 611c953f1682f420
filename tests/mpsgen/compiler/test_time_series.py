"""Time series as their publishers write them: odd timestamps, formats, zones and short years."""

import pytest

import mpsgen

pytestmark = pytest.mark.filterwarnings("error")
ZONE = 'zone "Europe/Copenhagen"'


@pytest.fixture
def read(tmp_path):
    def read(lines, options="", keys="t", more=""):
        """The keys of the lines, in the file's order."""
        (tmp_path / "a.csv").write_text("\n".join([keys.replace(" ", ""), *lines]), "utf-8")
        deck = f'table H[{keys}] from "a.csv" {options}\nvar x[({keys}) in H] >= 1\n'
        deck = deck.replace("(t)", "t") + f"minimize cost: sum(x[{keys}] for ({keys}) in H)\n"
        (tmp_path / "a.deck").write_text(deck.replace("(t)", "t") + more, "utf-8")
        family = mpsgen.prepare(tmp_path / "a.deck").bind().columns.families[0]
        return [family.key(entry)[0] for entry in range(len(family))]

    return read


@pytest.mark.parametrize(
    ("typed", "iso"),
    [
        ("2025-01-06T03", "2025-01-06T03:00"),
        ("2025-01-06T03-05", "2025-01-06T03:00-05:00"),
        ("2025-01-06T03Z", "2025-01-06T03:00+00:00"),
        ("2025-01-06 03:00 CET", "2025-01-06T03:00+01:00"),
        ("2025-07-06 03:00 (CEST)", "2025-07-06T03:00+02:00"),
        ("1/15/2025 9 a.m. EST", "2025-01-15T09:00-05:00"),
        ("1/15/2025 12 p.m. EST", "2025-01-15T12:00-05:00"),
        ("31.01.2025 23:00 - 01.02.2025 00:00", "2025-01-31T23:00"),
        ("31.01.2025 22:00 - 31.01.2025 23:00 (CET/CEST)", "2025-01-31T22:00"),
        ("31/01/2025 22:00:00 - 31/01/2025 23:00:00 (UTC)", "2025-01-31T22:00+00:00"),
        ("2025-01-06T03:00Z/2025-01-06T04:00Z", "2025-01-06T03:00+00:00"),
        ("2025-01-06 23:00 - 00:00", "2025-01-06T23:00"),
        ("1-Jan-30", "2030-01-01"),
    ],
)
def test_a_published_timestamp_is_read_and_can_be_quoted(read, typed, iso):
    assert read([typed], more=f'row R: x["{typed}"] <= 2') == [iso]


def test_a_key_that_its_column_settles_can_be_quoted(read):
    lines = ["1/2/2025 9 a.m. EST", "1/15/2025 9 a.m. EST"]
    assert read(lines, more=f'row R: x["{lines[0]}"] <= 2')[0] == "2025-01-02T09:00-05:00"


@pytest.mark.parametrize(
    "lines",
    [
        ["2025-01-06 06:00 - 14:00", "2025-01-06 06:00 - 18:00"],
        ["13/01/2025 06:00 - 14:00", "13/01/2025 06:00 - 18:00", "02/01/2025 06:00 - 14:00"],
        ["01/02/2025 00:00 - 01/02/2025 01:00", "01/02/2025 01:00 - 01/02/2025 02:00"],
    ],
)
def test_intervals_in_doubt_stay_names(read, lines):
    assert read(lines, more=f'row R: x["{lines[1]}"] <= 2') == lines


@pytest.mark.parametrize(
    ("typed", "form", "iso"),
    [
        ("05/03/24 13:00", "%d/%m/%y %H:%M", "2024-03-05T13:00"),
        ("05/03/2024", "%m/%d/%Y", "2024-05-03"),
        ("20240305", "%Y%m%d", "2024-03-05"),
        ("05/03/24 13:00 - 05/03/24 14:00 (UTC)", "%d/%m/%y %H:%M", "2024-03-05T13:00+00:00"),
    ],
)
def test_a_stated_format(read, typed, form, iso):
    assert read([typed], f'dates "{form}"') == [iso]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("minutes", [["00"], ["00", "15", "30", "45"]])
def test_line_order_tells_the_autumn_hours_apart(read, way, minutes):
    hours = [("01", "+02:00"), ("02", "+02:00"), ("02", "+01:00"), ("03", "+01:00")]
    times = [f"2025-10-26T{h}:{m}{offset}" for h, offset in hours for m in minutes][::way]
    assert read([t[:-6] for t in times], ZONE) == times
    lines = [f"{t[:-6]},{area}" for t in times for area in ("DK1", "DK2")]
    assert read(lines, ZONE, "t, area") == [t for t in times for _ in range(2)]


def test_intervals_over_the_autumn_clock_change(read):
    hours = [("01", "02"), ("02", "02"), ("02", "03"), ("03", "04")]
    lines = [f"26.10.2025 {a}:00 - 26.10.2025 {b}:00 (CET/CEST)" for a, b in hours]
    times = ["01:00+02:00", "02:00+02:00", "02:00+01:00", "03:00+01:00"]
    assert read(lines, ZONE) == [f"2025-10-26T{time}" for time in times]


def test_a_zone_leaves_days_alone_and_claims_its_own_name(read):
    assert read(["2025-10-26"], ZONE) == ["2025-10-26"]
    assert read(["2025-01-06 03:00 CST"], 'zone "Asia/Shanghai"') == ["2025-01-06T03:00+08:00"]


@pytest.mark.parametrize(
    ("lines", "options", "words"),
    [
        (["2025-03-30 02:30"], ZONE, "clocks go forward"),
        (["2025-10-26 02:00"] * 2, "", 'zone "Europe/Copenhagen"'),
        ([f"2025-10-26 0{h}:00" for h in (2, 3, 1, 2)], ZONE, "which is which"),
        (["2025-10-26 05:00"], 'zone "Europe/Copenhagn"', 'mean "Europe/Copenhagen"'),
        (["05/03/24", "31/02/24"], 'dates "%d/%m/%y"', '"31/02/24" is not a date'),
        (["20251306", "20250106"], 'dates "%Y%m%d"', '"20251306" is not a date'),
        (["05/03/24"], 'dates "dd/mm/yy"', "not a date format"),
    ],
)
def test_faults(read, lines, options, words):
    with pytest.raises(mpsgen.MpsgenError) as caught:
        read(lines, options)
    assert words in f"{caught.value} {caught.value.hint}"


def test_short_years_stay_together(read):
    assert read(["1-Jan-99", "1-Jan-29", "1-Jan-31"]) == ["1999-01-01", "2029-01-01", "2031-01-01"]
    with pytest.warns(Warning, match="a date in 1965"):
        assert read(["1-Mar-65", "1-Mar-72"]) == ["1965-03-01", "1972-03-01"]


@pytest.mark.parametrize(
    "lines",
    [
        ["13/3/24 23:00", "14/3/24 0:00"],
        ["2025-01-06 HE9", "2025-01-06 HE10"],
        ["06.01.2025 - 12.01.2025", "13.01.2025 - 19.01.2025"],
        ["30 Jan", "2 Feb"],
    ],
)
def test_steps_through_unread_dates_warn_unless_they_are_in_order(read, lines):
    step = "row R[t in H]: x[t] >= ord(t)"
    assert read(lines, more=step) == lines
    with pytest.warns(Warning, match="not read as dates"):
        read(lines[::-1], more=step)
