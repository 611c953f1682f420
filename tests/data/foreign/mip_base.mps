NAME          BLANK   
ROWS
 N  OBJROW
 L  cap
 G  lo
 E  eq
 G  neg
COLUMNS
    x         OBJROW    3.             cap       1.          
    x         lo        1.             eq         -1.        
    y         OBJROW    2.             cap       1.          
    y         lo         -1.           neg       1.          
    n         OBJROW    4.             cap       2.          
    n         eq        1.          
    b         OBJROW    5.             cap       3.          
    f         OBJROW     -1.           eq        1.          
    u         OBJROW     -0.5          neg       1.          
RHS
    RHS       cap       14.5           lo         -2.        
    RHS       eq         -6.5          neg        -3.        
BOUNDS
 UP BOUND     x         4.          
 LO BOUND     y         1.          
 UI BOUND     n                1e+30
 BV BOUND     b         1.          
 FR BOUND     f                1e+30
 MI BOUND     u               -1e+30
 UP BOUND     u          -1.        
ENDATA
