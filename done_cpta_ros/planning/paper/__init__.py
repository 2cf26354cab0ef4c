"""The paper's algorithms, each in a file of its name."""
