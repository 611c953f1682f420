Minimize
 obj: - n-1
Subject To
 c: n-1 + y <= 10
Bounds
 n-1 <= 4
End
