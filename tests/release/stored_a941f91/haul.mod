# Two mills supply two yards. It prints before and after the solve, and writes two files.
set MILLS;
set YARDS;
param supply{MILLS};
param demand{YARDS};
param cost{MILLS, YARDS};
param toll default 0;
var haul{MILLS, YARDS} >= 0;
minimize total: toll + sum{m in MILLS, y in YARDS} cost[m, y] * haul[m, y];
s.t. sent{m in MILLS}: sum{y in YARDS} haul[m, y] <= supply[m];
s.t. received{y in YARDS}: sum{m in MILLS} haul[m, y] >= demand[y];
printf "%d mills\n", card(MILLS);
solve;
printf "total %g\n", total;
printf {y in YARDS} "%s %g\n", y, received[y].dual > "prices.txt";
table hauls {m in MILLS, y in YARDS} OUT "CSV" "hauls.csv": m ~ mill, y ~ yard, haul[m, y] ~ tons;
end;
