# What the allocator has learned of how long things take.

std_msgs/Header header
# False when the parameter `learn` is off. The lists are then empty.
bool enabled

# One entry per robot. A leg takes delay + pace * its time by the site file, in seconds.
string[] robots
float64[] pace
float64[] delay
# Seconds that it stands at a pick.
float64[] pick_time
# The legs that these figures rest on.
uint32[] legs

# One entry per station, in seconds.
string[] stations
float64[] unload_time
# From one robot finishing at a dock until the next can begin there.
float64[] changeover
# Lost in the approach, beyond the queue that plans expect.
float64[] queueing
uint32[] deliveries
