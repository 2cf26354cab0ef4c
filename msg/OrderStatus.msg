# Where an order stands.

string QUEUED=queued
string ASSIGNED=assigned
string PICKING=picking
string DELIVERED=delivered
string CANCELLED=cancelled
string FAILED=failed
string REJECTED=rejected

std_msgs/Header header
string id
# delivered, cancelled, failed and rejected are final.
string state
# Why the order was rejected, has failed or is held up.
string reason
# The station that all its goods reach. Empty until that is fixed.
string station
int32 priority
# Seconds from acceptance until the stamp, or until the order became final.
float64 waited
# On the clock of the stamp. Zero: not known, or the order is final.
builtin_interfaces/Time expected_delivery
# On the clock of the stamp. Zero: no due time.
builtin_interfaces/Time due
# The order was, or is expected to be, delivered after its due time.
bool late
# Kilograms on board robots that are offline.
float64 stranded
# Kilograms that reached a station beyond what was ordered, because a pick was made twice.
float64 surplus
PickStatus[] picks
