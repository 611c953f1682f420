NAME          CASE
ROWS
 N  COST
 G  LIM
COLUMNS
    X         COST                 1   LIM                  1
RHS
    RHS       LIM                -10
BOUNDS
 LO BND       X                   -3
 SC BND       X                    5
ENDATA
