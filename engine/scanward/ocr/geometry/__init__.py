"""How a page lies: its turn, its skew and the bend of its rows."""
