"""What every part of the window relies on: background jobs, preferences and garbage collection."""
