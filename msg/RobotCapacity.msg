# What a robot can carry now. Publish it about once a second and at each change.

# Kilograms. Zero: keep the value known so far.
float64 max_load
# Kilograms on board.
float64 load
# Metres a second. Zero: keep the value known so far.
float64 speed
# True while the robot wants no further stops released to it.
bool paused
