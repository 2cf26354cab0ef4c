"""The rules of a warehouse that the paper leaves out."""
