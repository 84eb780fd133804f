"""Tables and lists, from a rough box or from typed rows."""
