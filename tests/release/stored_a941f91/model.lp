\> mpsgen 1
\> constant CONSTANT
\> map 0b285bc173258cf4
\> row MEET 3 t:hour readable=MEET mapped
\> row LINK 6 u:unit t:hour readable=LINK mapped
\> rows piecewise
\> column make 6 u:unit t:hour readable=make mapped
\> column open 2 u:unit readable=open mapped
\> column spare 2 k readable=spare
\Problem name: plan
Maximize
 profit: - 1 make(Sao_Paulo,2025_03_01T23_00) - 1 make(Sao_Paulo,2025_03_02)
  - 1 make(Sao_Paulo,2025_03_02T01_00) - 2 make(Gas__old,2025_03_01T23_00) - 2 make(Gas__old,2025_03_02)
  - 2 make(Gas__old,2025_03_02T01_00) - 3 open(Sao_Paulo) - 5 open(Gas__old) + 1 spare(1) + 1 spare(2) + 100 CONSTANT
Subject To
 MEET(2025_03_01T23_00): + 1 make(Sao_Paulo,2025_03_01T23_00) + 1 make(Gas__old,2025_03_01T23_00) >= 3
 MEET(2025_03_02): + 1 make(Sao_Paulo,2025_03_02) + 1 make(Gas__old,2025_03_02) >= 6
 MEET(2025_03_02T01_00): + 1 make(Sao_Paulo,2025_03_02T01_00) + 1 make(Gas__old,2025_03_02T01_00) >= 9
 LINK(Sao_Paulo,2025_03_01T23_00): + 1 make(Sao_Paulo,2025_03_01T23_00) - 4 open(Sao_Paulo) <= 0
 LINK(Sao_Paulo,2025_03_02): + 1 make(Sao_Paulo,2025_03_02) - 4 open(Sao_Paulo) <= 0
 LINK(Sao_Paulo,2025_03_02T01_00): + 1 make(Sao_Paulo,2025_03_02T01_00) - 4 open(Sao_Paulo) <= 0
 LINK(Gas__old,2025_03_01T23_00): + 1 make(Gas__old,2025_03_01T23_00) - 10 open(Gas__old) <= 0
 LINK(Gas__old,2025_03_02): + 1 make(Gas__old,2025_03_02) - 10 open(Gas__old) <= 0
 LINK(Gas__old,2025_03_02T01_00): + 1 make(Gas__old,2025_03_02T01_00) - 10 open(Gas__old) <= 0
 piecewise: + 1 spare(1) + 1 spare(2) >= 1
 piecewise~hi: + 1 spare(1) + 1 spare(2) <= 5
Bounds
 0 <= make(Sao_Paulo,2025_03_01T23_00) <= 4
 0 <= make(Sao_Paulo,2025_03_02) <= 4
 0 <= make(Sao_Paulo,2025_03_02T01_00) <= 4
 0 <= make(Gas__old,2025_03_01T23_00) <= 10
 0 <= make(Gas__old,2025_03_02) <= 10
 0 <= make(Gas__old,2025_03_02T01_00) <= 10
 0 <= open(Sao_Paulo) <= 1
 0 <= open(Gas__old) <= 1
 0 <= spare(1) <= 2
 0 <= spare(2) <= 4
 1 <= CONSTANT <= 1
Generals
 open(Sao_Paulo)
 open(Gas__old)
End
