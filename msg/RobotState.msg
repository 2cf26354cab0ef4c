# A robot as the allocator sees it.

string NO_POSE=no_pose
string OFFLINE=offline
string PAUSED=paused
string STALLED=stalled
string CHARGING=charging
string LOW_BATTERY=low_battery
string WORKING=working
string IDLE=idle

string name
string state
# What is wrong, if anything, in words for an operator.
string reason
# False until the first odometry; pose means nothing before that.
bool has_pose
geometry_msgs/Pose pose
float64 max_load
float64 load
float64 speed
# From 0 to 1. NaN: not known.
float64 battery
# True while an operator has paused it, whatever its state.
bool paused
# Stops in its route, released or not.
uint32 stops
# Its slot in the arrival queue: seconds until it has finished its released stops.
float64 free_in
