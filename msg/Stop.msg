# One place in a robot's route.

string PICK=pick
string DELIVER=deliver
string CHARGE=charge
string PARK=park

# Never reused, across restarts too.
string id
string kind
# The id of the pick, or the name of the station, charger or parking place.
string target
# The orders whose goods are loaded or unloaded here.
string[] orders
# Where the robot stands, in the route's frame.
geometry_msgs/Pose pose
# Kilograms: positive at a pick, negative at a delivery.
float64 load_change
# Seconds from the route's stamp until the robot is expected to arrive.
float64 eta
# True: the robot may drive to it. False: a forecast that any replan may change.
bool released
# The pick's location name, if its order gave one.
string location
