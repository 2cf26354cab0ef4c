"""The process of the VDA 5050 bridge."""
