"""Weighing what a robot says against what else is known, and whose fault a failure is."""
