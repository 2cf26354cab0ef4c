"""The nodes through which commands talk to a running allocator."""
