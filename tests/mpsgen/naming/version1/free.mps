*> mpsgen 1
*> negated (the model maximises, so its costs are written negated)
*> constant CONSTANT
*> map 850cc9455e9da8ab
*> row limit 2 k readable=limit
*> rows budget
*> column build 4 p:plant k pattern=B{code[p]:2}{k} mapped
*> column run 4 f k pattern=X{f:4s}{k}
*> column ship 4 p:plant k readable=ship mapped
*> columns slack_of_budget
NAME SAMPLE_PLAN FREE
ROWS
 N total_profit
 L limit(9)
 L limit(10)
 L budget
COLUMNS
 MARKER 'MARKER' 'INTORG'
 B079 total_profit -1
 B079 budget 1
 B07A total_profit -1
 B07A budget 1
 B089 total_profit -1
 B089 budget 1
 B08A total_profit -1
 B08A budget 1
 MARKER 'MARKER' 'INTEND'
 Xoil_9 total_profit -1
 Xoil_9 limit(9) 1
 Xoil_A total_profit -1
 Xoil_A limit(10) 1
 Xgas_9 total_profit -1
 Xgas_9 limit(9) 1
 Xgas_A total_profit -1
 Xgas_A limit(10) 1
 ship(New_York,9) total_profit -1
 ship(New_York,9) limit(9) 1
 ship(New_York,10) total_profit -1
 ship(New_York,10) limit(10) 1
 ship(Sao_Paulo,9) total_profit -1
 ship(Sao_Paulo,9) limit(9) 1
 ship(Sao_Paulo,10) total_profit -1
 ship(Sao_Paulo,10) limit(10) 1
 slack_of_budget total_profit 1
 slack_of_budget budget -1
 CONSTANT total_profit -5
RHS
 RHS limit(9) 9
 RHS limit(10) 10
 RHS budget 3
BOUNDS
 LO BND B079 0
 UP BND B079 1
 LO BND B07A 0
 UP BND B07A 1
 LO BND B089 0
 UP BND B089 1
 LO BND B08A 0
 UP BND B08A 1
 FX BND CONSTANT 1
ENDATA
