"""The window and its fixed parts, into which the modes are set."""
