"""Anytime improvement of a plan by ruin and recreate. `offline` and `live` are the ways in."""
