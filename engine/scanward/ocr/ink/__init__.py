"""Compares the strokes on a page with the characters that were read there. A reader may be sure and still wrong."""
