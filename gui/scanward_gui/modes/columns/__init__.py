"""Columns mode: an annotator marks where each line's right column starts, and each finished page teaches the model."""
