# Goods to collect from one place.

# Unique within its order. Empty: "<order id>/<number from 1>".
string id
# A name from the site file's locations. When set, position is ignored.
string location
# In the site's frame, in metres. z is ignored.
geometry_msgs/Point position
# Kilograms, above zero.
float64 demand
