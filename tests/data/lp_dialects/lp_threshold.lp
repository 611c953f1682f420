Minimize
 obj: x + 10 y
Subject To
 c: x + y >= 1
Bounds
 x <= 8
Semi Continuous
 x > 3
End
