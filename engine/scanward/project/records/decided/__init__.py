"""People's decisions on pages, values and rows, laid over the proposals."""
