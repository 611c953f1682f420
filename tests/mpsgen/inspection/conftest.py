import pytest

SHIP = """\
model SHIP
param scale = 1
table PLANTS[plant]
  | plant     | supply |
  | Seattle   | 350    |
  | San Diego | 600    |
set DAYS = 1..2
var ship[p in PLANTS, d in DAYS]
var open[p in PLANTS] binary
var slack free
maximize profit: 3 * ship[*, *] - 100 / 3 * open[*] + 7
row SUPPLY[p in PLANTS]: ship[p, *] <= scale * supply[p] * open[p]
row DEMAND[d in DAYS]:
  -1 / 7 <= ship[*, d] - slack / 30000 <= 1000000 / 3
"""


@pytest.fixture
def ship(deck_file):
    return deck_file(SHIP, "ship.deck")


@pytest.fixture
def mps(tmp_path):
    """Save a free-format file whose sections are given with `;` between lines."""

    def save(rows, columns, rest="", name="model.mps", top=""):
        lines = f"NAME T FREE;{top};ROWS; N obj;{rows};COLUMNS;{columns};RHS;{rest};ENDATA"
        path = tmp_path / name
        path.write_text("".join(f"{line}\n" for line in lines.split(";") if line), encoding="utf-8")
        return path

    return save
