NAME seed
OBJSENSE MAX
ROWS
 N gain
 L room
 E mix
COLUMNS
 m 'MARKER' 'INTORG'
 crates gain 3 room 2.5
 m 'MARKER' 'INTEND'
 kilos gain 0.2 room 0.1
 kilos mix 1
RHS
 rhs room 12 mix 4
RANGES
 wide mix 3
BOUNDS
 UP bound crates 9
ENDATA
