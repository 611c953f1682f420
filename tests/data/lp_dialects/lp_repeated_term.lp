Minimize
 obj: - x
Subject To
 c: x + y + 3 x <= 10
End
