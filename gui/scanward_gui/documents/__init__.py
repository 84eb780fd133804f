"""The list of a project's documents, and bringing files into it."""
