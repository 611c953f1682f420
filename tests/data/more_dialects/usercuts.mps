NAME          CASE
ROWS
 N  COST
 L  LIM
USERCUTS
 L  CUT
COLUMNS
    X         COST                -1   LIM                  1
    Y         COST                -2   LIM                  1
    Y         CUT                  1
RHS
    RHS1      LIM                 10
    RHS1      CUT                  5
BOUNDS
 UI BND1      Y                    4
ENDATA
