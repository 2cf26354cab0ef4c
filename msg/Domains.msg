# The paper's domain zones at the latest plan: each waiting pick and the robot that dominates it.

std_msgs/Header header
string[] robots
# One entry per waiting pick, in the site's frame.
float32[] x
float32[] y
# An index into robots, or -1 where no robot can take the pick.
int32[] dominant
