# How a stop ended. Repeat it until the stop is in neither stops nor called_off of the route.

string DONE=done
string FAILED=failed

string stop_id
string outcome
# Why it failed, in words for an operator.
string reason
