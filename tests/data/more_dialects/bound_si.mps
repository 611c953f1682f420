NAME          CASE
ROWS
 N  COST
 L  LIM
COLUMNS
    X         COST                 1   LIM                  1
    Y         COST                -1   LIM                  1
RHS
    RHS1      LIM                 20
BOUNDS
 LO BND1      X                    3
 SI BND1      X                    8
 UP BND1      Y                    8
ENDATA
