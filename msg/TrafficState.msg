# Traffic at a glance.

std_msgs/Header header
RobotTraffic[] robots
AreaState[] areas
# Where time is lost: the places at which robots have waited longest since this allocator
# started, worst first, and the seconds at each.
float64[] lost_x
float64[] lost_y
float64[] lost_seconds
