"""Lanes: the graph that every source gives, areas, and travel along them."""
