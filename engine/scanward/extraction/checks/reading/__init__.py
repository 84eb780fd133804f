"""Whether a value's print was read right, as against whether it is the right print."""
