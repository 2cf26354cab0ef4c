"""A warehouse that changes while it runs: another site file, and robots that leave."""
