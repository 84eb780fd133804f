"""Whether a value can be trusted, and if not, why a person is asked."""
