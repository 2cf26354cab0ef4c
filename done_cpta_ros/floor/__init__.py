"""The floor: occupancy maps, and how far it is from one point to another."""
