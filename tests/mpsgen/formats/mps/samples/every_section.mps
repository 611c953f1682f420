* Every section and every type of bound.
NAME          EVERY
OBJSENSE
    MAX
OBJNAME
    PROFIT
ROWS
 N  SPARE
 N  PROFIT
 L  CAP
 G  FLOOR
 E  LINK
 L  DISC
LAZYCONS
 L  LAZY
USERCUTS
 G  CUT
COLUMNS
    A         PROFIT             1.5   CAP                  2
    A         SPARE                9   LINK                -1
    M1        'MARKER'                 'INTORG'
    B         PROFIT              -3   FLOOR             0.25
    B         LAZY                 1   CUT                  1
    M2        'MARKER'                 'INTEND'
    C         CAP               1e-3   DISC                 0
    D         LINK                 4
    E         LAZY                 5
    F         CUT                  6
    G         PROFIT               7
    H         FLOOR                8
    I         CAP                  9
RHS
    RHS       PROFIT              -7   CAP                 10
    RHS       FLOOR                2   LINK                 3
    RHS       DISC                25   LAZY                40
RANGES
    RNG       CAP                  4   LINK                -2
BOUNDS
 LO BND       A                   -1
 UP BND       A                    6
 MI BND       B
 PL BND       B
 FR BND       C
 FX BND       D                  2.5
 BV BND       E
 LI BND       F                    1
 UI BND       F                    8
 SC BND       G                   12
 SI BND       H                   13
SOS
 S1 SOS       ONE                  3
    A                              1
    C                              2
 S2 SOS       TWO
    TWO       D                   10
    TWO       A                   20
    TWO       I                   30
QUADOBJ
    A         A                   -4
    C         A                    1
QCMATRIX      DISC
    A         A                    1
    A         C                  0.5
    C         A                  0.5
INDICATORS
 IF FLOOR     E                    0
ENDATA
