"""Review mode: a clinician decides the doubtful values, and each decision teaches a model."""
