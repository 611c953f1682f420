Minimize
 obj: - x - y
Subject To
 c: x + y <= 10
 c: x + y <= 8
End
