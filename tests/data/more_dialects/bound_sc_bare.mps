NAME          CASE
ROWS
 N  COST
 L  LIM
COLUMNS
    X         COST                -1   LIM                  1
RHS
    RHS       LIM                 10
BOUNDS
 LO BND       X                    2
 SC BND       X
ENDATA
