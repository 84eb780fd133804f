"""A record's tables: showing them, and putting their rows right."""
