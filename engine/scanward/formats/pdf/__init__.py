"""PDF, read with its text layer and written with one."""
