*> mpsgen 1
*> negated (the model maximises, so its costs are written negated)
*> constant CONSTANT
*> map 18ab80d6535cb2c9
*> row MEET 3 t:hour packed=M mapped
*> row LINK 6 u:unit t:hour packed=L mapped
*> rows piecewise=piecewis
*> column make 6 u:unit t:hour packed=m mapped
*> column open 2 u:unit packed=o mapped
*> column spare 2 k packed=s mapped
NAME          plan
ROWS
 N  profit
 G  M0000000
 G  M0000001
 G  M0000002
 L  L0000000
 L  L0000001
 L  L0000002
 L  L0000003
 L  L0000004
 L  L0000005
 G  piecewis
COLUMNS
    m0000000  profit               1
    m0000000  M0000000             1
    m0000000  L0000000             1
    m0000001  profit               1
    m0000001  M0000001             1
    m0000001  L0000001             1
    m0000002  profit               1
    m0000002  M0000002             1
    m0000002  L0000002             1
    m0000003  profit               2
    m0000003  M0000000             1
    m0000003  L0000003             1
    m0000004  profit               2
    m0000004  M0000001             1
    m0000004  L0000004             1
    m0000005  profit               2
    m0000005  M0000002             1
    m0000005  L0000005             1
    MARKER    'MARKER'                 'INTORG'
    o0000000  profit               3
    o0000000  L0000000            -4
    o0000000  L0000001            -4
    o0000000  L0000002            -4
    o0000001  profit               5
    o0000001  L0000003           -10
    o0000001  L0000004           -10
    o0000001  L0000005           -10
    MARKER    'MARKER'                 'INTEND'
    s0000000  profit              -1
    s0000000  piecewis             1
    s0000001  profit              -1
    s0000001  piecewis             1
    MARKER    'MARKER'                 'INTORG'
    CONSTANT  profit            -100
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       M0000000             3
    RHS       M0000001             6
    RHS       M0000002             9
    RHS       piecewis             1
RANGES
    RNG       piecewis             4
BOUNDS
 UP BND       m0000000             4
 UP BND       m0000001             4
 UP BND       m0000002             4
 UP BND       m0000003            10
 UP BND       m0000004            10
 UP BND       m0000005            10
 LO BND       o0000000             0
 UP BND       o0000000             1
 LO BND       o0000001             0
 UP BND       o0000001             1
 UP BND       s0000000             2
 UP BND       s0000001             4
 FX BND       CONSTANT             1
ENDATA
