# The stops that a robot has yet to finish, released ones first.

std_msgs/Header header
string robot
# Grows with every change, across restarts too. Ignore a route older than the one in hand.
uint64 revision
Stop[] stops
# Ids of stops that were released and then taken back, whose outcome the allocator has not heard.
# Answer "done" for one that was already finished, and "failed" for the others.
string[] called_off
