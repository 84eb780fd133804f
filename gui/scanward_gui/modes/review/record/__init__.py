"""One record: its values and tables, its pages, and its signature."""
