"""The robot's side of the route contract. No ROS."""
