Model status
Optimal

# Primal solution values
Feasible
Objective 72.0
# Columns 11
make(Sao_Paulo,2025-03-01T23:00) 3
make(Sao_Paulo,2025-03-02) 4
make(Sao_Paulo,2025-03-02T01:00) 4
make(Gas__old,2025-03-01T23:00) 0
make(Gas__old,2025-03-02) 2
make(Gas__old,2025-03-02T01:00) 5
open(Sao_Paulo) 1
open(Gas__old) 1
spare(1) 1
spare(2) 4
CONSTANT 1
# Rows 10
MEET(2025-03-01T23:00) 3
MEET(2025-03-02) 6
MEET(2025-03-02T01:00) 9
LINK(Sao_Paulo,2025-03-01T23:00) -1
LINK(Sao_Paulo,2025-03-02) 0
LINK(Sao_Paulo,2025-03-02T01:00) 0
LINK(Gas__old,2025-03-01T23:00) -10
LINK(Gas__old,2025-03-02) -8
LINK(Gas__old,2025-03-02T01:00) -5
piecewise 5

# Dual solution values
Feasible
# Columns 11
make(Sao_Paulo,2025-03-01T23:00) 0
make(Sao_Paulo,2025-03-02) 1
make(Sao_Paulo,2025-03-02T01:00) 1
make(Gas__old,2025-03-01T23:00) -1
make(Gas__old,2025-03-02) 0
make(Gas__old,2025-03-02T01:00) 0
open(Sao_Paulo) -3
open(Gas__old) -5
spare(1) 0
spare(2) 0
CONSTANT 100
# Rows 10
MEET(2025-03-01T23:00) -1
MEET(2025-03-02) -2
MEET(2025-03-02T01:00) -2
LINK(Sao_Paulo,2025-03-01T23:00) 0
LINK(Sao_Paulo,2025-03-02) 0
LINK(Sao_Paulo,2025-03-02T01:00) 0
LINK(Gas__old,2025-03-01T23:00) 0
LINK(Gas__old,2025-03-02) 0
LINK(Gas__old,2025-03-02T01:00) 0
piecewise 1

# Basis
HiGHS_basis_file v2
None

# Names
*> mpsgen 1
*> row MEET 3 t:hour readable=MEET
*> row LINK 6 u:unit t:hour readable=LINK mapped
*> rows piecewise
*> column make 6 u:unit t:hour readable=make mapped
*> column open 2 u:unit readable=open mapped
*> column spare 2 k readable=spare
mpsgen name map 1 4c050cd0c88eca94
{"list": 0, "items": ["São Paulo", "Gas, old"]}
{"list": 1, "items": ["2025-03-01T23:00", "2025-03-02", "2025-03-02T01:00"]}
{"list": 2, "items": ["Sao_Paulo", "Gas__old"]}
{"axis": "rows", "family": "LINK", "members": [0, 1], "spellings": [2, 1]}
{"axis": "columns", "family": "make", "members": [0, 1], "spellings": [2, 1]}
{"axis": "columns", "family": "open", "members": [0], "spellings": [2]}
