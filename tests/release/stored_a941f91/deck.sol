Model status
Optimal

# Primal solution values
Feasible
Objective 72.0
# Columns 11
m0000000 3
m0000001 4
m0000002 4
m0000003 0
m0000004 2
m0000005 5
o0000000 1
o0000001 1
s0000000 1
s0000001 4
CONSTANT 1
# Rows 10
M0000000 3
M0000001 6
M0000002 9
L0000000 -1
L0000001 0
L0000002 0
L0000003 -10
L0000004 -8
L0000005 -5
piecewis 5

# Dual solution values
Feasible
# Columns 11
m0000000 0
m0000001 1
m0000002 1
m0000003 -1
m0000004 0
m0000005 0
o0000000 -3
o0000001 -5
s0000000 0
s0000001 0
CONSTANT 100
# Rows 10
M0000000 -1
M0000001 -2
M0000002 -2
L0000000 0
L0000001 0
L0000002 0
L0000003 0
L0000004 0
L0000005 0
piecewis 1

# Basis
HiGHS_basis_file v2
None

# Names
*> mpsgen 1
*> row MEET 3 t:hour packed=M mapped
*> row LINK 6 u:unit t:hour packed=L mapped
*> rows piecewise=piecewis
*> column make 6 u:unit t:hour packed=m mapped
*> column open 2 u:unit packed=o mapped
*> column spare 2 k packed=s mapped
mpsgen name map 1 18ab80d6535cb2c9
{"list": 0, "items": ["2025-03-01T23:00", "2025-03-02", "2025-03-02T01:00"]}
{"axis": "rows", "family": "MEET", "members": [0]}
{"list": 1, "items": ["São Paulo", "Gas, old"]}
{"axis": "rows", "family": "LINK", "members": [1, 0]}
{"axis": "columns", "family": "make", "members": [1, 0]}
{"axis": "columns", "family": "open", "members": [1]}
{"list": 2, "items": [1, 2]}
{"axis": "columns", "family": "spare", "members": [2]}
