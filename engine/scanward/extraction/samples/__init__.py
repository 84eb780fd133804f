"""A template's picture of its form: making one, laying pages on it, and reading values from their places."""
