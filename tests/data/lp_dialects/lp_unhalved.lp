Minimize
 obj: - 4 x + [ 2 x ^ 2 ]
Subject To
 c: x + y <= 10
End
