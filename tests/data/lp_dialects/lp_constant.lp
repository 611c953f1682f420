Minimize
 obj: - x + 5
Subject To
 c: x + y <= 10
End
