# An area of the site file, or one that an operator has closed.

string name
# Its corners, as x, y, x, y and so on.
float64[] polygon
# The limit in metres a second; 0 for none.
float64 speed
bool closed
# True if the site file closes it, so that set_area cannot open it.
bool fixed
