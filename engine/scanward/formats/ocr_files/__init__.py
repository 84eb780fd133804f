"""Files that hold words already: the formats of other readers, and plain text."""
