Minimize
 obj: - x
Subject To
 c: x - y <= 10
Bounds
 y <= 1e20
End
