# A robot as traffic management sees it.

# It has released moves, or is at a stop.
string MOVING=moving
# Its next move is held back, or no way to its next stop is free.
string WAITING=waiting
string RESTING=resting
# It is silent, off its lane or does not drive its moves. The others are routed round it.
string STUCK=stuck
# It sends no move_progress. The others keep clear of it.
string UNCOORDINATED=uncoordinated
string OFF_FLOOR=off_floor

string name
string state
# The robot or area that it waits for; empty for none.
string waiting_for
# The floor that it holds is all within `reach` metres of this line: x, y, x, y and so on.
float64[] held
float64 reach
# The forecast moves beyond that, in the same form.
float64[] ahead
# Seconds that it has waited for traffic since this allocator started.
float64 waited
