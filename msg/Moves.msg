# The moves that a robot has yet to finish, released ones first. Each starts where the last ends.

std_msgs/Header header
string robot
# Grows with every change, across restarts too. Ignore a message older than the one in hand.
uint64 revision
Move[] moves
# The robot or area for which the next move is held back; empty for none.
string waiting_for
