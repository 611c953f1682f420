NAME          CASE
ROWS
 N  COST
 L  LIM
COLUMNS
    X         COST                -1   LIM                  1
    M2        'MARKER'                 'INTEND'
RHS
    RHS1      LIM               10.5
BOUNDS
 PL BND1      X
ENDATA
