"""The robot-side node, and its two drivers."""
