*> mpsgen 1
*> map 3dd752b2bbefc6e8
*> row MEET 3 t:hour packed=M mapped
*> row spent.abs.each 4 t n packed=sp mapped
*> column make 6 u:unit t:hour packed=m mapped
*> column spent.abs 2 t packed=s mapped
NAME          shapes
ROWS
 N  spent
 G  M0000000
 G  M0000001
 G  M0000002
 G  sp000000
 G  sp000001
 G  sp000002
 G  sp000003
COLUMNS
    m0000000  spent                1
    m0000000  M0000000             1
    m0000001  spent                1
    m0000001  M0000001             1
    m0000002  spent                1
    m0000002  M0000002             1
    m0000003  spent                2
    m0000003  M0000000             1
    m0000003  sp000000             1
    m0000003  sp000001            -1
    m0000004  spent                2
    m0000004  M0000001             1
    m0000004  sp000000            -1
    m0000004  sp000001             1
    m0000004  sp000002             1
    m0000004  sp000003            -1
    m0000005  spent                2
    m0000005  M0000002             1
    m0000005  sp000002            -1
    m0000005  sp000003             1
    s0000000  spent              0.5
    s0000000  sp000000             1
    s0000000  sp000001             1
    s0000001  spent              0.5
    s0000001  sp000002             1
    s0000001  sp000003             1
RHS
    RHS       M0000000             3
    RHS       M0000001             6
    RHS       M0000002             9
BOUNDS
 UP BND       m0000000             4
 UP BND       m0000001             4
 UP BND       m0000002             4
 UP BND       m0000003            10
 UP BND       m0000004            10
 UP BND       m0000005            10
ENDATA
