NAME a
ROWS
 N  OBJ
 G  need    
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    open      OBJ       10
    open      need      1
    MARKER    'MARKER'                 'INTEND'
    x         OBJ       1
    x         need      1
RHS
    RHS1      need      2
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 FX BND1      open      1
 BV BND1      open    
ENDATA
