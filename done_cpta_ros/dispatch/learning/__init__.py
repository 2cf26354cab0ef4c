"""How long legs, picks and deliveries really take, from odometry and results."""
