Model status
Optimal

# Primal solution values
Feasible
Objective 27.5
# Columns 8
m0000000 3
m0000001 4
m0000002 4
m0000003 0
m0000004 2
m0000005 5
s0000000 2
s0000001 3
# Rows 7
M0000000 3
M0000001 6
M0000002 9
sp000000 0
sp000001 4
sp000002 0
sp000003 6

# Dual solution values
Feasible
# Columns 8
m0000000 0
m0000001 -1
m0000002 -1.5
m0000003 0.5
m0000004 0
m0000005 0
s0000000 0
s0000001 0
# Rows 7
M0000000 1
M0000001 2
M0000002 2.5
sp000000 0.5
sp000001 0
sp000002 0.5
sp000003 0

# Basis
HiGHS_basis_file v2
None

# Names
*> mpsgen 1
*> row MEET 3 t:hour packed=M mapped
*> row spent.abs.each 4 t n packed=sp mapped
*> column make 6 u:unit t:hour packed=m mapped
*> column spent.abs 2 t packed=s mapped
mpsgen name map 1 3dd752b2bbefc6e8
{"list": 0, "items": ["2025-03-01T23:00", "2025-03-02", "2025-03-02T01:00"]}
{"axis": "rows", "family": "MEET", "members": [0]}
{"list": 1, "items": ["2025-03-02", "2025-03-02T01:00"]}
{"list": 2, "items": [1, 2]}
{"axis": "rows", "family": "spent.abs.each", "members": [1, 2]}
{"list": 3, "items": ["São Paulo", "Gas, old"]}
{"axis": "columns", "family": "make", "members": [3, 0]}
{"axis": "columns", "family": "spent.abs", "members": [1]}
