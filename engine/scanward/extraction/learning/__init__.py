"""Templates written by the program, from rough boxes or from examples."""
