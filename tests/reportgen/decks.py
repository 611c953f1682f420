"""Decks that the report tests share."""

from datetime import datetime, timedelta

# Coal (cost 2) runs first, up to 30; gas (cost 5) makes the rest of 20, 40 and 50.
# So coal makes 20, 30, 30 and gas 0, 10, 20, for 160 + 150 = 310, and the prices are 2, 5, 5.
POWER = """\
model POWER
param growth = 1
table PLANTS[plant]
  | plant | cost | limit | owner |
  | coal  | 2    | 30    | North |
  | gas   | 5    | 40    | South |
table PERIODS[period]
  | period | demand |
  | 1      | 20     |
  | 2      | 40     |
  | 3      | 50     |
check: growth > 0
var make[p in PLANTS, t in PERIODS] <= limit[p]
minimize total: sum(cost[p] * make[p, t] for p in PLANTS, t in PERIODS)
row MEET[t in PERIODS]: make[*, t] >= growth * demand[t]
scenario base: growth = 1
scenario low: growth = 0.5
"""

REPORTED = (
    POWER
    + """\
report "Output" [p in PLANTS, t in PERIODS] across t chart stacked
  MW = make[p, t]
report "Prices" [t in PERIODS] chart line
  price = dual(MEET[t])
  "first with gas" = min(s for s in 1..t if make["gas", s] > 0)
report "Owners" [p in PLANTS]
  firm = owner[p]
  most = limit[p]
"""
)

TRUCKS = """\
param room = 7
param each = 5
var trucks integer <= 10
maximize load: each * trucks
row YARD: 2 * trucks <= room
"""

AWKWARD_LABELS = [
    "<script>alert(1)</script>",
    "=1+1",
    "@SUM(A1)",
    "a,b",
    "東京",
    "$x^$ & y",
    "<r>&</r>",
    "_hidden",
    "007",
]
AWKWARD = (
    "table ITEMS[item]\n  | item | size |\n"
    + "".join(f"  | {label} | {size} |\n" for size, label in enumerate(AWKWARD_LABELS, 1))
    + """\
var x[i in ITEMS] >= size[i]
minimize total: x[*]
report "../x" [i in ITEMS] chart bar
  "=A1" = x[i]
report "<b>..\\X</b>: [a title too long to be a sheet's name]" [i in ITEMS, t in 1..2]
  chart stacked
  value = t * x[i]
report "../X" [i in ITEMS]
  again = i
"""
)


def hourly(hours, peak_at=None):
    """The load climbs from 50 to 73 each day, and is 125 at the peak. Gas makes what is over 70."""
    start = datetime(2025, 3, 1)
    lines = "".join(
        f"  | {start + timedelta(hours=h)} | {125 if h == peak_at else 50 + h % 24} |\n"
        for h in range(hours)
    )
    return f"""\
table HOURS[at]
  | at | load |
{lines}table UNITS[unit]
  | unit | top | cost |
  | coal | 70  | 20   |
  | gas  | 60  | 35   |
var out[g in UNITS, t in HOURS] <= top[g]
minimize spent: sum(cost[g] * out[g, *] for g in UNITS)
row MEET[t in HOURS]: out[*, t] = load[t]
report "Dispatch" [g in UNITS, t in HOURS] across t chart stacked
  MW = out[g, t]
report "Prices" [t in HOURS] chart line
  price = dual(MEET[t])
"""


EMITTING = r"""
set PLANT := {"coal", "gas"};
set YEAR := {2030, 2035};
param growth default 1;
var make{p in PLANT, y in YEAR} >= 0, <= 30;
var spare{y in YEAR} >= 0;
minimize cost: sum{y in YEAR} (make["coal", y] / 3 + 5 * make["gas", y] + spare[y]);
s.t. meet{y in YEAR}: sum{p in PLANT} make[p, y] >= growth * (if y = 2030 then 20 else 40);
solve;
table e {p in PLANT, y in YEAR} OUT "CSV" "results/Emissions.csv":
  p ~ PLANT, y ~ YEAR, make[p, y] * (if p = "coal" then 2 else 1) ~ VALUE;
printf "p,y,MWh\n" > "make.csv";
printf {p in PLANT, y in YEAR} "%s,%d,%g\n", p, y, make[p, y] >> "make.csv";
table u {y in YEAR: spare[y] > 0} OUT "CSV" "Unused.csv": y ~ YEAR, spare[y] ~ VALUE;
end;
"""
