"""A clean table, respelt at random as people do, gives the same model or a message."""

import random
from datetime import datetime, timedelta

import pytest

import mpsgen
from mpsgen.errors import collecting_warnings

DECK = """
table PLANTS[plant] from "plants.csv"
table NEED[site, at] from "need.csv" default 0 {grid}
table HOURS[hour] from "hours.csv"
var x[p in PLANTS, t in HOURS if open[p] == "yes" and t >= "2025-03-13 22:00"] <= cap[p]
minimize cost: sum((1 + loss[p] + need[p, t]) * x[p, t] for (p, t) in x)
var reserve <= sum(cap[p] for p in PLANTS) + sum(need[p, t] for p in PLANTS, t in HOURS)
"""
NUMBERS = [
    lambda n: f"{n:,.2f}",
    lambda n: f"${n:,.2f}" if n else "$ -",
    lambda n: f"{n:,.2f} EUR",
    lambda n: f"{n:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda n: f"R$ {n:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda n: f"{n:,}",
    lambda n: f"{n:,}".replace(",", "."),
    lambda n: f"{n:,} €".replace(",", "."),
]
DATES = ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d %b %Y %H:%M"]
DATES += ["%m/%d/%y %H:%M", "%Y-%m-%dT%H:%MZ"]
WAYS = ["numbers", "dates", "key", "flag", "percent", "total", "subtotals", "unused", "grid"]
WAYS += ["title", "unquoted", "semicolons"]


def write(folder, seed, ways):
    data, dice = random.Random(seed), random.Random(f"{seed} {ways}")
    names = ["02134", "Seattle", "San Diego", "Porto"]
    hours = [datetime(2025, 3, 13, 21) + timedelta(hours=n) for n in range(5)]
    caps = [data.randrange(1001, 9000), data.randrange(100, 999), data.randrange(1001, 9000), 0]
    losses = [data.randrange(2, 9) for _ in names]
    need = [[data.randrange(1, 50) for _ in hours] for _ in names]

    number = dice.choice(NUMBERS) if "numbers" in ways else str
    form = dice.choice(DATES) if "dates" in ways else "%Y-%m-%dT%H:%M"
    sites, flags = list(names), ["yes", "yes", "yes", "no"]
    if "key" in ways:
        at, sites[at] = dice.choice([(0, "2134"), (1, "SEATTLE"), (1, "Seatle"), (2, "SD")])
    if "flag" in ways:
        flags[dice.randrange(3)] = dice.choice(["Yes", "YES"])
    shares = [f"{n}%" if "percent" in ways else n / 100 for n in losses]
    if "percent" in ways and dice.random() < 0.5:
        shares[1] = losses[1]
    plants = [list(row) for row in zip(names, flags, shares, map(number, caps), strict=True)]
    if "total" in ways:
        label = dice.choice(["Total", "TOTAL:", "Sum", "Grand total", "Total capacity"])
        total = round(sum(caps), dice.choice([0, -1, -2]))
        plants.insert(dice.choice([0, 4]), [label, "", "", number(total)])
    plants.insert(0, ["plant", "open", "loss", "cap"])
    if "unused" in ways:
        remark = dice.choice(["1,2", "03.2024", "2.5"])
        plants = [[*row, remark if n else "remark"] for n, row in enumerate(plants)]

    if "grid" in ways:
        totals = "subtotals" in ways
        needs = [["site", *(t.strftime(form) for t in hours), *["Total"] * totals]]
        needs += [[s, *row, *[sum(row)] * totals] for s, row in zip(sites, need, strict=True)]
    else:
        needs = [["site", "at", "need"]]
        for site, row in zip(sites, need, strict=True):
            needs += [[site, t.strftime(form), n] for t, n in zip(hours, row, strict=True)]
            needs += [[site, "Total", sum(row) + dice.randrange(2)]] * ("subtotals" in ways)

    delimiter = ";" if "semicolons" in ways else ","
    quote = "{}" if "unquoted" in ways else '"{}"'
    tables = {"plants": plants, "need": needs, "hours": [["hour"], *([t] for t in hours)]}
    for name, rows in tables.items():
        lines = [delimiter.join(map(quote.format, row)) for row in rows]
        title = f"Plan 2025\n{delimiter * 2}\n" * ("title" in ways)
        (folder / f"{name}.csv").write_text(title + "\n".join(lines), encoding="utf-8")
    (folder / "plan.deck").write_text(DECK.format(grid="grid need" * ("grid" in ways)))


def compiled(folder):
    """The model's numbers and labels, and whether anything was said."""
    with collecting_warnings() as heard:
        try:
            model = mpsgen.compile(folder / "plan.deck")
        except mpsgen.MpsgenError as error:
            assert error.place and error.hint
            return None, True
    labels = [model.columns.label(n) for n in range(len(model.columns))]
    return (labels, model.cost.tolist(), model.column_upper.tolist()), bool(heard)


@pytest.mark.parametrize("way", WAYS)
def test_the_same_model_or_a_message(way, tmp_path):
    for seed in range(12):
        write(tmp_path, seed, [])
        clean, has_message = compiled(tmp_path)
        assert clean and not has_message
        ways = [way, *random.Random(f"{way}{seed}").sample(WAYS, seed % 3)]
        write(tmp_path, seed, ways)
        model, has_message = compiled(tmp_path)
        assert model == clean or has_message, (seed, ways)
        if set(ways) <= {"total", "subtotals", "unused", "grid", "title", "semicolons"}:
            assert model == clean, (seed, ways)  # these leave no doubt
