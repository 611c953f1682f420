*> mpsgen 1
*> negated (the model maximises, so its costs are written negated)
*> constant CONSTANT
*> model SAMPLE_PLAN
*> objective total_profit
*> map 591da540e98c4057
*> row limit 2 k packed=l mapped
*> rows budget
*> column build 4 p:plant k pattern=B{code[p]:2}{k} mapped
*> column run 4 f k pattern=X{f:4s}{k}
*> column ship 4 p:plant k packed=s mapped
*> columns slack_of_budget=slack_of
NAME          SAMPLE_P
ROWS
 N  total_pr
 L  l0000000
 L  l0000001
 L  budget  
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    B079      total_pr            -1
    B079      budget               1
    B07A      total_pr            -1
    B07A      budget               1
    B089      total_pr            -1
    B089      budget               1
    B08A      total_pr            -1
    B08A      budget               1
    MARKER    'MARKER'                 'INTEND'
    Xoil_9    total_pr            -1
    Xoil_9    l0000000             1
    Xoil_A    total_pr            -1
    Xoil_A    l0000001             1
    Xgas_9    total_pr            -1
    Xgas_9    l0000000             1
    Xgas_A    total_pr            -1
    Xgas_A    l0000001             1
    s0000000  total_pr            -1
    s0000000  l0000000             1
    s0000001  total_pr            -1
    s0000001  l0000001             1
    s0000002  total_pr            -1
    s0000002  l0000000             1
    s0000003  total_pr            -1
    s0000003  l0000001             1
    slack_of  total_pr             1
    slack_of  budget              -1
    CONSTANT  total_pr            -5
RHS
    RHS       l0000000             9
    RHS       l0000001            10
    RHS       budget               3
BOUNDS
 LO BND       B079                 0
 UP BND       B079                 1
 LO BND       B07A                 0
 UP BND       B07A                 1
 LO BND       B089                 0
 UP BND       B089                 1
 LO BND       B08A                 0
 UP BND       B08A                 1
 FX BND       CONSTANT             1
ENDATA
