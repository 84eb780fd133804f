"""What decisions have taught, and the edits to a template that they suggest."""
