"""Travel on an occupancy map."""
