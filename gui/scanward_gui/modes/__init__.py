"""One package for each mode. `shell.mode_list` builds them."""
