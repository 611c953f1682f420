Minimize
 obj: x
Subject To
 c: x + y >= -10
Bounds
 x <= -1
 y <= 2
End
