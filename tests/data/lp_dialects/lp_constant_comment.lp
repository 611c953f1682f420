Minimize
 obj: - x
\* constant term = 5 *\
Subject To
 c: x + y <= 10
End
