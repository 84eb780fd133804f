"""Templates from examples of several pages."""
