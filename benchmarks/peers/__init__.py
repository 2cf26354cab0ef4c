"""Other solvers, given the same problem and the same cap. Only `refinement.py` needs them."""
