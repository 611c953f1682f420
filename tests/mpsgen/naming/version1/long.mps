*> mpsgen 1
*> map a7b169733bca0198
NAME          LONG
ROWS
 N  COST
 L  R0000000
COLUMNS
    C0000000  COST                -1
    C0000000  R0000000             2
    y         COST                 1
RHS
    RHS       R0000000             4
ENDATA
