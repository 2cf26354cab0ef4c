"""The robot's side of the contract for moves."""
