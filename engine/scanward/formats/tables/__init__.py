"""Tables of values that people have typed."""
