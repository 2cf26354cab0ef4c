# Where one pick of an order stands.

string OPEN=open
string RELEASED=released
string ON_BOARD=on_board
string STRANDED=stranded
string DELIVERED=delivered
string CANCELLED=cancelled
string FAILED=failed
string WRITTEN_OFF=written_off

string id
string state
# The robot that is expected to take it, has it, or delivered it.
string robot
# Where a robot stands to pick it, in the site's frame.
geometry_msgs/Point position
float64 demand
