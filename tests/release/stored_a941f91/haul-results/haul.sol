Model status
Optimal

# Primal solution values
Feasible
Objective 14.0
# Columns 4
h0000000 5
h0000001 0
h0000002 1
h0000003 3
# Rows 4
s0000000 5
s0000001 4
r0000000 6
r0000001 3

# Dual solution values
Feasible
# Columns 4
h0000000 0
h0000001 4
h0000002 0
h0000003 0
# Rows 4
s0000000 -2
s0000001 0
r0000000 3
r0000001 2

# Basis
HiGHS_basis_file v2
None

# Names
*> mpsgen 1
*> row sent 2 m:MILLS packed=s mapped
*> row received 2 y:YARDS packed=r mapped
*> column haul 4 MILLS:MILLS YARDS:YARDS packed=h mapped
mpsgen name map 1 d101762c8e59b918
{"list": 0, "items": ["Old Mill", "Växjö"]}
{"axis": "rows", "family": "sent", "members": [0]}
{"list": 1, "items": ["north", "south"]}
{"axis": "rows", "family": "received", "members": [1]}
{"axis": "columns", "family": "haul", "members": [0, 1]}
