"""From the sections found on single pages to records: which belong together, and what they say together."""
