# The whole site at a glance.

std_msgs/Header header
string site
# Differs between allocators, and after each restart.
string instance
RobotState[] robots
StationState[] stations

uint32 open_orders
uint32 open_picks
# Counted since this instance started.
uint64 accepted
uint64 delivered
uint64 cancelled
uint64 failed
uint64 rejected
uint64 plans

# Over the orders delivered in the last hour. Waits are seconds from acceptance to delivery.
float64 orders_per_hour
float64 mean_wait
float64 p95_wait
# Seconds that the latest plan took.
float64 planning_seconds
# What needs an operator now, such as a journal that cannot be written.
string[] alarms
