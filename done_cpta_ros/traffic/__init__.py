"""Lanes in, moves out. Knows bodies and passing order, and nothing of orders, clocks or ROS."""
