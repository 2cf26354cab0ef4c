# Picks that belong together. Every field but a pick's place and demand may be left out.

# The same id with the same content is one order. Empty: the allocator gives it one.
string id
Pick[] picks
# The station to deliver to. Empty: the planner chooses.
string station
# Higher goes first.
int32 priority
# Seconds from acceptance until the order is due. Zero: no due time.
float64 due_in
