NAME          OLD DECK                                                  DECK0010
ROWS                                                                    DECK0020
 N  COST      $ TO BE MINIMISED                                         DECK0030
  L LIM 1                                                               DECK0040
 G  LIM 2                                                               DECK0050
COLUMNS                                                                 DECK0060
    A  1 2    COST      -1.            LIM 1     1.                     DECK0070
              LIM 2     2.             $ THE SAME COLUMN                DECK0080
              $ A CARD THAT IS ALL COMMENT                              DECK0090
    MARK 1    'MARKER'                 'INTORG'                         DECK0100
    B         COST      -2.                                             DECK0110
              LIM 1     1.5D0          LIM 2     1.                     DECK0120
    MARK 2    'MARKER'                 'INTEND'                         DECK0130
                                                                        DECK0140
RHS                                                                     DECK0150
    RHS 1     LIM 1     10.                                             DECK0160
              LIM 2     1.                                              DECK0170
    RHS 2     LIM 1     99.                                             DECK0180
              LIM 2     99.                                             DECK0190
BOUNDS                                                                  DECK0200
 UP BND 1     B         4.                                              DECK0210
 MI           A  1 2                                                    DECK0220
ENDATA                                                                  DECK0230
