*> mpsgen 1
*> map d101762c8e59b918
*> row sent 2 m:MILLS packed=s mapped
*> row received 2 y:YARDS packed=r mapped
*> column haul 4 MILLS:MILLS YARDS:YARDS packed=h mapped
NAME          haul
ROWS
 N  total
 L  s0000000
 L  s0000001
 G  r0000000
 G  r0000001
COLUMNS
    h0000000  total                1
    h0000000  s0000000             1
    h0000000  r0000000             1
    h0000001  total                4
    h0000001  s0000000             1
    h0000001  r0000001             1
    h0000002  total                3
    h0000002  s0000001             1
    h0000002  r0000000             1
    h0000003  total                2
    h0000003  s0000001             1
    h0000003  r0000001             1
RHS
    RHS       s0000000             5
    RHS       s0000001            10
    RHS       r0000000             6
    RHS       r0000001             3
ENDATA
