"""Records, values and questions as rows, which follow from the proposals and the log."""
