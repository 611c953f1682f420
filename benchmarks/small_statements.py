"""A MathProg model of many small statements, as models of whole energy systems often are.

Each sector reads its own small tables, derives sets and parameters from them, adds a few rows,
and prints its inputs and results from nested loops. No statement has much to do.
"""

import random
import shutil
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path

from benchmarks import agreement
from benchmarks.contenders import MPSGEN
from benchmarks.measure import COST_HEADERS, Command, print_table, race, run

SECTORS = 60
MODEL = "sectors.mod"
_PERIODS = ["y2030", "y2040"]
_STEPS = [f"t{hour:02}" for hour in range(1, 25)]

_SHARED = """\
set period_step dimen 2;
set period := setof {(d, t) in period_step} d;
set step := setof {(d, t) in period_step} t;
set setting;
param duration {period_step} > 0;
param option {setting} default 0;
table steps IN 'CSV' 'input/steps.csv': period_step <- [period, step], duration;
table options IN 'CSV' 'input/options.csv': setting <- [setting], option;
"""
_SECTOR = """
set unit_@;
set node_@;
set arc_@ dimen 2 within unit_@ cross node_@;
set unit_method_@ dimen 2;
set retired_@ within unit_@;
set running_@ := unit_@ diff retired_@;
set variable_@ := {u in running_@: (u, 'profile') in unit_method_@};
set flow_@ := {(u, n) in arc_@, (d, t) in period_step: u in running_@};
param unit_data_@ {unit_@, {'capacity', 'efficiency', 'cost'}} default 1;
param period_cost_@ {unit_@, period} default 0;
param profile_@ {unit_@, step} >= 0, <= 1, default 1;
param demand_@ {node_@, period_step} default 0;
table units_@ IN 'CSV' 'input/unit_@.csv': unit_@ <- [unit];
table nodes_@ IN 'CSV' 'input/node_@.csv': node_@ <- [node];
table arcs_@ IN 'CSV' 'input/arc_@.csv': arc_@ <- [unit, node];
table methods_@ IN 'CSV' 'input/method_@.csv': unit_method_@ <- [unit, method];
table retirements_@ IN 'CSV' 'input/retired_@.csv': retired_@ <- [unit];
table data_@ IN 'CSV' 'input/data_@.csv': [unit, name], unit_data_@ ~ value;
table costs_@ IN 'CSV' 'input/cost_@.csv': [unit, period], period_cost_@ ~ value;
table profiles_@ IN 'CSV' 'input/profile_@.csv': [unit, step], profile_@ ~ value;
table demands_@ IN 'CSV' 'input/demand_@.csv': [node, period, step], demand_@ ~ value;
param cost_@ {u in running_@, d in period} :=
    if period_cost_@[u, d] then period_cost_@[u, d] else unit_data_@[u, 'cost'];
param available_@ {u in running_@, t in step} :=
    unit_data_@[u, 'capacity'] * (if u in variable_@ then profile_@[u, t] else 1);
check {u in running_@}: unit_data_@[u, 'efficiency'] > 0;
var output_@ {flow_@} >= 0;
var unserved_@ {node_@, period_step} >= 0;
s.t. balance_@ {n in node_@, (d, t) in period_step}:
    sum {(u, n, d, t) in flow_@} unit_data_@[u, 'efficiency'] * output_@[u, n, d, t]
    + unserved_@[n, d, t] = demand_@[n, d, t] * option['growth'];
s.t. capacity_@ {u in running_@, (d, t) in period_step}:
    sum {(u, n) in arc_@} output_@[u, n, d, t] <= available_@[u, t];
for {{0}: option['headers'] = 1} {
    printf "period,step" > "available_@.csv";
    for {u in running_@} {printf ",%s", u >> "available_@.csv";}
}
for {(d, t) in period_step} {
    printf "\\n%s,%s", d, t >> "available_@.csv";
    for {u in running_@} {
        printf ",%.8g", available_@[u, t] * duration[d, t] >> "available_@.csv";
    }
}
printf "unit,period,cost,method\\n" > "cost_@.csv";
for {u in running_@, d in period} {
    printf "%s,%s,%.8g,%s\\n", u, d, cost_@[u, d],
        (if u in variable_@ then 'profile' else 'dispatch') >> "cost_@.csv";
}
"""
_COST = """
    + sum {(u, n, d, t) in flow_@} cost_@[u, d] * duration[d, t] * output_@[u, n, d, t]
    + sum {n in node_@, (d, t) in period_step} option['penalty'] * unserved_@[n, d, t]"""


def _tables(sectors: int) -> Iterator[tuple[str, str, Iterable[Sequence[object]]]]:
    """Each table's name, header and records."""
    draw = random.Random(0)

    def valued(low: float, high: float, *sets: list[str]) -> list[Sequence[object]]:
        return [(*key, round(draw.uniform(low, high), 3)) for key in product(*sets)]

    yield "steps", "period,step,duration", valued(1, 3, _PERIODS, _STEPS)
    yield "options", "setting,option", [("growth", 1.1), ("headers", 1), ("penalty", 900)]
    for n in range(sectors):
        units = [f"unit{n}_{k}" for k in range(2 + n % 2)]
        nodes = [f"node{n}"]
        yield f"unit_{n}", "unit", product(units)
        yield f"node_{n}", "node", product(nodes)
        yield f"arc_{n}", "unit,node", product(units, nodes)
        yield f"method_{n}", "unit,method", [(units[0], "profile")]
        yield f"retired_{n}", "unit", product(units[2:])
        sizes = valued(20, 60, units, ["capacity", "cost"])
        yield f"data_{n}", "unit,name,value", sizes + valued(0.4, 1, units[1:], ["efficiency"])
        yield f"cost_{n}", "unit,period,value", valued(10, 80, units[: n % 3], _PERIODS)
        yield f"profile_{n}", "unit,step,value", valued(0, 1, units[:1], _STEPS)
        yield f"demand_{n}", "node,period,step,value", valued(10, 50, nodes, _PERIODS, _STEPS)


def write(folder: Path, sectors: int = SECTORS) -> None:
    """The model and its tables. It runs in that folder, and prints its files there."""
    (folder / "input").mkdir(parents=True, exist_ok=True)
    for name, header, records in _tables(sectors):
        lines = [header, *(",".join(map(str, record)) for record in records)]
        (folder / "input" / f"{name}.csv").write_text("\n".join(lines) + "\n")

    def each(text: str) -> str:
        return "".join(text.replace("@", str(n)) for n in range(sectors))

    objective = f"minimize total_cost: 0{each(_COST)};\n"
    (folder / MODEL).write_text(f"{_SHARED}{each(_SECTOR)}\n{objective}solve;\nend;\n")


def _compiling(model: str) -> Command:
    return [*MPSGEN, "compile", model, "--format", "free", "-o", "out.mps"]


_GLPSOL = ["glpsol", "--check", "-m", MODEL, "--wfreemps", "out.mps"]


def check(folder: Path, sectors: int = SECTORS) -> int:
    """Require glpsol's optimum and printed files of ours, and count those files."""
    optima, printed = {}, {}
    # `compile` formats what the model prints, but only `run` saves it.
    jobs = {"mpsgen": [_compiling(MODEL), [*MPSGEN, "run", MODEL, "-o", "."]], "glpsol": [_GLPSOL]}
    for tool, commands in jobs.items():
        write(place := folder / tool, sectors)
        for command in commands:
            run(command, place)
        optima[tool] = agreement.optimum(place / "out.mps")
        printed[tool] = {file.name: file.read_text() for file in place.glob("*.csv")}
    if not agreement.agree(optima):
        raise SystemExit(f"the optima of {MODEL} differ: {optima}")
    if differing := printed["mpsgen"].items() ^ printed["glpsol"].items():
        raise SystemExit(f"mpsgen and glpsol print {min(differing)[0]} differently")
    return len(printed["glpsol"])


def small_statements(args: Namespace, folder: Path) -> None:
    if not shutil.which("glpsol"):
        print("\nskipping small_statements: glpsol is not installed")
        return
    folder, sectors = folder / "small_statements", max(1, round(SECTORS * args.scale))
    files = check(folder, sectors)
    write(folder, sectors)
    (folder / "tiny.mod").write_text("var x >= 1; minimize cost: x; end;\n")
    commands = {
        "mpsgen": _compiling(MODEL),
        "mpsgen's start-up": _compiling("tiny.mod"),
        "glpsol": _GLPSOL,
    }
    costs = race(commands, args.rounds, folder / "out.mps", folder=folder)
    lines = [[name, *cost.cells()] for name, cost in costs.items()]
    title = f"Many small statements to free MPS: {sectors} sectors, {files} printed files"
    print_table(title, ["", *COST_HEADERS], lines)
    ours, start_up, theirs = (cost.cpu for cost in costs.values())
    print(f"\nOur CPU time, less start-up, over glpsol's: {(ours - start_up) / theirs:.1f}x")
    print("skipping mosox: it has no printf or for")
