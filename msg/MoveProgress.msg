# How far a robot has come. Send it at each change, and at least once a second from the start.

# The last move that it has finished; 0 before the first.
uint64 number
# True: it has given up the moves up to `number` instead, and stands still at x, y.
bool halted
float64 x
float64 y
