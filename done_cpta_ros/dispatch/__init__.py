"""The live state: events in, commands out, with time as an argument."""
