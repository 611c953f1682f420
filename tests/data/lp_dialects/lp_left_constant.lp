Minimize
 obj: - x
Subject To
 c: x + y + 4 <= 10
End
