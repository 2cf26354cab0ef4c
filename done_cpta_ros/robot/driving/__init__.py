"""Driving by velocity commands, among racks and other robots."""
