# One straight piece of a robot's way, in the site's frame.

# Grows from move to move. That of a released move is never reused, across restarts too.
uint64 number
float64 start_x
float64 start_y
# The same as the start for a stop at the place where the robot stands.
float64 end_x
float64 end_y
# The most metres a second.
float64 speed
# Metres that the robot's centre may be from the line between start and end.
float64 deviation
# The stop of the route that is done at the end; empty for none.
string stop_id
# True: the floor is the robot's, and the move never changes. False: a forecast.
bool released
