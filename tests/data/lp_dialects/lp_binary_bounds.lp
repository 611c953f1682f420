Minimize
 obj: - x
Subject To
 c: x + y <= 10
Bounds
 x <= 5
Binaries
 x
End
