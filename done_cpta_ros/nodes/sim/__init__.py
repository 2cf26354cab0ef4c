"""The simulators, each a process."""
