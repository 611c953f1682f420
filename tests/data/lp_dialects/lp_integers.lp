Minimize
 obj: - x
Subject To
 c: x + y <= 10.5
Integers
 x
End
