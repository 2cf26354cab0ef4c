"""What survives a crash: the SQLite journal, its rows, and resuming from it."""
