"""Results in the formats of spreadsheets, registries and other programs."""
