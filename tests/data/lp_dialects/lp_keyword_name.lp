Minimize
 obj: - x - 2 bin
Subject To
 c: x + 2 bin <= 10.5
Bounds
 x <= 1
Generals
x
bin
End
