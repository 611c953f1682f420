*> mpsgen 1
*> negated (the model maximises, so its costs are written negated)
*> constant CONSTANT
*> map 4c050cd0c88eca94
*> row MEET 3 t:hour readable=MEET
*> row LINK 6 u:unit t:hour readable=LINK mapped
*> rows piecewise
*> column make 6 u:unit t:hour readable=make mapped
*> column open 2 u:unit readable=open mapped
*> column spare 2 k readable=spare
NAME plan FREE
ROWS
 N profit
 G MEET(2025-03-01T23:00)
 G MEET(2025-03-02)
 G MEET(2025-03-02T01:00)
 L LINK(Sao_Paulo,2025-03-01T23:00)
 L LINK(Sao_Paulo,2025-03-02)
 L LINK(Sao_Paulo,2025-03-02T01:00)
 L LINK(Gas__old,2025-03-01T23:00)
 L LINK(Gas__old,2025-03-02)
 L LINK(Gas__old,2025-03-02T01:00)
 G piecewise
COLUMNS
 make(Sao_Paulo,2025-03-01T23:00) profit 1
 make(Sao_Paulo,2025-03-01T23:00) MEET(2025-03-01T23:00) 1
 make(Sao_Paulo,2025-03-01T23:00) LINK(Sao_Paulo,2025-03-01T23:00) 1
 make(Sao_Paulo,2025-03-02) profit 1
 make(Sao_Paulo,2025-03-02) MEET(2025-03-02) 1
 make(Sao_Paulo,2025-03-02) LINK(Sao_Paulo,2025-03-02) 1
 make(Sao_Paulo,2025-03-02T01:00) profit 1
 make(Sao_Paulo,2025-03-02T01:00) MEET(2025-03-02T01:00) 1
 make(Sao_Paulo,2025-03-02T01:00) LINK(Sao_Paulo,2025-03-02T01:00) 1
 make(Gas__old,2025-03-01T23:00) profit 2
 make(Gas__old,2025-03-01T23:00) MEET(2025-03-01T23:00) 1
 make(Gas__old,2025-03-01T23:00) LINK(Gas__old,2025-03-01T23:00) 1
 make(Gas__old,2025-03-02) profit 2
 make(Gas__old,2025-03-02) MEET(2025-03-02) 1
 make(Gas__old,2025-03-02) LINK(Gas__old,2025-03-02) 1
 make(Gas__old,2025-03-02T01:00) profit 2
 make(Gas__old,2025-03-02T01:00) MEET(2025-03-02T01:00) 1
 make(Gas__old,2025-03-02T01:00) LINK(Gas__old,2025-03-02T01:00) 1
 MARKER 'MARKER' 'INTORG'
 open(Sao_Paulo) profit 3
 open(Sao_Paulo) LINK(Sao_Paulo,2025-03-01T23:00) -4
 open(Sao_Paulo) LINK(Sao_Paulo,2025-03-02) -4
 open(Sao_Paulo) LINK(Sao_Paulo,2025-03-02T01:00) -4
 open(Gas__old) profit 5
 open(Gas__old) LINK(Gas__old,2025-03-01T23:00) -10
 open(Gas__old) LINK(Gas__old,2025-03-02) -10
 open(Gas__old) LINK(Gas__old,2025-03-02T01:00) -10
 MARKER 'MARKER' 'INTEND'
 spare(1) profit -1
 spare(1) piecewise 1
 spare(2) profit -1
 spare(2) piecewise 1
 MARKER 'MARKER' 'INTORG'
 CONSTANT profit -100
 MARKER 'MARKER' 'INTEND'
RHS
 RHS MEET(2025-03-01T23:00) 3
 RHS MEET(2025-03-02) 6
 RHS MEET(2025-03-02T01:00) 9
 RHS piecewise 1
RANGES
 RNG piecewise 4
BOUNDS
 UP BND make(Sao_Paulo,2025-03-01T23:00) 4
 UP BND make(Sao_Paulo,2025-03-02) 4
 UP BND make(Sao_Paulo,2025-03-02T01:00) 4
 UP BND make(Gas__old,2025-03-01T23:00) 10
 UP BND make(Gas__old,2025-03-02) 10
 UP BND make(Gas__old,2025-03-02T01:00) 10
 LO BND open(Sao_Paulo) 0
 UP BND open(Sao_Paulo) 1
 LO BND open(Gas__old) 0
 UP BND open(Gas__old) 1
 UP BND spare(1) 2
 UP BND spare(2) 4
 FX BND CONSTANT 1
ENDATA
