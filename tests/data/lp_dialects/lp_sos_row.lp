Minimize
 obj: - x - y
Subject To
 c: x + y <= 10
 s: x + 2 y = S1
Bounds
 x <= 3
 y <= 4
End
