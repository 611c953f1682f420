NAME          CASE
ROWS
 N  COST
 L  LIM
COLUMNS
    X         COST                -1   LIM                  1
    Y         COST                -2
              LIM                  1
RHS
    RHS1      LIM                 10
BOUNDS
 UP BND1      Y                    4
ENDATA
