"""The overview, for whoever runs the project."""
