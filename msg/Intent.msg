# Where a robot is and means to go. Followers that drive by cmd_vel share these on `traffic`.

string robot
# In the site's frame.
float64 x
float64 y
float64 yaw
# Metres from its centre to its furthest point.
float64 radius
# Metres that it may still roll along its heading before it can stand.
float64 stopping_distance
# True while it cannot make way, as when it loads or unloads.
bool fixed
# Right of way goes to the lowest `since`, then the lowest `distance`, then the first name.
# `since` is when it set out, in seconds on its clock; infinity for a robot with no stop.
float64 since
# Zero on its own errand. A robot that makes way takes the `since` of the robot that it does so
# for, and gives the metres from that robot here.
float64 distance
# The start of its path, as x, y, x, y and so on. Robots without right of way keep clear of it.
float32[] claim
