Minimize
 obj: - x
Subject To
 c: x + y <= 10
Bounds
 x <= -1
 x free
End
