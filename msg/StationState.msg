# A delivery station as the allocator sees it.

string name
geometry_msgs/Point position
bool open
# Robots that can unload at once. Zero: no limit.
uint32 docks
# Robots with a released delivery here.
uint32 inbound
