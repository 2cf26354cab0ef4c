"""A kinematic fleet and an order stream, stepped by hand or by a node."""
