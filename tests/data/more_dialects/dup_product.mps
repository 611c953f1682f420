NAME          CASE
ROWS
 N  COST
 L  LIM
COLUMNS
    X         COST                -6   LIM                  1
    Y         COST                -6   LIM                  1
RHS
    RHS1      LIM                 10
QUADOBJ
    X         X                    2
    X         Y                    1
    Y         X                    1
    Y         Y                    2
ENDATA
