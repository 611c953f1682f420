Minimize
 obj: x + y
Subject To
 c: 2 <= x + y <= 10
End
