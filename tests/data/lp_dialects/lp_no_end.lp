Minimize
 obj: - x - y
Subject To
 c: x + y <= 10
