"""The one way from files to values, whoever drives it: a command, the window or a cluster."""
