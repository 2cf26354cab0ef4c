# The site's lanes. Lane i runs in one direction, from point starts[i] to point ends[i].

std_msgs/Header header
# Of the points.
float64[] x
float64[] y
uint32[] starts
uint32[] ends
# Limits in metres a second; 0 for none.
float32[] speeds
# True for a lane against the flow, which is taken only to save a long way round.
bool[] against
# Where robots wait without blocking others, as x, y, x, y and so on.
float64[] refuges
