"""Making, opening and filling projects."""
