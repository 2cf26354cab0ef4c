"""The allocator node: the dispatcher behind topics and services."""
